/**
 * Runs a design on symbols, along the way that one trial takes. It gives the conditions under which other inputs take
 * that way, and the outputs there as terms. Nothing here is trusted: whatever it suggests is replayed.
 */
import type { Action, Fsmd, System } from '../../fsmd/fsmd.js';
import { sizeOf } from '../../ir/data-type.js';
import type { Load, Probe, Store } from '../../ir/instruction.js';
import { type MemoryObject, OUTSIDE } from '../../ir/memory-object.js';
import type { Operand } from '../../ir/operand.js';
import type { Operator } from '../../ir/operators.js';
import { ceilLog2, ones, readBytes } from '../../support/bits.js';
import { byName, lookup, memoize, obtain } from '../../support/collections.js';
import type { SourceLocation } from '../../support/diagnostics.js';
import { initialContents, readWord, writeWord } from '../execution/memories.js';
import type { Valuation } from '../terms/evaluate.js';
import type { Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';
import type { Area, Boundary, Channel, Trial } from './boundary.js';
import { elementOf } from './cells.js';
import type { Unknowns } from './unknowns.js';

/** A condition that held. One with a `branch` could go the other way; one without keeps the run in bounds. */
export interface Step {
  readonly condition: Term;
  readonly branch?: object;
  readonly taken?: boolean;
  readonly location?: SourceLocation;
}

export interface Path {
  readonly steps: readonly Step[];
  /** By what they are, such as the result of the second call; and for each, how many steps lead to it. */
  readonly outputs: ReadonlyMap<string, { readonly term: Term; readonly steps: number }>;
}

class PathEnds extends Error {}

const statesOf = memoize((machine: Fsmd) => byName(machine.states));

type Variables = Map<string, Term>;

export class PathTracer implements Path {
  readonly steps: Step[] = [];
  readonly outputs = new Map<string, { term: Term; steps: number }>();
  private readonly terms: Terms;
  private readonly machines: ReadonlyMap<string, Fsmd>;
  private readonly objects: ReadonlyMap<string, MemoryObject>;
  private readonly inside = new Map<string, Term>();
  private readonly outside = new Map<Area, Term>();
  private readonly drawn = new Map<Channel, number>();
  private readonly known = new Set<Term>();
  private position = 0;
  private events = 0;
  private actionsLeft = 0;

  /** `mayStray` is for the new design, which is not bound to read in bounds. */
  constructor(
    private readonly system: System,
    private readonly boundary: Boundary,
    private readonly unknowns: Unknowns,
    private readonly valuation: Valuation,
    private readonly mayStray: boolean,
  ) {
    this.terms = unknowns.terms;
    this.machines = byName(system.machines);
    this.objects = byName(system.objects);
  }

  /** The path is cut short after `mostActions`. */
  follow(trial: Trial, mostActions: number): Path {
    this.actionsLeft = mostActions;
    try {
      for (; this.position < trial.length; this.position++) this.call(trial[this.position].areas);
    } catch (error) {
      if (!(error instanceof PathEnds)) throw error;
    }
    return this;
  }

  private call(areas: ReadonlyMap<Area, Uint8Array>): void {
    const { boundary, unknowns, position, terms } = this;
    this.events = 0;
    this.drawn.clear();
    for (const area of areas.keys()) {
      if (area.kind === 'global')
        this.inside.set(area.name, unknowns.ofArea(position, area, lookup(this.objects, area.name).wordBytes));
      else if (area.kind !== 'argument') this.outside.set(area, unknowns.ofArea(position, area, wordBytesOf(area)));
    }
    const args = boundary.parameters.map((area) =>
      area.type.kind === 'pointer'
        ? terms.table.constant(readBytes(lookup(areas, area), 0, area.size))
        : unknowns.ofArea(position, area, area.size),
    );
    const result = this.run(lookup(this.machines, this.system.top), args);
    if (result) this.output('result', result);
    for (const area of boundary.areas) {
      const contents = area.kind === 'global' ? this.contentsOf(area.name) : this.outside.get(area);
      if (contents) this.output(`${area.kind} ${area.name}`, contents);
    }
  }

  private output(name: string, term: Term): void {
    this.outputs.set(`${this.position} ${name}`, { term, steps: this.steps.length });
  }

  private run(machine: Fsmd, args: readonly Term[]): Term | undefined {
    const variables: Variables = new Map(
      machine.parameters.map(({ name, width }, at) => [name, this.terms.low(args[at], width)]),
    );
    for (let [state] = machine.states; ;) {
      this.actionsLeft -= 1 + state.actions.length;
      if (this.actionsLeft < 0) throw new PathEnds();
      for (const action of state.actions) {
        const result = this.perform(action, variables);
        if ('result' in action && action.result) variables.set(action.result.name, result ?? this.terms.table.zero);
      }
      const { next } = state;
      if (next.kind === 'return') return next.value && this.valueOf(next.value, variables);
      if (next.kind === 'trap') {
        this.output('trap', this.valueOf(next.code, variables));
        throw new PathEnds();
      }
      const taken = next.transitions.find((transition) =>
        this.decide(this.valueOf(transition.guard, variables), transition, next.location),
      );
      if (!taken) throw new PathEnds();
      const values = taken.updates.map(({ value }) => this.valueOf(value, variables));
      taken.updates.forEach(({ variable }, at) => variables.set(variable.name, values[at]));
      state = lookup(statesOf(machine), taken.target);
    }
  }

  private valueOf(operand: Operand, variables: Variables): Term {
    const { table } = this.terms;
    if (operand.kind === 'value') return variables.get(operand.name) ?? table.zero;
    if (operand.kind === 'constant') return table.constant(operand.value);
    const area = this.boundary.outside.find(({ kind, name }) => kind === 'extern' && name === operand.name);
    return table.constant(BigInt(area?.address ?? this.objects.get(operand.name)?.address ?? 0));
  }

  /** Whether the condition holds in this trial; the path goes on only for inputs where it is the same. */
  private decide(condition: Term, branch?: object, location?: SourceLocation): boolean {
    if (condition.kind === 'constant') return condition.constant === 1n;
    const taken = this.valuation.of(condition) === 1n;
    const held = taken ? condition : this.terms.logic.not(condition);
    if (!this.known.has(held)) this.steps.push({ condition: held, branch, taken, location });
    this.known.add(held);
    return taken;
  }

  private contentsOf(name: string): Term {
    return obtain(this.inside, name, () => initialContents(this.terms, lookup(this.objects, name)));
  }

  private perform(action: Action, variables: Variables): Term | undefined {
    const { terms } = this;
    const valueOf = (operand: Operand): Term => this.valueOf(operand, variables);
    const happens = (predicate: Operand): boolean => this.decide(valueOf(predicate), action, action.location);
    switch (action.kind) {
      case 'compute':
        return terms.compute(
          action.operator,
          action.args.map(valueOf),
          action.args.map(({ width }) => width),
          action.result.width,
        );
      case 'read':
        return readWord(terms, this.contentsOf(action.object), valueOf(action.index));
      case 'write': {
        const [index, value, mask, predicate] = [action.index, action.value, action.mask, action.predicate].map(
          valueOf,
        );
        const contents = this.contentsOf(action.object);
        const word = terms.logic.ite(predicate, value, readWord(terms, contents, index));
        this.inside.set(action.object, writeWord(terms, contents, index, word, mask, action.mask.width));
        return undefined;
      }
      case 'load':
      case 'store':
        if (!happens(action.predicate)) return undefined;
        return this.access(
          action,
          valueOf(action.address),
          action.kind === 'store' ? valueOf(action.value) : undefined,
        );
      case 'call': {
        const [callee, args] = [this.machines.get(action.callee), action.args.map(valueOf)];
        if (callee) return this.run(callee, args);
        this.event(args);
        return action.result && this.draw(this.boundary.resultsOf(action.callee), action.result.width);
      }
      case 'print':
        if (happens(action.predicate)) this.event(action.args.map(valueOf));
        return undefined;
      case 'probe':
        if (action.writes || !this.mayStray) {
          const strays = terms.logic.and(
            valueOf(action.predicate),
            terms.logic.not(this.inBounds(action, valueOf(action.address))),
          );
          this.decide(strays, this.mayStray ? action : undefined, action.location);
        }
        return undefined;
      case 'unset':
        if (!this.mayStray) this.decide(valueOf(action.predicate));
        return undefined;
    }
  }

  private event(args: readonly Term[]): void {
    this.events++;
    args.forEach((arg, at) => this.output(`event ${this.events} ${at}`, arg));
  }

  private draw(channel: Channel, width: number): Term {
    const position = this.drawn.get(channel) ?? 0;
    this.drawn.set(channel, position + 1);
    return this.terms.low(this.unknowns.ofStream(this.position, channel, position), width);
  }

  private inBounds({ targets, size }: Probe, address: Term): Term {
    const { logic, table } = this.terms;
    const area = targets.includes(OUTSIDE) ? this.boundary.areaAt(Number(this.valuation.of(address))) : undefined;
    if (targets.includes(OUTSIDE) && !area) return table.one;
    const places = area ? [area] : targets.map((name) => lookup(this.objects, name));
    return places
      .filter((place) => place.size >= size)
      .map((place) => this.withNumber('ule', this.withNumber('sub', address, place.address), place.size - size))
      .reduce((a, b) => logic.or(a, b), table.zero);
  }

  /** An access to less than an element, or to no area, is taken to read zero and to write nothing. */
  private access(action: Load | Store, address: Term, value?: Term): Term | undefined {
    const { terms, boundary } = this;
    const width = action.kind === 'load' ? action.result.width : action.value.width;
    const place = Number(this.valuation.of(address));
    if (action.volatile) this.event(value ? [address, value] : [address]);
    const device = action.volatile && !value ? boundary.deviceAt(place, width) : undefined;
    if (device) return this.draw(device, width);
    const area = boundary.areaAt(place);
    if (!area) return undefined;
    const wordBytes = wordBytesOf(area);
    const indexWidth = ceilLog2(Math.ceil(area.size / wordBytes));
    let contents =
      this.outside.get(area) ??
      terms.arrays.table([], { greatest: ones(8 * wordBytes), indexWidth: Math.max(1, indexWidth) });
    let loaded = terms.table.zero;
    for (let low = 0; low < width && width >= 8 * wordBytes; low += 8 * wordBytes) {
      const offset = this.withNumber('sub', address, area.address - low / 8);
      const index = terms.low(terms.high(offset, ceilLog2(wordBytes)), indexWidth);
      const whole = terms.table.constant(ones(wordBytes));
      if (value)
        contents = writeWord(
          terms,
          contents,
          index,
          terms.low(terms.high(value, low), 8 * wordBytes),
          whole,
          wordBytes,
        );
      else
        loaded = terms.compute(
          'or',
          [loaded, this.withNumber('shl', readWord(terms, contents, index), low)],
          [32, 32],
          32,
        );
    }
    this.outside.set(area, contents);
    return loaded;
  }

  private withNumber(operator: Operator, word: Term, number: number): Term {
    return this.terms.compute(
      operator,
      [word, this.terms.table.constant(BigInt(number))],
      [32, 32],
      operator === 'ule' ? 1 : 32,
    );
  }
}

/** Outside memory is reached a word at a time at most, and a struct's members may have any size. */
function wordBytesOf({ type }: Area): number {
  const element = elementOf(type);
  return element.kind === 'record' ? 1 : Math.min(4, Math.max(1, sizeOf(element)));
}
