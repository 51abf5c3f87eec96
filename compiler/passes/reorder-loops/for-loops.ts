/** The loops that may be reordered: those that test a counter at the top, and only compute, read and write. */
import { affineOf } from '../../analysis/affine.js';
import { sourceLoopOf } from '../../analysis/directives.js';
import { constantStepOf, isInvariant } from '../../analysis/induction.js';
import { leavesLoop, type Loop } from '../../analysis/loops.js';
import { tripCountOf } from '../../analysis/trip-count.js';
import { definitionsOf, usesIn } from '../../analysis/uses.js';
import { flowGraphOf } from '../../ir/flow-graph.js';
import { type Instruction, isEvent } from '../../ir/instruction.js';
import { type Operand, sameOperand, type Value } from '../../ir/operand.js';
import type { Block, Edge, SsaFunction } from '../../ir/program.js';
import { blockNamed, edgesOf, jump, mapEdges } from '../../ir/traverse.js';
import { signed } from '../../support/bits.js';
import type { Goals } from '../../support/goals.js';
import type { NameSupply } from '../../support/names.js';
import { soleEntry } from '../extend-loops.js';

export interface Counter {
  readonly parameter: Value;
  readonly initial: Operand;
  readonly step: bigint;
}

export interface ForLoop extends Loop {
  readonly entry: Edge;
  /** The two edges of the header. */
  readonly body: Edge;
  readonly exit: Edge;
  /** The one edge back to it. */
  readonly back: Edge;
  /** The parameters of the header that move by a constant. */
  readonly counters: readonly Counter[];
  /** How often the body runs. Where that is no constant, the loop has a `bound`. */
  readonly trips?: number;
  /** The loop goes on while a counter that rises by one is less than an invariant. */
  readonly bound?: { readonly counter: Counter; readonly operator: string; readonly limit: Operand };
  readonly inner: readonly ForLoop[];
}

/** A change to the loops of a region that starts with `first`. */
export interface Reordering {
  readonly first: ForLoop;
  readonly blocks: readonly Block[];
  /** The block after the region. */
  readonly exit: string;
  /** The loops whose trips are to become cheaper. */
  readonly loops: readonly ForLoop[];
  /** The blocks that replace the region, which is entered at the first. A name may be defined more than once. */
  build(names: NameSupply): Block[];
}

export function forLoopOf(fn: SsaFunction, loop: Loop, goals: Goals): ForLoop | undefined {
  const { header, blocks } = loop;
  const [entry, edges] = [soleEntry(loop), edgesOf(header.terminator)];
  const [body, exit] = [true, false].map((stays) => edges.find(({ target }) => loop.contains(target) === stays));
  const [back, ...otherBacks] = loop.latches
    .flatMap(({ terminator }) => edgesOf(terminator))
    .filter(({ target }) => target === header.name);
  if (!entry || !body || !exit || edges.length !== 2 || body === back || otherBacks.length > 0) return undefined;
  if (header.instructions.some(({ kind }) => kind !== 'compute') || hasPragma(loop, goals)) return undefined;
  if (blocks.some((block) => !block.instructions.every(isPlain) || (block !== header && leavesLoop(block, loop))))
    return undefined;
  const inner = loop.children.flatMap((child) => forLoopOf(fn, child, goals) ?? []);
  if (inner.length < loop.children.length || (inner.length === 0 && !loop.isInnermost)) return undefined;

  const counters = header.parameters.flatMap((parameter, position): Counter[] => {
    const step = constantStepOf(fn, loop, parameter);
    return step ? [{ parameter, initial: entry.args[position], step: signed(step, parameter.width) }] : [];
  });
  if (!testsCounters(loop, counters)) return undefined;
  const found = { ...loop, entry, body, exit, back, counters, inner };
  const count = tripCountOf(fn, loop);
  if (count) return { ...found, trips: count.trips - 1 };
  const bound = body === edges[0] ? boundOf(fn, found) : undefined;
  if (!bound) return undefined;
  const [from, to] = [bound.counter.initial, bound.limit];
  if (from.kind !== 'constant' || to.kind !== 'constant') return { ...found, bound };
  return { ...found, bound, trips: Number(BigInt.asUintN(to.width, to.value - from.value)) };
}

export function blockOf(name: string, instructions: readonly Instruction[], { target, args }: Edge): Block {
  return { name, parameters: [], instructions, terminator: jump(target, args) };
}

/** The blocks of the loop's body, with another end to each trip. */
export function bodyOf(loop: ForLoop, onward: Edge): Block[] {
  return loop.blocks.slice(1).map((block) => ({
    ...block,
    terminator: mapEdges(block.terminator, (edge) => (edge === loop.back ? onward : edge)),
  }));
}

/** The straight code that only this edge leads to, and the edge that leaves it. */
export function passageFrom(fn: SsaFunction, edge: Edge): { blocks: Block[]; onward: Edge } {
  const graph = flowGraphOf(fn);
  const block = blockNamed(fn, edge.target);
  const [next, ...others] = edgesOf(block.terminator);
  const isOwn = graph.predecessors[graph.numberOf(block.name)].length === 1 && block.parameters.length === 0;
  if (!isOwn || !next || others.length > 0 || !block.instructions.every(isPlain)) return { blocks: [], onward: edge };
  const { blocks, onward } = passageFrom(fn, next);
  return { blocks: [block, ...blocks], onward };
}

function isPlain(instruction: Instruction): boolean {
  return instruction.kind === 'compute' || ('object' in instruction && !isEvent(instruction));
}

/** A pragma speaks of the loops as they are written. */
function hasPragma(loop: Loop | undefined, goals: Goals): boolean {
  if (!loop) return false;
  const source = sourceLoopOf(loop, goals);
  return !!(source?.pipeline ?? source?.unroll ?? source?.claims.length) || hasPragma(loop.parent, goals);
}

function testsCounters({ header }: Loop, counters: readonly Counter[]): boolean {
  const others = header.parameters.filter((parameter) => !counters.some((counter) => counter.parameter === parameter));
  const used = new Set(
    usesIn({ ...header, terminator: mapEdges(header.terminator, (edge) => ({ ...edge, args: [] })) }),
  );
  return others.every(({ name }) => !used.has(name));
}

function boundOf(fn: SsaFunction, loop: Omit<ForLoop, 'bound'>): ForLoop['bound'] {
  const { terminator } = loop.header;
  const test = terminator.kind === 'branch' ? definitionsOf(fn)(terminator.cases[0].condition) : undefined;
  if (test?.operator !== 'slt' && test?.operator !== 'ult') return undefined;
  const [tested, limit] = test.args;
  const counter = loop.counters.find(({ parameter, step }) => step === 1n && sameOperand(parameter, tested));
  const isFixed = [...affineOf(fn, limit).terms.values()].every(({ atom }) => isInvariant(loop, atom));
  return counter && isFixed ? { counter, operator: test.operator, limit } : undefined;
}
