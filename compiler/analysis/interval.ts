/**
 * Intervals of bit-vectors. One whose `least` is negative reads its values as signed, any other as unsigned; so
 * both [-3, 3] and [2^31 - 3, 2^31 + 3] are short, and no operator needs to know the sign of a C type.
 */
import type { Operator } from '../ir/operators.js';
import { bitLength, ones, signed, unsigned } from '../support/bits.js';
import { OPPOSITE } from './conditions.js';

export interface Interval {
  readonly least: bigint;
  readonly greatest: bigint;
}

const min = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const max = (a: bigint, b: bigint): bigint => (a > b ? a : b);
const span = ({ least, greatest }: Interval): bigint => greatest - least;

export function everything(width: number): Interval {
  return { least: 0n, greatest: ones(width) };
}

export function isEverything(interval: Interval, width: number): boolean {
  return span(interval) === ones(width);
}

export function sameInterval(a: Interval, b: Interval): boolean {
  return a.least === b.least && a.greatest === b.greatest;
}

/** The bit-vectors that the integers from `least` to `greatest` wrap to. */
export function wrapped(least: bigint, greatest: bigint, width: number): Interval {
  const length = greatest - least;
  if (unsigned(least, width) + length <= ones(width)) return from(unsigned(least, width), length);
  const fitsSigned = length < ones(width) && signed(least, width) + length <= ones(width - 1);
  return fitsSigned ? from(signed(least, width), length) : everything(width);
}

function from(least: bigint, length: bigint): Interval {
  return { least, greatest: least + length };
}

export function asUnsigned(interval: Interval, width: number): Interval {
  return interval.least < 0n ? everything(width) : interval;
}

export function asSigned(interval: Interval, width: number): Interval {
  const limit = ones(width - 1);
  if (interval.greatest <= limit) return interval;
  if (interval.least > limit) return from(signed(interval.least, width), span(interval));
  return { least: -limit - 1n, greatest: limit };
}

/** The fewest bits from which zero extension, or sign extension, restores every value. */
export function bitsNeeded(interval: Interval, width: number, extension: 'zext' | 'sext'): number {
  if (extension === 'zext') return Math.max(1, bitLength(asUnsigned(interval, width).greatest));
  const { least, greatest } = asSigned(interval, width);
  return 1 + bitLength(max(max(greatest, 0n), -least - 1n));
}

export function join(a: Interval, b: Interval, width: number): Interval {
  const hull = (x: Interval, y: Interval): Interval =>
    wrapped(min(x.least, y.least), max(x.greatest, y.greatest), width);
  const unsignedHull = hull(asUnsigned(a, width), asUnsigned(b, width));
  const signedHull = hull(asSigned(a, width), asSigned(b, width));
  return span(signedHull) < span(unsignedHull) ? signedHull : unsignedHull;
}

/** An interval within `a` that holds all that the two share; nothing where they share nothing. */
export function meet(a: Interval, b: Interval, width: number): Interval | undefined {
  if (b.least > b.greatest) return undefined;
  const modulus = 1n << BigInt(width);
  const pieces = [-modulus, 0n, modulus]
    .map((offset) => ({ least: max(a.least, b.least + offset), greatest: min(a.greatest, b.greatest + offset) }))
    .filter(({ least, greatest }) => least <= greatest)
    .map(({ least, greatest }) => wrapped(least, greatest, width));
  return pieces.length > 0 ? pieces.reduce((x, y) => join(x, y, width)) : undefined;
}

/** The values of `a` that can stand in the relation to a value of `b`: on its left, or if `mirrored` on its right. */
export function constrain(
  a: Interval,
  relation: Operator,
  mirrored: boolean,
  b: Interval,
  width: number,
): Interval | undefined {
  if (relation === 'eq') return meet(a, b, width);
  if (relation === 'ne') {
    if (span(b) > 0n) return a;
    const hits = (end: bigint): bigint => (unsigned(end - b.least, width) === 0n ? 1n : 0n);
    return meet(a, { least: a.least + hits(a.least), greatest: a.greatest - hits(a.greatest) }, width);
  }
  const view = relation === 'slt' || relation === 'sle' ? asSigned : asUnsigned;
  const gap = relation === 'slt' || relation === 'ult' ? 1n : 0n;
  const [limits, other] = [view(everything(width), width), view(b, width)];
  return meet(
    a,
    mirrored ? { ...limits, least: other.least + gap } : { ...limits, greatest: other.greatest - gap },
    width,
  );
}

/** `inner` is the width of the first operand. Selects are left to the caller, who knows their conditions. */
export function resultInterval(operator: Operator, args: readonly Interval[], inner: number, width: number): Interval {
  const [a, b = a] = args;
  const corners = (x: Interval, y: Interval, apply: (p: bigint, q: bigint) => bigint): Interval => {
    const values = [x.least, x.greatest].flatMap((p) => [apply(p, y.least), apply(p, y.greatest)]);
    return wrapped(values.reduce(min), values.reduce(max), width);
  };
  const shorter = (x: Interval, y: Interval): Interval => (span(y) < span(x) ? y : x);
  const [ua, ub, sa, sb] = [asUnsigned(a, inner), asUnsigned(b, inner), asSigned(a, inner), asSigned(b, inner)];
  const amount = (): Interval => {
    const limit = BigInt(width);
    return b.least < 0n
      ? { least: 0n, greatest: limit }
      : { least: min(b.least, limit), greatest: min(b.greatest, limit) };
  };
  const signExtended = (): Interval => {
    const limit = ones(Math.max(bitsNeeded(a, width, 'sext'), bitsNeeded(b, width, 'sext')) - 1);
    return wrapped(-limit - 1n, limit, width);
  };
  switch (operator) {
    case 'copy':
    case 'trunc':
      return wrapped(a.least, a.greatest, width);
    case 'zext':
      return ua;
    case 'sext':
      return wrapped(sa.least, sa.greatest, width);
    case 'add':
      return wrapped(a.least + b.least, a.greatest + b.greatest, width);
    case 'sub':
      return wrapped(a.least - b.greatest, a.greatest - b.least, width);
    case 'mul':
      return shorter(
        corners(ua, ub, (p, q) => p * q),
        corners(sa, sb, (p, q) => p * q),
      );
    case 'shl':
      return corners(shorter(ua, sa), amount(), (p, q) => p << q);
    case 'lshr':
      return corners(ua, amount(), (p, q) => p >> q);
    case 'ashr':
      return corners(sa, amount(), (p, q) => p >> q);
    case 'and':
      return shorter({ least: 0n, greatest: min(ua.greatest, ub.greatest) }, signExtended());
    case 'or':
    case 'xor':
      return shorter({ least: 0n, greatest: ones(bitLength(ua.greatest | ub.greatest)) }, signExtended());
    case 'udiv':
      return ub.least > 0n ? corners(ua, ub, (p, q) => p / q) : everything(width);
    case 'urem':
      return { least: 0n, greatest: ub.least > 0n ? min(ua.greatest, ub.greatest - 1n) : ua.greatest };
    case 'sdiv': {
      if (sb.least > 0n || sb.greatest < 0n) return corners(sa, sb, (p, q) => p / q);
      const magnitude = max(1n, max(-sa.least, sa.greatest));
      return wrapped(-magnitude, magnitude, width);
    }
    case 'srem': {
      const limit = sb.least > 0n ? sb.greatest - 1n : ones(width);
      return wrapped(max(min(sa.least, 0n), -limit), min(max(sa.greatest, 0n), limit), width);
    }
    case 'eq':
    case 'ne':
    case 'ult':
    case 'ule':
    case 'slt':
    case 'sle': {
      const possible = (relation: Operator | undefined, mirrored: boolean): boolean =>
        !relation || constrain(a, relation, mirrored, b, inner) !== undefined;
      return { least: possible(OPPOSITE[operator], true) ? 0n : 1n, greatest: possible(operator, false) ? 1n : 0n };
    }
    default:
      return everything(width);
  }
}
