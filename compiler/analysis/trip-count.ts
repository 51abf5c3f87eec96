/**
 * How often a loop's header is entered in a row. The part of the loop that depends on constants alone is simply run,
 * which counts `i <<= 1` as well as `i++`, and is exact whatever wraps on the way.
 */
import type { Compute } from '../ir/instruction.js';
import type { Operand } from '../ir/operand.js';
import { OPERATORS } from '../ir/operators.js';
import type { Block, SsaFunction } from '../ir/program.js';
import { lookup } from '../support/collections.js';
import { carriedValues } from './induction.js';
import { isOnEveryTrip, leavesLoop, type Loop } from './loops.js';

interface TripCount {
  /** The most entries; the last may end at a test at the top. */
  readonly trips: number;
  /** Whether the loop has no other way out, so that there are always that many. */
  readonly exact: boolean;
  /** The block whose test ends the last trip. */
  readonly exit: Block;
}

/** A loop that runs longer is as good as endless to the passes that ask. */
const MAX_TRIPS = 1 << 13;

const counts = new WeakMap<Loop, TripCount | undefined>();

export function tripCountOf(fn: SsaFunction, loop: Loop): TripCount | undefined {
  if (!counts.has(loop)) counts.set(loop, countTrips(fn, loop));
  return counts.get(loop);
}

function countTrips(fn: SsaFunction, loop: Loop): TripCount | undefined {
  const exiting = loop.blocks.filter((block) => leavesLoop(block, loop));
  let best: TripCount | undefined;
  for (const exit of exiting) {
    const trips = isOnEveryTrip(fn, loop, exit) ? tripsUntilExit(loop, exit, best?.trips ?? MAX_TRIPS) : undefined;
    if (trips) best = { trips, exact: exiting.length === 1, exit };
  }
  return best;
}

function tripsUntilExit(loop: Loop, { terminator }: Block, limit: number): number | undefined {
  if (terminator.kind !== 'branch' || terminator.cases.length === 0) return undefined;
  const slice = constantSlice(
    loop,
    terminator.cases.map(({ condition }) => condition),
  );
  if (!slice) return undefined;
  const values = new Map<string, bigint>();
  const valueOf = (operand: Operand): bigint =>
    operand.kind === 'constant' ? operand.value : lookup(values, operand.name);
  const steps = slice.computations.map((step) => ({ ...step, widths: step.args.map(({ width }) => width) }));
  let carried = slice.counters.map(({ initial }) => valueOf(initial));
  for (let trips = 1; trips <= limit; trips++) {
    slice.counters.forEach(({ name }, position) => values.set(name, carried[position]));
    for (const { result, operator, args, widths } of steps)
      values.set(result.name, OPERATORS[operator].evaluate(args.map(valueOf), widths, result.width));
    const edge = terminator.cases.find(({ condition }) => valueOf(condition))?.edge ?? terminator.otherwise;
    if (!loop.contains(edge.target)) return trips;
    carried = slice.counters.map(({ next }) => valueOf(next));
  }
  return undefined;
}

interface Slice {
  readonly counters: readonly { name: string; initial: Operand; next: Operand }[];
  readonly computations: readonly Compute[];
}

/** All that the conditions depend on, if it starts from constants. */
function constantSlice(loop: Loop, conditions: readonly Operand[]): Slice | undefined {
  const all = loop.blocks.flatMap((block) => block.instructions).filter((step) => step.kind === 'compute');
  const computations = new Map(all.map((step) => [step.result.name, step]));
  const needed = new Set<string>();
  const need = (operand: Operand): unknown => operand.kind === 'constant' || needed.add(operand.name);
  const counters: Slice['counters'][number][] = [];
  conditions.forEach(need);
  for (const name of needed) {
    const { initial, next } = carriedValues(loop).get(name) ?? {};
    if (initial?.kind === 'constant' && next) {
      counters.push({ name, initial, next });
      need(next);
    } else if (computations.has(name)) lookup(computations, name).args.forEach(need);
    else return undefined;
  }
  return { counters, computations: all.filter(({ result }) => needed.has(result.name)) };
}
