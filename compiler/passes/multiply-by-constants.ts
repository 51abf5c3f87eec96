/**
 * Multiplication by a constant with few signed digits becomes shifts, which are free, and an adder for each digit
 * but one. Other products are left to DSP blocks, where the target has them.
 *
 *     %y = mul %x, 60         ⟹         %y = sub (shl %x, 6), (shl %x, 2)
 */
import type { Emitter } from '../ir/emitter.js';
import { constant, type Operand } from '../ir/operand.js';
import type { Goals } from '../support/goals.js';
import { expandOperations } from './expand-operations.js';
import type { FunctionPass } from './pass.js';

export const multiplyByConstants: FunctionPass = {
  scope: 'function',
  name: 'multiply-by-constants',
  run: (fn, _, goals) => ({
    fn: expandOperations(fn, ({ operator, args: [factor, multiplier] }, emitter) => {
      if (operator !== 'mul' || multiplier.kind !== 'constant') return undefined;
      const digits = signedDigits(multiplier.value, multiplier.width);
      if (digits.length === 0 || digits.length > mostDigits(factor.width, goals)) return undefined;
      const { sum, negative } = sumOf(digits, factor, emitter);
      return negative ? emitter.binary('sub', constant(0, sum.width), sum) : sum;
    }),
  }),
};

function mostDigits(width: number, { target }: Goals): number {
  if (target === 'ice40') return 16;
  return width <= 12 ? 4 : width <= 16 ? 3 : 2;
}

interface Digit {
  readonly place: number;
  readonly negative: boolean;
}

/** The non-adjacent form, which has the fewest non-zero digits. Those beyond the width would add nothing. */
function signedDigits(multiplier: bigint, width: number): Digit[] {
  const digits: Digit[] = [];
  for (let place = 0, rest = multiplier; place < width; place++, rest >>= 1n) {
    if ((rest & 1n) === 0n) continue;
    const negative = (rest & 2n) !== 0n && rest !== 3n && place < width - 1;
    digits.push({ place, negative });
    if (negative) rest += 1n;
  }
  return digits;
}

/** A balanced tree; where `negative`, it computes the negation of the sum. */
function sumOf(digits: readonly Digit[], factor: Operand, emitter: Emitter): { sum: Operand; negative: boolean } {
  if (digits.length === 1) {
    const [{ place, negative }] = digits;
    return { sum: place === 0 ? factor : emitter.binary('shl', factor, place), negative };
  }
  const half = digits.length >> 1;
  const [low, high] = [digits.slice(0, half), digits.slice(half)].map((part) => sumOf(part, factor, emitter));
  if (low.negative === high.negative) return { sum: emitter.binary('add', high.sum, low.sum), negative: low.negative };
  const [plus, minus] = low.negative ? [high, low] : [low, high];
  return { sum: emitter.binary('sub', plus.sum, minus.sum), negative: false };
}
