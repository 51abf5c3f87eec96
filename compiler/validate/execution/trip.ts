import { lookup } from '../../support/collections.js';
import { byAge, type Term } from '../terms/term.js';
import { exitsOf, type LoopNode, type Node } from './regions.js';
import type { Arrival, Environment } from './environment.js';
import type { Walk } from './walk.js';
import type { Terms } from '../terms/terms.js';

/** The ways in which a trip round a loop ends. */
export interface Trip {
  /** Where there is no way back, the guard is false and the state is the one that the trip started from. */
  readonly again: Arrival;
  readonly exits: Map<Node, Arrival>;
}

export function endOfTrip(walk: Walk, start: Environment, terms: Terms): Trip {
  const again = walk.take(walk.region.find(({ kind }) => kind === 'again'));
  const exits = new Map<Node, Arrival>();
  for (const exit of exitsOf(walk.region)) {
    const arrival = walk.take(exit);
    if (arrival) exits.set(exit, arrival);
  }
  return { again: again ?? { guard: terms.table.zero, environment: start }, exits };
}

/**
 * Lets the walk go on from a loop that it entered under `guard`. The last trip, in which `ended` holds, takes exactly
 * one exit; so each is told from the later ones alone, and the last needs no test.
 */
export function leaveLoop(
  loop: LoopNode,
  trip: Trip,
  walk: Walk,
  { guard, ended }: { guard: Term; ended: Term },
  { table, logic }: Terms,
): void {
  const destinations = new Map(
    exitsOf(loop.body).map((exit, position): [Node, Node] => [exit, loop.successors()[position]]),
  );
  const exits = [...trip.exits].sort(([, a], [, b]) => byAge(a.guard, b.guard));
  let [open, care] = [guard, ended];
  exits.forEach(([exit, arrival], position) => {
    const condition = position === exits.length - 1 ? table.one : logic.relative(arrival.guard, care);
    walk.deliver(lookup(destinations, exit), { guard: logic.and(open, condition), environment: arrival.environment });
    [open, care] = [logic.and(open, logic.not(condition)), logic.and(care, logic.not(arrival.guard))];
  });
}
