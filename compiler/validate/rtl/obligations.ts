/**
 * What must hold of one cycle: of the ports during it, and of the registers and memories at the edge that ends it.
 * The cycle's base is one in which nothing happens, as was proved before, so only what is disturbed needs a look.
 */
import { transitionsOf } from '../../fsmd/fsmd.js';
import { value } from '../../ir/operand.js';
import { wordWidth } from '../../ir/memory-object.js';
import { lookup, obtain } from '../../support/collections.js';
import type { Prover } from '../prover/prover.js';
import type { Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';
import { Unproved } from '../unproved.js';
import type { Cycle, Settings } from './cycle.js';
import type { Design, StoredWord } from './design.js';
import { fieldsAfter, grainOf, wordAfter } from './fields.js';
import type { BlockingUnit, Memory, Node, Register, Write } from './parts.js';
import type { RemoteFunction } from './ports.js';
import type { Request, Step } from './step.js';
import { type Bits, recognise } from './yosys.js';

type Writes = ReadonlyMap<string, readonly Write<Term>[]>;

/** What a cycle is to do. Whatever is left out must not happen. */
export interface Expectation {
  /** The state that is performed, and ends with the cycle. */
  readonly step?: Step;
  /** The next values of flags, other than those that the step sets. All others are to be as they are in the base. */
  readonly flags?: Settings;
  readonly request?: Request;
  /** The strobe that is set, of a blocking unit or of a function outside the design. */
  readonly starts?: BlockingUnit | RemoteFunction;
  /** What the host writes, in a cycle that is its own. */
  readonly hostWrites?: Writes;
  readonly ending?: 'return' | 'trap';
}

export class Obligations {
  private readonly terms: Terms;
  private readonly registers: readonly Register[];

  /** `when` ends the message of a failure. The obligations count only where `guard` holds. */
  constructor(
    private readonly design: Design,
    private readonly prover: Prover,
    private readonly cycle: Cycle,
    private readonly when: string,
    private readonly guard = design.circuit.terms.table.one,
  ) {
    this.terms = design.circuit.terms;
    this.registers = [...cycle.disturbed].filter((sink) => sink.kind === 'register');
  }

  prove({ step, flags = [], request, starts, hostWrites, ending }: Expectation): void {
    if (this.guard === this.terms.table.zero) return;
    const next = new Map<Node, Term>([...flags, ...(step ? this.leave(step) : [])]);
    this.proveFlags(next);
    if (!hostWrites) this.proveKept(step);
    this.proveStorage(step?.writes ?? hostWrites ?? new Map());
    this.proveStarts(starts, ending === 'trap');
    this.provePorts(request, ending);
  }

  carries(bits: Bits, expected: Term, what: string, guard = this.terms.table.one): void {
    this.equal(this.cycle.read(bits), expected, what, guard);
  }

  equal(actual: Term, expected: Term, what: string, guard = this.terms.table.one): void {
    if (actual === expected) return;
    if (!this.prover.areEqual(actual, expected, this.terms.logic.and(this.guard, guard), 'needed'))
      throw new Unproved(`${what} may be wrong ${this.when}`);
  }

  private bit(isSet: boolean): Term {
    return isSet ? this.terms.table.one : this.terms.table.zero;
  }

  /** Proves the data with which the step leaves its state, and gives the flags that say where it goes. */
  private leave(step: Step): Settings {
    const { logic, table } = this.terms;
    const { states, returned, trapped, result } = step.controller;
    const { next } = step.state;
    if (next.kind === 'trap') {
      recognise(trapped !== undefined, 'no flip-flop for a trap');
      return [[trapped, table.one]];
    }
    if (next.kind === 'return') {
      recognise(!next.value || result !== undefined, 'no register for a result');
      if (next.value && result) this.equal(this.cycle.readNext(result), step.valueOf(next.value), 'the result');
      return [[returned, table.one]];
    }
    const entered = new Map<Register, Term>();
    let undecided = table.one;
    transitionsOf(step.state).forEach(({ guard, target }, position) => {
      const holds = step.valueOf(guard);
      const taken = logic.and(undecided, holds);
      undecided = logic.and(undecided, logic.not(holds));
      const flag = lookup(states, target);
      entered.set(flag, logic.or(entered.get(flag) ?? table.zero, taken));
      this.proveVariables(step, position, taken);
    });
    return [...entered];
  }

  /** Each variable that is live after a transition is then in its register. */
  private proveVariables(step: Step, transition: number, taken: Term): void {
    const { variables, holders, heldBy } = step.controller;
    const { updates, target } = transitionsOf(step.state)[transition];
    const sources = new Map(updates.map((update) => [update.variable.name, update.value]));
    const disturbed = this.registers.flatMap((register) => heldBy.get(register) ?? []);
    const live = variables.liveAt(target);
    for (const name of new Set([...sources.keys(), ...step.values.keys(), ...disturbed])) {
      if (!live.has(name)) continue;
      const source = obtain(sources, name, () => value(name, lookup(variables.widths, name)));
      const holder = holders.get(name);
      recognise(holder !== undefined, `no register for '${name}'`);
      if (step.isUnknown(source)) continue;
      this.equal(this.cycle.readNext(holder), step.valueOf(source), `the next value of '${name}'`, taken);
    }
  }

  private proveFlags(next: ReadonlyMap<Node, Term>): void {
    const { cycle, design } = this;
    for (const flag of new Set([...next.keys(), ...this.registers])) {
      if (flag.kind !== 'register' || !design.flags.has(flag)) continue;
      const expected = next.get(flag) ?? (cycle.base ?? cycle).valueOf(flag);
      this.carries(flag.next, expected, `the next value of '${lookup(design.flags, flag)}'`);
    }
  }

  /** Without a step no register changes. A step leaves alone those that any other function needs after a call. */
  private proveKept(step: Step | undefined): void {
    const { flags, keepers, circuit } = this.design;
    for (const register of this.registers) {
      const isKept = !step || [...(keepers.get(register) ?? [])].some((keeper) => keeper !== step.controller);
      if (!isKept || flags.has(register)) continue;
      this.carries(register.next, this.cycle.valueOf(register), `the next value of '${circuit.nameOf(register)}'`);
    }
  }

  private proveStorage(writes: Writes): void {
    const { words, wordsIn, memories, objectIn } = this.design;
    const written = [...writes.keys()];
    const disturbedWords = this.registers.flatMap((register) => wordsIn.get(register) ?? []);
    for (const word of new Set([...written.flatMap((name) => words.get(name) ?? []), ...disturbedWords]))
      this.proveWord(word, writes.get(word.object.name) ?? []);
    const disturbedMemories = [...this.cycle.disturbed].filter((sink) => sink.kind === 'memory');
    for (const memory of new Set([...written.flatMap((name) => memories.get(name) ?? []), ...disturbedMemories]))
      this.proveMemory(memory, writes.get(lookup(objectIn, memory).name) ?? []);
  }

  private proveWord({ object, index, bits }: StoredWord, writes: readonly Write<Term>[]): void {
    const { terms, cycle } = this;
    const word = { old: cycle.read(bits), index: terms.table.constant(BigInt(index)), width: wordWidth(object) };
    this.equal(cycle.readNext(bits), wordAfter(terms, writes, word), `word ${index} of '${object.name}'`);
  }

  /** The contents are equal if the words at an arbitrary index are. */
  private proveMemory({ name, contents, width, writes }: Memory, expected: readonly Write<Term>[]): void {
    const { terms, cycle } = this;
    const actual = writes
      .filter(({ enable }) => cycle.read(enable) !== terms.table.zero)
      .map(({ enable, address, data, ...field }) => ({
        ...field,
        enable: cycle.read(enable),
        address: cycle.read(address),
        data: cycle.read(data),
      }));
    if (actual.length + expected.length === 0) return;
    const index = this.design.circuit.arbitrary(contents.indexWidth);
    const word = { old: terms.arrays.select(contents, index), index, width };
    const size = grainOf([...actual, ...expected], width);
    const [have, want] = [actual, expected].map((list) => fieldsAfter(terms, list, word, size));
    have.forEach((field, position) => this.equal(field, want[position], `what is written to '${name}'`));
  }

  private proveStarts(starts: Expectation['starts'], mayReset: boolean): void {
    const { units, ports } = this.design;
    for (const [name, callee] of ports.waitCalls)
      this.carries(callee.start, this.bit(callee === starts), `the start of '${name}'`);
    for (const unit of units) {
      if (unit !== starts && !this.cycle.disturbed.has(unit)) continue;
      this.carries(unit.start, this.bit(unit === starts), `'${unit.name}.start'`);
      if (!mayReset) this.carries(unit.reset, this.bit(false), `'${unit.name}.reset'`);
    }
  }

  private provePorts(request: Request | undefined, ending: Expectation['ending']): void {
    const { terms } = this;
    const { done, trap, outside } = this.design.ports;
    this.carries(done, this.bit(ending !== undefined), "'done_port'");
    recognise(trap !== undefined || ending !== 'trap', "no port 'trap_port'");
    if (trap) this.carries(trap, this.bit(ending === 'trap'), "'trap_port'");
    if (!outside) return;
    for (const kind of ['load', 'store'] as const)
      this.carries(
        outside[kind],
        request?.kind === kind ? request.predicate : terms.table.zero,
        `the request for a ${kind}`,
      );
    if (!request) return;
    const { predicate, address, width, data } = request;
    this.carries(outside.address, address, "'Mout_addr_ram'", predicate);
    this.carries(outside.size, terms.table.constant(BigInt(width)), "'Mout_data_ram_size'", predicate);
    if (data) this.equal(terms.low(this.cycle.read(outside.data), width), data, "'Mout_Wdata_ram'", predicate);
  }
}
