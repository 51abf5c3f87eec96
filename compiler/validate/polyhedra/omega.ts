/**
 * Pugh's Omega test: finds an integer solution of linear inequalities, or shows that there is none. Equalities are
 * solved by Euclid's algorithm on their columns; then one variable after another is projected away.
 */
import { floorDivide } from '../terms/linear-form.js';
import { OutOfBudget } from '../unproved.js';
import { combined, isMultiple, normalised, type Row, type Sum, valueOf } from './rows.js';

/** Of one shadow. Each projection can square their number. */
const MOST_ROWS = 20_000;

export class Omega {
  private work = 0;

  /** `budget` counts the rows of all problems together. */
  constructor(private readonly budget: number) {}

  /** Of the values that suit each variable, the one nearest to zero is taken. */
  solve(given: readonly Row[], columns: number): bigint[] | undefined {
    this.work += given.length + 1;
    this.reserve(0);
    const system = normalised(given);
    if (!system) return undefined;
    if (system.equality) return this.solveEquality(system.rows, system.equality, columns);
    if (system.rows.length === 0) return new Array<bigint>(columns).fill(0n);
    return this.eliminate(system.rows, cheapestColumn(system.rows, columns), columns);
  }

  private reserve(rows: number): void {
    if (this.work + rows > this.budget || rows > MOST_ROWS)
      throw new OutOfBudget('the loops need too much integer arithmetic');
  }

  /** Replaces the variable with the least coefficient: by its value if that is ±1, and else to shrink the others. */
  private solveEquality(rows: readonly Row[], equality: Row, columns: number): bigint[] | undefined {
    const column = equality.coefficients.findIndex((coefficient) => Math.abs(coefficient) === equality.least);
    const pivot = equality.coefficients[column];
    const isUnit = Math.abs(pivot) === 1;
    const change: Sum = {
      coefficients: equality.coefficients.map((c, other) =>
        other === column && !isUnit ? 0 : 0 - Math.round(c / pivot),
      ),
      constant: isUnit ? -equality.constant * BigInt(pivot) : 0n,
    };
    const solution = this.solve(
      rows.map((row) => (row.coefficients[column] ? combined(row, 1, change, row.coefficients[column]) : row)),
      columns,
    );
    return solution?.with(column, solution[column] + valueOf(change, solution));
  }

  private eliminate(rows: readonly Row[], column: number, columns: number): bigint[] | undefined {
    const size = (row: Row): number => Math.abs(row.coefficients[column]);
    const lowers: Row[] = [];
    const others: Row[] = [];
    const uppers: Row[] = [];
    for (const row of rows)
      (row.coefficients[column] > 0 ? lowers : row.coefficients[column] < 0 ? uppers : others).push(row);
    this.reserve(lowers.length * uppers.length);
    // The real shadow has room for a number between each pair of bounds, and the dark one surely for an integer.
    const solveShadow = (isDark: boolean): bigint[] | undefined => {
      const shadow = [...others];
      for (const lower of lowers) {
        for (const upper of uppers) {
          const margin = isDark ? BigInt(size(lower) - 1) * BigInt(size(upper) - 1) : 0n;
          shadow.push(combined(lower, size(upper), upper, size(lower), margin));
        }
      }
      return this.solve(shadow, columns);
    };
    const extended = (solution?: bigint[]): bigint[] | undefined => {
      if (!solution) return undefined;
      const room = (row: Row): bigint => floorDivide(valueOf(row, solution), BigInt(size(row)));
      const value = [...lowers, ...uppers].reduce((nearest, row) => {
        const sign = BigInt(Math.sign(row.coefficients[column]));
        return sign * nearest + room(row) < 0n ? -sign * room(row) : nearest;
      }, 0n);
      return lowers.every((row) => value + room(row) >= 0n) ? solution.with(column, value) : undefined;
    };
    const real = solveShadow(false);
    if (!real) return undefined;
    const solution = extended(real) ?? extended(solveShadow(true));
    if (solution) return solution;

    for (const [row, last] of splinters(rows, lowers, uppers, size)) {
      for (let slack = 0; slack <= last; slack++) {
        const exact = { ...row, constant: row.constant - BigInt(slack) };
        const found = this.solve([...rows, exact, combined(exact, -1, exact, 0)], columns);
        if (found) return found;
      }
    }
    return undefined;
  }
}

/**
 * Rows, one of which is at most its number at any solution outside the dark shadow: the bounds on either side, or
 * a row that its opposite keeps small. Whichever are fewest to try.
 */
function splinters(
  rows: readonly Row[],
  lowers: readonly Row[],
  uppers: readonly Row[],
  size: (row: Row) => number,
): (readonly [Row, number])[] {
  const near = (side: readonly Row[], opposite: readonly Row[]): (readonly [Row, number])[] => {
    const largest = Math.max(...opposite.map(size));
    return side.map((row) => [row, size(row) - 1 - Math.ceil(size(row) / largest)]);
  };
  const bands = rows.flatMap((row) =>
    rows
      .filter((other) => isMultiple(other, row, -1))
      .map((other) => [[row, Number(row.constant + other.constant)] as const]),
  );
  const count = (choice: readonly (readonly [Row, number])[]): number =>
    choice.reduce((n, [, last]) => n + last + 1, 0);
  return [near(lowers, uppers), near(uppers, lowers), ...bands].reduce((a, b) => (count(b) < count(a) ? b : a));
}

/** One whose projection is exact, if there is any, and which makes the fewest rows. */
function cheapestColumn(rows: readonly Row[], columns: number): number {
  let [best, leastCost] = [0, Infinity];
  for (let column = 0; column < columns; column++) {
    let lowers = 0;
    let uppers = 0;
    let steepestLower = 0;
    let steepestUpper = 0;
    for (const { coefficients } of rows) {
      const coefficient = coefficients[column];
      if (coefficient > 0) lowers++;
      if (coefficient < 0) uppers++;
      if (coefficient > steepestLower) steepestLower = coefficient;
      if (0 - coefficient > steepestUpper) steepestUpper = -coefficient;
    }
    const inexactness = Math.max(0, Math.min(steepestLower, steepestUpper) - 1);
    const cost = lowers * uppers - lowers - uppers + 1000 * inexactness;
    if (lowers + uppers > 0 && cost < leastCost) [best, leastCost] = [column, cost];
  }
  return best;
}
