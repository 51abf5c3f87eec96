/** Bits that are the same whatever the inputs: the low zeros of `x << 2`, the high zeros of `x & 255`. */
import type { Compute } from '../ir/instruction.js';
import type { Operand } from '../ir/operand.js';
import { OPERATORS } from '../ir/operators.js';
import { bitLength, ones, trailingZeros } from '../support/bits.js';

/** The value has every bit of `set`, and no bit outside `possible`. So it lies between the two. */
export interface KnownBits {
  readonly set: bigint;
  readonly possible: bigint;
}

/** What an operand shows without a look at its definition. */
export function evidentBits(operand: Operand): KnownBits {
  return operand.kind === 'constant' ? { set: operand.value, possible: operand.value } : anyBits(operand.width);
}

/** The number of low bits that are surely zero. */
export function alignmentOf({ possible }: KnownBits, width: number): number {
  return possible === 0n ? width : trailingZeros(possible);
}

export function resultBits(
  { operator, args }: Pick<Compute, 'operator' | 'args'>,
  width: number,
  bitsOf: (operand: Operand) => KnownBits,
): KnownBits {
  const [a, b, c] = args.map((arg) => bitsOf(arg));
  const between = (zeros: number, greatest: bigint): KnownBits => ({
    set: 0n,
    possible: ones(Math.min(width, bitLength(greatest))) & ~ones(zeros),
  });
  const alignment = (bits: KnownBits): number => alignmentOf(bits, width);
  // An operator that only moves or copies bits does the same to both masks.
  const moved = (...rest: bigint[]): KnownBits => {
    const widths = args.map((arg) => arg.width);
    const move = (mask: bigint): bigint => OPERATORS[operator].evaluate([mask, ...rest], widths, width);
    return { set: move(a.set), possible: move(a.possible) };
  };
  switch (operator) {
    case 'and':
      return { set: a.set & b.set, possible: a.possible & b.possible };
    case 'or':
      return { set: a.set | b.set, possible: a.possible | b.possible };
    case 'xor':
      return {
        set: (a.set & ~b.possible) | (b.set & ~a.possible),
        possible: (a.possible | b.possible) & ~(a.set & b.set),
      };
    case 'select':
      return { set: b.set & c.set, possible: b.possible | c.possible };
    case 'add':
      if ((a.possible & b.possible) === 0n) return { set: a.set | b.set, possible: a.possible | b.possible };
      return between(Math.min(alignment(a), alignment(b)), a.possible + b.possible);
    case 'sub':
      return between(Math.min(alignment(a), alignment(b)), ones(width));
    case 'mul':
      return between(alignment(a) + alignment(b), a.possible * b.possible);
    case 'udiv':
      return b.set > 0n ? between(0, a.possible / b.set) : anyBits(width);
    case 'urem':
      return between(0, b.set > 0n && b.possible <= a.possible ? b.possible - 1n : a.possible);
    case 'shl':
      return b.set === b.possible ? moved(b.set) : between(alignment(a), ones(width));
    case 'lshr':
      return b.set === b.possible ? moved(b.set) : between(0, a.possible);
    case 'ashr':
      return b.set === b.possible ? moved(b.set) : between(0, a.possible);
    case 'zext':
    case 'sext':
    case 'trunc':
    case 'copy':
      return moved();
    default:
      return anyBits(width);
  }
}

function anyBits(width: number): KnownBits {
  return { set: 0n, possible: ones(width) };
}
