/** What synthesis can tell about a product from the widths of its factors alone. */
import { ones } from '../support/bits.js';
import type { Interval } from './interval.js';

/** The numbers that so many bits stand for under an extension. */
export function valuesOfExtension(bits: number, extension: 'zext' | 'sext'): Interval {
  return extension === 'zext'
    ? { least: 0n, greatest: ones(bits) }
    : { least: -ones(bits - 1) - 1n, greatest: ones(bits - 1) };
}

/** Of whole numbers, which do not wrap. */
export function productOf(a: Interval, b: Interval): Interval {
  const corners = [a.least * b.least, a.least * b.greatest, a.greatest * b.least, a.greatest * b.greatest];
  corners.sort((p, q) => Number(p - q));
  return { least: corners[0], greatest: corners[3] };
}

/** The DSP blocks of xc7 that a product takes, for factors with so many significant bits. */
export function dspBlocksFor([a, b]: readonly number[]): number {
  return Math.ceil(Math.max(a, b) / 24) * Math.ceil(Math.min(a, b) / 17);
}
