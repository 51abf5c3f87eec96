/**
 * Bounds the cycles of a call, from the schedule alone. Inner loops come first: all trips but the last are charged to
 * a loop's header, which leaves a graph without cycles, and its shortest and longest paths are the bounds.
 */
import { loopsOf } from '../analysis/loops.js';
import { tripCountOf } from '../analysis/trip-count.js';
import type { SsaFunction } from '../ir/program.js';
import type { Schedule } from '../schedule/schedule.js';
import { waitOf } from '../schedule/waits.js';
import type { SourceLocation } from '../support/diagnostics.js';
import { type StateGraph, stateGraphOf } from './state-loops.js';

interface Span {
  readonly least: number;
  readonly most: number;
}

interface Uncertainty {
  readonly what: string;
  readonly location?: SourceLocation;
}

/** `most` is infinite where `dependsOn` has something without a bound, and `least` where no call returns. */
export interface Bounds extends Span {
  readonly dependsOn: readonly Uncertainty[];
}

const NEVER: Span = { least: Infinity, most: 0 };

/** `callees` has the bounds of every function of the design that this one calls. */
export function boundsOf(fn: SsaFunction, schedule: Schedule, callees: ReadonlyMap<string, Bounds>): Bounds {
  const graph = stateGraphOf(schedule.machine);
  const dependsOn = new Set<Uncertainty>();
  if (!graph.reducible) return { least: 1, most: Infinity, dependsOn: [{ what: 'a loop with several entries' }] };
  const costs = graph.states.map((state): Span => {
    const wait = waitOf(state, schedule);
    const callee = wait?.callee === undefined ? undefined : callees.get(wait.callee);
    for (const uncertainty of callee?.dependsOn ?? []) dependsOn.add(uncertainty);
    if (callee) return { least: callee.least + 1, most: callee.most + 1 };
    if (wait?.varies) dependsOn.add(wait);
    return { least: 1, most: wait?.varies ? Infinity : 1 };
  });

  const sources = new Map(loopsOf(fn).loops.map((loop) => [loop.header.name, loop]));
  const summaries = new Map(schedule.loops.map((summary) => [summary.header, summary]));
  for (const { header, body } of graph.loops.toReversed()) {
    const { name } = graph.states[header];
    const [loop, summary] = [sources.get(name), summaries.get(name)];
    const count = loop && tripCountOf(fn, loop);
    if (!count?.exact) {
      const location = summary?.location ?? loop?.latches[0].terminator.location;
      dependsOn.add({ what: 'the trips of the loop', location });
    }
    const { pipelined, depth = 1, initiationInterval = 1 } = summary ?? {};
    const filling = pipelined ? Math.ceil(depth / initiationInterval) - 1 : 0;
    const trip = pathsThrough(body, costs, graph, (state) => graph.successors[state].includes(header));
    const [fewest, most] = [count?.exact ? count.trips : 1, count?.trips ?? Infinity].map((n) => n - 1 + filling);
    costs[header] = {
      least: costs[header].least + (fewest > 0 ? fewest * trip.least : 0),
      most: costs[header].most + (most > 0 ? most * trip.most : 0),
    };
  }
  const returns = (state: number): boolean => graph.states[state].next.kind === 'return';
  return { ...pathsThrough([...graph.states.keys()], costs, graph, returns), dependsOn: [...dependsOn] };
}

/** From the start of the first of `states` to the end of any that `isLast`. */
function pathsThrough(
  states: readonly number[],
  costs: readonly Span[],
  { successors }: StateGraph,
  isLast: (state: number) => boolean,
): Span {
  const either = (a: Span, b: Span): Span => ({ least: Math.min(a.least, b.least), most: Math.max(a.most, b.most) });
  const reached = new Map<number, Span>([[states[0], { least: 0, most: 0 }]]);
  let whole = NEVER;
  for (const state of states) {
    const before = reached.get(state) ?? NEVER;
    const after = { least: before.least + costs[state].least, most: before.most + costs[state].most };
    if (isLast(state)) whole = either(whole, after);
    for (const next of successors[state])
      if (next > state) reached.set(next, either(reached.get(next) ?? NEVER, after));
  }
  return whole;
}
