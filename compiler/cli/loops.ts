/** A line for each loop of the hardware. */
import type { LoopRecord, Report } from '../driver/report.js';
import { plural } from './terminal.js';

export function describeLoops({ loops }: Report): string[] {
  return loops.map((loop) => {
    const { location, initiationInterval, depth, limit } = loop;
    const place = location ? `at ${location.file}:${location.line}` : `in ${loop.function}`;
    const timing = initiationInterval === undefined ? 'not pipelined' : `II ${initiationInterval}, depth ${depth}`;
    return `Loop ${place}: ${[...describeTrips(loop), timing].join(', ')}${limit ? ` (limit: ${limit})` : ''}`;
  });
}

function describeTrips({ trips, givenTrips }: LoopRecord): string[] {
  if (trips !== undefined) return [plural(trips, 'trip')];
  if (!givenTrips) return [];
  const { min, max, avg } = givenTrips;
  if (max !== undefined) return [`${min ?? 0} to ${max} trips as given`];
  return [avg === undefined ? `at least ${min} trips as given` : `about ${avg} trips as given`];
}
