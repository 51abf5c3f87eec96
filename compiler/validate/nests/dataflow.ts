/** Exact array dataflow, after Feautrier: which store, in which trips, last wrote the word that a read gets. */
import { obtain } from '../../support/collections.js';
import { Affine, equate, expressionsOf, type Region, substituted, substitution } from '../polyhedra/affine.js';
import { type Case, cases, coalesced, type Piece } from '../polyhedra/cases.js';
import { Maximum } from '../polyhedra/maximum.js';
import type { Domains } from './domains.js';
import { countersOf, type Store, timeOf } from './places.js';

export type Source =
  | { readonly store: Store; readonly trips: readonly Affine[] }
  | { readonly store?: undefined; readonly subscript: Affine };

type Written = Extract<Source, { store: Store }>;

/** The ways in which one time is before another, by the coordinate in which they first differ. They are disjoint. */
export function waysBefore(early: readonly Affine[], late: readonly Affine[]): { level: number; region: Region }[] {
  const ways = [];
  const alike: Affine[] = [];
  for (const [level, coordinate] of early.slice(0, late.length).entries()) {
    const lead = late[level].minus(coordinate);
    const isFixed = lead.addends.length === 0;
    if (!isFixed || lead.constant > 0n) ways.push({ level, region: [...alike, lead.minus(1n)] });
    if (isFixed && lead.constant !== 0n) break;
    alike.push(...equate(coordinate, late[level]));
  }
  return ways;
}

/** The sources of the word at a subscript at some time. Where no store has written it, it is as on entry. */
export function sourcesOf(
  domains: Domains,
  object: string,
  time: readonly Affine[],
  { where, value: subscript }: Piece<Affine>,
): Piece<Source>[] {
  const { space, outline } = domains;
  const levels = new Map<number, ((inCase: Case) => Written | undefined)[]>();
  for (const store of outline.stores.filter((candidate) => candidate.object === object)) {
    const trips = store.loops.map(() => space.fresh());
    const renaming = substitution(countersOf(store), expressionsOf(trips));
    for (const { level, region: before } of waysBefore(substituted(timeOf(store), renaming), time)) {
      for (const piece of domains.subscriptsOf(store)) {
        const region = [
          ...substituted(piece.where, renaming),
          ...equate(piece.value.with(renaming), subscript),
          ...before,
        ];
        if (!space.pointIn([...where, ...region])) continue;
        let latest: Maximum | undefined;
        obtain(levels, level, () => []).push((inCase) => {
          const found = (latest ??= new Maximum(space, region, trips, where)).in(inCase);
          return found && { store, trips: found };
        });
      }
    }
  }
  const nearestFirst = [...levels].sort(([a], [b]) => b - a);
  const pieces = cases(space, where, (inCase): Source => {
    for (const [, candidates] of nearestFirst) {
      const found = candidates.flatMap((candidate) => candidate(inCase) ?? []);
      if (found.length > 0) return found.reduce((a, b) => (isBefore(a, b, inCase) ? b : a));
    }
    return { subscript };
  });
  return coalesced(space, pieces, (source) =>
    source.store ? `${source.store.position} ${source.trips.map(({ key }) => key).join()}` : '',
  );
}

function isBefore(a: Written, b: Written, inCase: Case): boolean {
  const [early, late] = [a, b].map(({ store, trips }) =>
    substituted(timeOf(store), substitution(countersOf(store), trips)),
  );
  return waysBefore(early, late).some(({ region }) => inCase.isIn(region));
}
