/** The affine hull of a growing set of integer tuples: the linear equalities that all of them meet. */
import { range } from '../../support/collections.js';
import { greatestCommonDivisor } from '../terms/linear-form.js';
import { Affine, contains, expressionsOf, type Point, type Region, unknownsIn } from './affine.js';
import type { Space } from './space.js';

/** A coefficient for each coordinate, and last the constant. */
type Equality = readonly bigint[];

export class Hull {
  private basis: readonly Equality[];

  /** At first there is no tuple, and every equality holds, 1 = 0 among them. */
  constructor(
    private readonly space: Space,
    dimensions: number,
  ) {
    this.basis = range(dimensions + 1).map((row) => range(dimensions + 1).map((column) => BigInt(row === column)));
  }

  get isEmpty(): boolean {
    return this.basis.length > 0 && this.basis.length === this.basis[0].length;
  }

  /** The expressions that are zero where `tuple` is in the hull. */
  equalities(tuple: readonly Affine[]): Affine[] {
    return this.basis.map((equality) => applied(equality, tuple));
  }

  regionOf(tuple: readonly Affine[]): Region {
    return this.equalities(tuple).flatMap((zero) => [zero, zero.times(-1n)]);
  }

  /** Takes in the values of `tuple` at all points of a region, and says whether the hull grew. */
  absorb(region: Region, tuple: readonly Affine[]): boolean {
    const size = this.basis.length;
    const confirmed = new Set<Equality>();
    for (;;) {
      const open = this.basis.find((equality) => !confirmed.has(equality));
      if (!open) return this.basis.length < size;
      const zero = applied(open, tuple);
      const point = this.space.pointAgainst(region, zero) ?? this.space.pointAgainst(region, zero.times(-1n));
      if (!point) confirmed.add(open);
      else for (const near of around(point, region)) this.add([...tuple.map((value) => value.at(near)), 1n]);
    }
  }

  private add(tuple: readonly bigint[]): void {
    const errors = this.basis.map((equality) => equality.reduce((sum, c, column) => sum + c * tuple[column], 0n));
    const size = (error: bigint): number => Math.abs(Number(error)) || Infinity;
    const pivot = errors.reduce((best, error, row) => (size(error) <= size(errors[best]) ? row : best), 0);
    if (!errors[pivot]) return;
    this.basis = this.basis.flatMap((equality, row) => {
      if (row === pivot || errors[row] === 0n) return row === pivot ? [] : [equality];
      const combined = equality.map((c, column) => c * errors[pivot] - this.basis[pivot][column] * errors[row]);
      const divisor = combined.reduce(greatestCommonDivisor, 0n);
      return [combined.map((coefficient) => coefficient / divisor)];
    });
  }
}

/** The expressions that are zero throughout a region, as far as they are linear in `tuple`. */
export function equalitiesIn(space: Space, region: Region, tuple = expressionsOf(unknownsIn(region))): Affine[] {
  const hull = new Hull(space, tuple.length);
  hull.absorb(region, tuple);
  return hull.equalities(tuple);
}

function applied(equality: Equality, tuple: readonly Affine[]): Affine {
  return tuple.reduce((sum, value, column) => sum.plus(value, equality[column]), Affine.of(equality[tuple.length]));
}

/** A point and its neighbours in the region. They cost no search, and keep the coefficients small. */
function around(point: Point, region: Region): Point[] {
  const moved = unknownsIn(region).flatMap((unknown) =>
    [1n, -1n].flatMap((step) => {
      const value = (point.get(unknown.key) ?? 0n) + step;
      if (unknown.kind === 'floor') return [];
      return unknown.range && (value < unknown.range[0] || value > unknown.range[1])
        ? []
        : [new Map(point).set(unknown.key, value)];
    }),
  );
  return [point, ...moved.filter((near) => contains(region, near))];
}
