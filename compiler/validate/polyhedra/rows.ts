/** The inequalities of the Omega test. Nearly all of a proof's time is spent on them, hence the plain loops. */
import { floorDivide } from '../terms/linear-form.js';
import { OutOfBudget } from '../unproved.js';

/** Σ `coefficients`·x + `constant`. The coefficients are small, which keeps them in machine numbers. */
export interface Sum {
  readonly coefficients: readonly number[];
  readonly constant: bigint;
}

/** A sum that must be zero or more, in lowest terms. */
export interface Row extends Sum {
  /** Opposite rows have opposite hashes. */
  readonly hash: number;
  /** The size of the smallest coefficient that is not zero; `Infinity` if all are. */
  readonly least: number;
}

const LARGEST_COEFFICIENT = 2 ** 50;
/** Hashes stay small integers, which a map finds far sooner than other numbers. */
const HASH_MODULUS = 1_000_003;

export function rowOf(coefficients: readonly number[], constant: bigint): Row {
  let divisor = 0;
  let hash = 0;
  let least = Infinity;
  for (const coefficient of coefficients) {
    hash = (hash * 419 + coefficient) % HASH_MODULUS;
    if (coefficient === 0) continue;
    least = Math.min(least, Math.abs(coefficient));
    divisor = divisorOf(divisor, coefficient);
  }
  if (divisor <= 1) return { coefficients, constant, hash: hash | 0, least };
  return rowOf(
    coefficients.map((coefficient) => coefficient / divisor),
    floorDivide(constant, BigInt(divisor)),
  );
}

/** The row of `aTimes`·a + `bTimes`·b − `margin`. */
export function combined(a: Sum, aTimes: number, b: Sum, bTimes: number, margin = 0n): Row {
  const coefficients = a.coefficients.map((c, column) => small(c * aTimes) + small(b.coefficients[column] * bTimes));
  return rowOf(coefficients, scaled(a.constant, aTimes) + scaled(b.constant, bTimes) - margin);
}

export function small(coefficient: number): number {
  if (Math.abs(coefficient) > LARGEST_COEFFICIENT) throw new OutOfBudget('a subscript has too large a coefficient');
  // Without this, a product may be −0, which is stored as a float.
  return coefficient === 0 ? 0 : coefficient;
}

export function valueOf({ coefficients, constant }: Sum, solution: readonly bigint[]): bigint {
  return coefficients.reduce((sum, c, column) => (c === 0 ? sum : sum + scaled(solution[column], c)), constant);
}

export function isMultiple(a: Row, b: Row, factor: 1 | -1): boolean {
  if (a.hash !== factor * b.hash) return false;
  return a.coefficients.every((coefficient, column) => coefficient === factor * b.coefficients[column]);
}

/** The rows without parallels, and one that must be zero, if any. Nothing if two contradict. */
export function normalised(given: readonly Row[]): { rows: Row[]; equality?: Row } | undefined {
  const rows: Row[] = [];
  const positions = new Map<number, number>();
  for (const row of given) {
    if (row.least === Infinity) {
      if (row.constant < 0n) return undefined;
      continue;
    }
    const position = positions.get(row.hash);
    if (position === undefined) positions.set(row.hash, rows.length);
    if (position === undefined || !isMultiple(rows[position], row, 1)) rows.push(row);
    else if (row.constant < rows[position].constant) rows[position] = row;
  }
  let equality: Row | undefined;
  for (const row of rows) {
    const position = positions.get(0 - row.hash);
    if (position === undefined || !isMultiple(rows[position], row, -1)) continue;
    const width = row.constant + rows[position].constant;
    if (width < 0n) return undefined;
    if (width === 0n && (!equality || row.least < equality.least)) equality = row;
  }
  return { rows, equality };
}

function scaled(value: bigint, factor: number): bigint {
  return factor === 1 ? value : factor === -1 ? -value : value * BigInt(factor);
}

function divisorOf(a: number, b: number): number {
  return a === 1 || b === 0 ? Math.abs(a) : divisorOf(b, a % b);
}
