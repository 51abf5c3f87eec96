/**
 * Which objects and functions each value may point to: Andersen's inclusion analysis, by the rules of provenance in
 * docs/memory.md. A function is analysed once for each combination of origins in its arguments, within a budget,
 * and the fields of an object are told apart by the low bits of their offsets.
 *
 * Each instruction is a rule that reads some nodes and widens others. It runs again when a node that it read grows.
 */
import { flowGraphOf } from '../ir/flow-graph.js';
import type { Call, Compute, IndirectCall, Instruction, Load, Store } from '../ir/instruction.js';
import { type MemoryObject, OUTSIDE } from '../ir/memory-object.js';
import { isConstant, type Operand } from '../ir/operand.js';
import { OPERATORS } from '../ir/operators.js';
import { mayPointOutside, outsidePointersIn } from '../ir/outside-pointers.js';
import type { Program, SsaFunction, Terminator } from '../ir/program.js';
import { blockNamed, edgesOf, findFunction, functionNamed, instructionsOf, valuesOf } from '../ir/traverse.js';
import { type CallWidths, callWidthsOf } from '../ir/verifier.js';
import { ceilLog2 } from '../support/bits.js';
import { groupBy, lookup, memoize, obtain, range } from '../support/collections.js';
import type { CallContext, PointsTo, Provenance, Residue } from '../ir/provenance.js';
import { advanced, ANYWHERE, blurred, join, NOTHING, PERIOD, PLAIN, pointingInto, START } from './points-to-lattice.js';

/** The most instructions that further contexts may add to the work, for one function and for the whole program. */
const FUNCTION_BUDGET = 20_000;
const PROGRAM_BUDGET = 200_000;
const CELL_BYTES = 4;

/** A simulation asks twice: for its run of the C, and for its compilation. */
export const analysePointers = memoize((program: Program): PointsTo => new Solver(program).solve());

/** The contexts that the top can reach, the top first. */
export function contextsOf({ top }: PointsTo): CallContext[] {
  const reached = new Set([top]);
  for (const context of reached) for (const callees of context.callees.values()) callees.forEach((c) => reached.add(c));
  return [...reached];
}

interface Symbols {
  readonly provenances: ReadonlyMap<string, Provenance>;
  readonly callWidths: ReadonlyMap<string, CallWidths>;
}

const symbolsOf = memoize(({ objects, functions, externals }: Program): Symbols => ({
  provenances: new Map([
    ...[...objects, ...functions].map(({ name }) => [name, pointingInto([name], START)] as const),
    ...externals.map(({ kind, name }) => [name, pointingInto([kind === 'object' ? OUTSIDE : name])] as const),
  ]),
  callWidths: callWidthsOf(functions, externals),
}));

export function originsOf(operand: Operand, context: CallContext, program: Program): string[] {
  if (operand.kind === 'constant') return [];
  return [
    ...lookup(operand.kind === 'value' ? context.values : symbolsOf(program).provenances, operand.name).origins.keys(),
  ];
}

/** Those of `origins` that are functions, and take and give what the call does. */
export function callableAmong(origins: readonly string[], call: IndirectCall, program: Program): string[] {
  const widths = call.args.map(({ width }) => width).join();
  return origins.filter((name) => {
    const callee = symbolsOf(program).callWidths.get(name);
    return callee?.parameters.join() === widths && callee.result === (call.result?.width ?? 0);
  });
}

type Rule = () => void;

class Node {
  provenance = NOTHING;
  readonly readers = new Set<Rule>();
}

interface Instance {
  readonly fn: SsaFunction;
  readonly values: ReadonlyMap<string, Node>;
  readonly result: Node;
  readonly callees: Map<Instruction, Instance[]>;
}

/** For each multiple of a constant, the power of two that it is sure to be divisible by. */
const stridesOf = memoize((fn: SsaFunction): ReadonlyMap<string, number> => {
  const strides = new Map<string, number>();
  for (const instruction of instructionsOf(fn)) {
    if (instruction.kind !== 'compute') continue;
    const { operator, args, result } = instruction;
    const amount = args.at(1);
    if (amount?.kind !== 'constant' || (operator !== 'mul' && operator !== 'shl')) continue;
    const factor = operator === 'mul' ? Number(amount.value % BigInt(PERIOD)) : 2 ** Math.min(Number(amount.value), 30);
    strides.set(result.name, Math.min(factor & -factor, PERIOD) || PERIOD);
  }
  return strides;
});

function stepOf(operand: Operand, fn: SsaFunction): Residue {
  if (operand.kind === 'constant') return { offset: Number(operand.value) % PERIOD, modulus: PERIOD };
  return operand.kind === 'value' ? { offset: 0, modulus: stridesOf(fn).get(operand.name) ?? 1 } : ANYWHERE;
}

class Solver {
  private readonly cells = new Map<string, Node[]>();
  private readonly outside = new Node();
  private readonly instances = new Map<SsaFunction, Map<string, Instance>>();
  private spent = 0;
  private readonly pending = new Set<Rule>();
  /** Calls wait until all else is at rest, lest they open a context for every stage of a growing argument. */
  private readonly pendingCalls = new Set<Rule>();
  private readonly callRules = new Set<Rule>();
  private running?: Rule;

  constructor(private readonly program: Program) {
    this.cells.set(OUTSIDE, [this.outside]);
    this.widen(this.outside, pointingInto([OUTSIDE]));
    for (const object of program.objects) this.initialise(object);
  }

  solve(): PointsTo {
    const fn = functionNamed(this.program, this.program.top);
    const top = this.instantiate(fn);
    fn.parameters.forEach(({ name }, position) => {
      this.widen(
        lookup(top.values, name),
        join(PLAIN, mayPointOutside(fn, position) ? pointingInto([OUTSIDE]) : NOTHING),
      );
    });
    this.drain(this.pending);
    this.drain(this.pendingCalls, () => this.drain(this.pending));
    const cells = [...this.cells].map(([name, nodes]) => [name, nodes.map((node) => node.provenance)] as const);
    return { top: snapshot(top), cells: new Map(cells) };
  }

  private drain(queue: Set<Rule>, afterEach?: () => void): void {
    for (const rule of queue) {
      queue.delete(rule);
      this.running = rule;
      rule();
      afterEach?.();
    }
  }

  private read(node: Node): Provenance {
    if (this.running) node.readers.add(this.running);
    return node.provenance;
  }

  private widen(node: Node, provenance: Provenance): void {
    const joined = join(node.provenance, provenance);
    if (joined === node.provenance) return;
    node.provenance = joined;
    for (const rule of node.readers) (this.callRules.has(rule) ? this.pendingCalls : this.pending).add(rule);
  }

  private initialise(object: MemoryObject): void {
    const count = Math.max(1, Math.min(2 ** ceilLog2(object.size), PERIOD) / CELL_BYTES);
    const nodes = range(count).map(() => new Node());
    this.cells.set(object.name, nodes);
    const { provenances } = symbolsOf(this.program);
    const pointers = [
      ...object.relocations.flatMap(({ offset, symbol }) =>
        [...lookup(provenances, symbol).origins.keys()].map((origin) => ({ offset, origin })),
      ),
      ...outsidePointersIn(object).map((offset) => ({ offset, origin: OUTSIDE })),
    ];
    // In a packed struct a pointer may straddle two cells.
    const ends = pointers.flatMap(({ offset, origin }) => [offset, offset + 3].map((byte) => ({ byte, origin })));
    for (const [cell, held] of groupBy(ends, ({ byte }) => Math.floor(byte / CELL_BYTES) % count))
      this.widen(nodes[cell], pointingInto(held.map(({ origin }) => origin)));
  }

  private instantiate(fn: SsaFunction): Instance {
    const values = new Map(valuesOf(fn).map(({ name }) => [name, new Node()]));
    const instance: Instance = { fn, values, result: new Node(), callees: new Map() };
    for (const { instructions, terminator } of flowGraphOf(fn).blocks) {
      for (const instruction of instructions) {
        const rule = (): void => this.apply(instruction, instance);
        const calls = instruction.kind === 'call' || instruction.kind === 'indirect-call';
        if (calls) this.callRules.add(rule);
        (calls ? this.pendingCalls : this.pending).add(rule);
      }
      this.pending.add(() => this.leave(terminator, instance));
    }
    return instance;
  }

  /** Once the budget is spent, all new combinations of arguments share one context. */
  private instanceFor(fn: SsaFunction, args: readonly Provenance[]): Instance {
    const known = obtain(this.instances, fn, () => new Map());
    const key = JSON.stringify(args.map(({ origins }) => [...origins.keys()].sort()));
    const affordable = known.size * sizeOf(fn) <= FUNCTION_BUDGET && this.spent <= PROGRAM_BUDGET;
    return obtain(known, affordable || known.size === 0 || known.has(key) ? key : 'any', () => {
      if (known.size > 0) this.spent += sizeOf(fn);
      return this.instantiate(fn);
    });
  }

  private of(operand: Operand, { values }: Instance): Provenance {
    if (operand.kind === 'value') return this.read(lookup(values, operand.name));
    return operand.kind === 'constant' ? PLAIN : lookup(symbolsOf(this.program).provenances, operand.name);
  }

  private apply(instruction: Instruction, instance: Instance): void {
    const provenance = this.effect(instruction, instance);
    if ('result' in instruction && instruction.result)
      this.widen(lookup(instance.values, instruction.result.name), provenance);
  }

  /** Widens what the instruction writes, and gives the provenance of its result. */
  private effect(instruction: Instruction, instance: Instance): Provenance {
    switch (instruction.kind) {
      case 'compute':
        return this.compute(instruction, instance);
      case 'load':
        return this.cellsReached(instruction, instance).reduce((all, cell) => join(all, this.read(cell)), PLAIN);
      case 'store': {
        const { origins } = blurred(this.of(instruction.value, instance));
        if (origins.size > 0)
          for (const cell of this.cellsReached(instruction, instance)) this.widen(cell, { origins, plain: false });
        return NOTHING;
      }
      case 'call':
      case 'indirect-call':
        return this.call(instruction, instance);
      case 'read':
      case 'write':
        throw new Error('pointers are resolved before memory is allocated');
      case 'print':
      case 'probe':
      case 'unset':
        return NOTHING;
    }
  }

  private compute({ operator, args }: Compute, instance: Instance): Provenance {
    if (OPERATORS[operator].shape === 'comparison') return PLAIN;
    const operands = args.map((arg) => this.of(arg, instance));
    const [first, second, third] = operands;
    if (operator === 'copy') return first;
    if (operator === 'select') return join(second, third);
    if (operator === 'ptradd') return advanced(first, stepOf(args[1], instance.fn));
    if (operator === 'inttoptr')
      return first.plain && !isConstant(args[0], 0n) ? join(first, pointingInto([OUTSIDE])) : first;
    return { origins: blurred(operands.reduce(join)).origins, plain: operands.every(({ plain }) => plain) };
  }

  private cellsReached(access: Load | Store, instance: Instance): Node[] {
    const grain = Math.max(CELL_BYTES, (access.kind === 'load' ? access.result : access.value).width / 8);
    return [...this.of(access.address, instance).origins].flatMap(([name, { offset, modulus }]) => {
      const nodes = this.cells.get(name) ?? [];
      const period = Math.min(modulus, nodes.length * CELL_BYTES);
      const slot = (byte: number): number => Math.floor((byte % period) / grain);
      return nodes.filter((_, cell) => slot(cell * CELL_BYTES) === slot(offset));
    });
  }

  private call(call: Call | IndirectCall, caller: Instance): Provenance {
    const args = call.args.map((arg) => this.of(arg, caller));
    const names =
      call.kind === 'call'
        ? [call.callee]
        : callableAmong([...this.of(call.pointer, caller).origins.keys()], call, this.program);
    const callees: Instance[] = [];
    caller.callees.set(call, callees);
    const results = names.map((name) => {
      const fn = findFunction(this.program, name);
      if (!fn) return this.callExternal(args);
      const callee = this.instanceFor(fn, args);
      callees.push(callee);
      fn.parameters.forEach((parameter, position) => this.widen(lookup(callee.values, parameter.name), args[position]));
      return this.read(callee.result);
    });
    return results.reduce(join, NOTHING);
  }

  /** A function that we cannot see may keep its arguments, and copy between all the objects that it knows of. */
  private callExternal(args: readonly Provenance[]): Provenance {
    for (const arg of args) this.widen(this.outside, blurred(arg));
    const known = this.read(this.outside);
    for (const cell of [...known.origins.keys()].flatMap((name) => this.cells.get(name) ?? [])) {
      this.widen(cell, known);
      this.widen(this.outside, this.read(cell));
    }
    return join(known, PLAIN);
  }

  private leave(terminator: Terminator, instance: Instance): void {
    if (terminator.kind === 'return' && terminator.value)
      this.widen(instance.result, this.of(terminator.value, instance));
    for (const { target, args } of edgesOf(terminator))
      blockNamed(instance.fn, target).parameters.forEach(({ name }, position) =>
        this.widen(lookup(instance.values, name), this.of(args[position], instance)),
      );
  }
}

const sizeOf = memoize((fn: SsaFunction): number => fn.blocks.length + instructionsOf(fn).length);

/** The instances that calls still lead to, without the solver's bookkeeping. */
function snapshot(top: Instance): CallContext {
  const contexts = new Map<Instance, CallContext & { callees: Map<Instruction, CallContext[]> }>();
  const contextOf = (instance: Instance): CallContext =>
    obtain(contexts, instance, () => ({
      function: instance.fn.name,
      values: new Map([...instance.values].map(([name, node]) => [name, node.provenance])),
      result: instance.result.provenance,
      callees: new Map(),
    }));
  const root = contextOf(top);
  for (const [instance, context] of contexts)
    for (const [call, callees] of instance.callees) context.callees.set(call, callees.map(contextOf));
  return root;
}
