import type { TripRange } from './directives.js';

/** As in `32 trips` or `1 to 8 trips as given`; nothing where neither the compiler nor a pragma knows. */
export function describeTrips(loop: { readonly trips?: number; readonly givenTrips?: TripRange }): string | undefined {
  const { trips, givenTrips } = loop;
  if (trips !== undefined) return `${trips.toLocaleString('en-US')} trip${trips === 1 ? '' : 's'}`;
  if (!givenTrips) return undefined;
  const { min, max, avg } = givenTrips;
  if (max !== undefined) return `${min ?? 0} to ${max} trips as given`;
  return avg === undefined ? `at least ${min} trips as given` : `about ${avg} trips as given`;
}
