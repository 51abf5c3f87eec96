import { exitsOf, type Node } from '../execution/regions.js';
import type { Arrival, Environment } from '../execution/slots.js';
import type { Walk } from '../execution/walk.js';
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
