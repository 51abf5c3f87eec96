/** The `unset` marks of whole programs: parameters with which the old side reaches one are left out of the proof. */
import {
  Affine,
  equate,
  expressionsOf,
  type Region,
  substituted,
  substitution,
  unknownsIn,
} from '../polyhedra/affine.js';
import { UnprovedAt } from '../polyhedra/cases.js';
import { Maximum } from '../polyhedra/maximum.js';
import { waysBefore } from './dataflow.js';
import type { Domains } from './domains.js';
import { isAffine } from './integers.js';
import { countersOf, type Place, timeOf } from './places.js';

/** A floor by so much tells how often an address has wrapped. */
const LARGE_DIVISOR = 1n << 16n;

/** Some parameters with which a mark is reached whatever the data are, if there are any. */
export function strayingParameters(domains: Domains): Region | undefined {
  const { outline, space } = domains;
  const isCertain = (mark: Place): boolean => [mark, ...mark.loops].every(({ guard }) => isAffine(guard, domains));
  for (const loop of outline.loops) domains.lastTrip(loop);
  for (const mark of outline.marks.filter(isCertain)) {
    for (const region of domains.of(mark).flatMap((trips) => beforeAnyDoubt(trips, mark, domains))) {
      const point = space.pointIn(region);
      if (!point) continue;
      // One number of wraps at a time is far easier to project, and usually stands for all.
      const floors = unknownsIn(region).filter(
        (unknown) => unknown.kind === 'floor' && unknown.divisor >= LARGE_DIVISOR,
      );
      const wraps = floors.map((floor) => Affine.of(Affine.of(floor).at(point)));
      const pinned = floors.flatMap((floor, position) => equate(Affine.of(floor), wraps[position]));
      return new Maximum(space, [...substituted(region, substitution(floors, wraps)), ...pinned], countersOf(mark))
        .domain;
    }
  }
  return undefined;
}

/** A loop whose counter would wrap has often run off its array long before. */
function beforeAnyDoubt(trips: Region, mark: Place, { doubts, space }: Domains): Region[] {
  const tooLate = doubts.flatMap(({ where, value: loop }) => {
    const place = { loops: [...loop.loops, loop], position: loop.position };
    const counters = place.loops.map(() => space.fresh());
    const renaming = substitution(countersOf(place), expressionsOf(counters));
    return waysBefore(substituted(timeOf(place), renaming), timeOf(mark)).map(
      ({ region }) => new Maximum(space, [...substituted(where, renaming), ...region], counters, trips).domain,
    );
  });
  return space.subtract(trips, tooLate);
}

export function checkNeverStrays(domains: Domains): void {
  for (const mark of domains.outline.marks) {
    const point = domains
      .of(mark)
      .map((region) => domains.space.pointIn(region))
      .at(0);
    const message = `the second program may write '${mark.variable}' out of bounds, or read it uninitialised`;
    if (point) throw new UnprovedAt(message, point, mark.location);
  }
}
