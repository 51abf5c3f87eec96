/** The linear equations modulo 2^`width` that a growing set of tuples all meet, after Müller-Olm and Seidl. */
import { trailingZeros, unsigned } from '../../support/bits.js';
import { range } from '../../support/collections.js';

/** The coefficients that are not zero, by coordinate. The coordinate after the last is the constant 1. */
export type Equation = ReadonlyMap<number, bigint>;

export class Congruences {
  equations: readonly Equation[];

  constructor(
    private readonly width: number,
    first: readonly bigint[],
  ) {
    this.equations = range(first.length).map((coordinate) =>
      this.combined(new Map([[coordinate, 1n]]), 1n, new Map([[first.length, 1n]]), -first[coordinate]),
    );
  }

  /** Says whether an equation was lost or weakened. */
  add(tuple: readonly bigint[]): boolean {
    const errors = this.equations.map((equation) => {
      let sum = 0n;
      for (const [coordinate, coefficient] of equation) sum += coefficient * (tuple[coordinate] ?? 1n);
      return unsigned(sum, this.width);
    });
    const zeros = errors.map((error) => (error === 0n ? Infinity : trailingZeros(error)));
    const fewest = Math.min(...zeros);
    if (fewest === Infinity) return false;
    const pivot = zeros.indexOf(fewest);
    const factor = inverse(errors[pivot] >> BigInt(fewest), this.width);
    this.equations = this.equations
      .map((equation, row) => {
        if (row === pivot) return this.combined(equation, 1n << BigInt(this.width - fewest), equation, 0n);
        return errors[row] === 0n
          ? equation
          : this.combined(equation, 1n, this.equations[pivot], -(errors[row] >> BigInt(fewest)) * factor);
      })
      .filter(({ size }) => size > 0);
    return true;
  }

  /**
   * The same equations, solved for as many coordinates as may be, early ones of `order` first. An equation fixes a
   * coordinate if all its coefficients are multiples of that one's, and enough of its `bits` remain.
   */
  solved(order: readonly number[], bits: readonly number[]): { fixing: Map<number, Equation>; others: Equation[] } {
    const fixing = new Map<number, Equation>();
    let others = [...this.equations];
    for (const coordinate of order) {
      const zerosIn = (equation: Equation): number =>
        trailingZeros(equation.get(coordinate) ?? 1n << BigInt(this.width));
      const fixes = (equation: Equation): boolean =>
        zerosIn(equation) + bits[coordinate] <= this.width &&
        [...equation.values()].every((c) => trailingZeros(c) >= zerosIn(equation));
      const found = others
        .filter(fixes)
        .sort((a, b) => zerosIn(a) - zerosIn(b))
        .at(0);
      if (!found) continue;
      const shift = BigInt(zerosIn(found));
      const pivot = this.combined(found, inverse((found.get(coordinate) ?? 0n) >> shift, this.width), found, 0n);
      const without = (equation: Equation): Equation =>
        equation.has(coordinate)
          ? this.combined(equation, 1n, pivot, -((equation.get(coordinate) ?? 0n) >> shift))
          : equation;
      others = others.map(without).filter(({ size }) => size > 0);
      for (const [other, equation] of fixing) fixing.set(other, without(equation));
      fixing.set(coordinate, pivot);
    }
    return { fixing, others };
  }

  private combined(a: Equation, aTimes: bigint, b: Equation, bTimes: bigint): Equation {
    const sum = new Map<number, bigint>();
    for (const coordinate of new Set([...a.keys(), ...b.keys()])) {
      const coefficient = unsigned((a.get(coordinate) ?? 0n) * aTimes + (b.get(coordinate) ?? 0n) * bTimes, this.width);
      if (coefficient !== 0n) sum.set(coordinate, coefficient);
    }
    return sum;
  }
}

/** Of an odd number, by Newton's method, which doubles the right bits in each round. */
function inverse(odd: bigint, width: number): bigint {
  let result = odd;
  for (let bits = 3; bits < width; bits *= 2) result = unsigned(result * (2n - odd * result), width);
  return result;
}
