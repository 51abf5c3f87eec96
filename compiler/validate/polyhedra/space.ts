/** The questions that one proof asks about regions. Each comes down to whether a region has a point. */
import { memoize, obtain } from '../../support/collections.js';
import {
  Affine,
  floorConstraints,
  type Point,
  type Region,
  tidied,
  type Unknown,
  unknownsIn,
  type Variable,
} from './affine.js';
import { Omega } from './omega.js';
import { rowOf, small } from './rows.js';

const MOST_MERGED = 24;

export class Space {
  private readonly omega: Omega;
  private variables = 0;
  /** Most regions are asked about more than once. Each is known by the numbers of its constraints. */
  private readonly answers = new Map<string, { readonly point?: Point }>();
  private readonly numbers = new Map<string, number>();

  /** `onEmpty` hears of each region that is found to have no point. */
  constructor(
    budget: number,
    private readonly onEmpty?: (region: Region) => void,
  ) {
    this.omega = new Omega(budget);
  }

  fresh(): Variable {
    return { kind: 'variable', key: `v${this.variables++}` };
  }

  pointIn(region: Region): Point | undefined {
    const numbers = new Set<number>();
    for (const constraint of region) numbers.add(obtain(this.numbers, constraint.key, () => this.numbers.size));
    const key = Uint32Array.from(numbers).sort().join();
    return obtain(this.answers, key, () => ({ point: this.search(region) })).point;
  }

  /** A point of the region that breaks the constraint. */
  pointAgainst(region: Region, constraint: Affine): Point | undefined {
    return isPlain(region, constraint.tightened()) ? undefined : this.pointIn([...region, constraint.negated()]);
  }

  implies(region: Region, constraint: Affine): boolean {
    return !this.pointAgainst(region, constraint);
  }

  impliesZero(region: Region, expression: Affine): boolean {
    return this.implies(region, expression) && this.implies(region, expression.times(-1n));
  }

  /** The points of `region` that are in none of the others, as disjoint regions that each have a point. */
  subtract(region: Region, others: readonly Region[]): Region[] {
    const without = (whole: Region, other: Region): Region[] => {
      if (!this.pointIn([...whole, ...other])) return [whole];
      const cuts = other.filter((constraint) => !isPlain(whole, constraint));
      return cuts
        .map((constraint, position) => tidied([...whole, ...cuts.slice(0, position), constraint.negated()]))
        .filter((part) => this.pointIn(part));
    };
    return others.reduce<Region[]>((parts, other) => parts.flatMap((part) => without(part, other)), [region]);
  }

  /** The same points in fewer regions, where some of them together are convex. Disjoint regions stay so. */
  coalesce(regions: readonly Region[]): Region[] {
    const whole = regions.length > 2 && regions.length <= MOST_MERGED ? this.union(regions) : undefined;
    if (whole) return [whole];
    const merged: Region[] = [];
    for (let region of regions) {
      for (let other = merged.length - 1; other >= 0 && merged.length <= MOST_MERGED; other--) {
        const union = this.union([merged[other], region]);
        if (!union) continue;
        merged.splice(other, 1);
        [region, other] = [union, merged.length];
      }
      merged.push(region);
    }
    return merged;
  }

  /** The constraints, less those that follow from the others and from `given`. */
  simplify(region: Region, given: Region = []): Region {
    let kept = tidied(region);
    for (const constraint of [...kept].sort((a, b) => b.direction.length - a.direction.length)) {
      const rest = kept.filter((other) => other !== constraint);
      if (this.implies([...given, ...rest], constraint)) kept = rest;
    }
    return kept;
  }

  private search(region: Region): Point | undefined {
    const unknowns = unknownsIn(region);
    const columns = new Map<string, number>();
    const constraints = [...region];
    for (const unknown of unknowns) {
      columns.set(unknown.key, columns.size);
      constraints.push(...definitionOf(unknown));
    }
    const rows = constraints.map(({ addends, constant }) => {
      const coefficients = unknowns.map(() => 0);
      for (const [{ key }, coefficient] of addends) coefficients[columns.get(key) ?? 0] = small(Number(coefficient));
      return rowOf(coefficients, constant);
    });
    const solution = this.omega.solve(rows, unknowns.length);
    if (!solution) this.onEmpty?.(region);
    return solution && new Map(unknowns.map(({ key }, column) => [key, solution[column]]));
  }

  /** Bounded by the constraints of any region that hold in all, each as it is or moved by one. */
  private union(regions: readonly Region[]): Region | undefined {
    const candidates = new Map(regions.flat().map((constraint) => [constraint.key, constraint]));
    const points = regions.map((region) => this.pointIn(region));
    const holdsInAll = (constraint: Affine): boolean =>
      points.every((point) => !point || constraint.at(point) >= 0n) &&
      regions.every((region) => this.implies(region, constraint));
    const hull = tidied(
      [...candidates.values()].flatMap((constraint) => [constraint, constraint.plus(1n)].find(holdsInAll) ?? []),
    );
    return this.subtract(hull, regions).length === 0 ? this.simplify(hull) : undefined;
  }
}

/** What holds of an unknown in every region. */
export const definitionOf = memoize((unknown: Unknown): Region => {
  const value = Affine.of(unknown);
  if (unknown.kind === 'floor') return floorConstraints(unknown, value);
  return unknown.range ? [value.minus(unknown.range[0]), value.times(-1n).plus(unknown.range[1])] : [];
});

function isPlain(region: Region, { addends, constant, direction }: Affine): boolean {
  if (addends.length === 0) return constant >= 0n;
  return region.some((other) => other.constant <= constant && other.direction === direction);
}
