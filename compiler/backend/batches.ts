/**
 * An event-driven simulator tests every condition of an `always` block in every cycle, though few hold. So where there
 * are many, they stand in batches, and in simulation each batch is skipped unless one of its conditions holds.
 */
import { range } from '../support/collections.js';
import { anyOf } from './expressions.js';
import type { Identifiers } from './identifiers.js';

const CROWD = 128;
const BATCH = 24;

export interface Batch<T> {
  /** A wire that is set where any of the items may act. */
  readonly name: string;
  readonly expression: string;
  readonly items: readonly T[];
}

/** None where the items are few. */
export function batchesOf<T>(
  items: readonly T[],
  conditionsOf: (item: T) => readonly string[],
  identifiers: Identifiers,
): Batch<T>[] {
  if (items.length <= CROWD) return [];
  return range(Math.ceil(items.length / BATCH)).map((number) => {
    const own = items.slice(number * BATCH, (number + 1) * BATCH);
    return {
      name: identifiers.fresh('batch_acts'),
      expression: anyOf([...new Set(own.flatMap(conditionsOf))]),
      items: own,
    };
  });
}
