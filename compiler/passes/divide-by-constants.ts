/**
 * Division by a constant becomes multiplication by its rounded-up reciprocal (Granlund and Montgomery), which takes
 * a cycle or two where a divider takes many. Hardware has any width, so the product is simply made wide enough and
 * needs no fix-up. A signed division works on magnitudes, and a remainder is what the quotient leaves.
 *
 *     %q: i8 = udiv %x, 10         ⟹         %p: i16 = mul (zext %x), 205
 *                                            %q: i8 = trunc (lshr %p, 11)
 */
import type { Emitter } from '../ir/emitter.js';
import type { Compute } from '../ir/instruction.js';
import { constant, type Operand } from '../ir/operand.js';
import { bitLength, isPowerOfTwo, ones, signed, trailingZeros } from '../support/bits.js';
import type { Goals } from '../support/goals.js';
import { expandOperations } from './expand-operations.js';
import { withValuesNumbered } from './number-values.js';
import type { FunctionPass } from './pass.js';

export const divideByConstants: FunctionPass = {
  scope: 'function',
  name: 'divide-by-constants',
  run(fn, program, goals) {
    const expanded = expandOperations(fn, (compute, emitter) =>
      compute.result.width <= widestFor(goals) ? expandDivision(compute, emitter) : undefined,
    );
    // `x / 10` and `x % 10` now share their product.
    return { fn: expanded === fn ? fn : withValuesNumbered(expanded, program) };
  },
};

/** Beyond this width the multiplier is larger than the time saved is worth; iCE40 builds it from logic. */
function widestFor({ target, optimization }: Goals): number {
  return (target === 'ice40' ? 16 : 64) / (optimization === 's' ? 2 : 1);
}

function expandDivision({ operator, args }: Compute, emitter: Emitter): Operand | undefined {
  const isSigned = operator === 'sdiv' || operator === 'srem';
  if (!isSigned && operator !== 'udiv' && operator !== 'urem') return undefined;
  const [dividend, divisor] = args;
  if (divisor.kind !== 'constant' || divisor.value === 0n) return undefined;
  const divide = (magnitude: Operand, by: bigint): Operand => {
    const whole = quotient(magnitude, by, emitter);
    return operator.endsWith('div') ? whole : emitter.binary('sub', magnitude, emitter.binary('mul', whole, by));
  };
  if (!isSigned) return divide(dividend, divisor.value);

  const negated = (operand: Operand): Operand => emitter.binary('sub', constant(0, operand.width), operand);
  const by = signed(divisor.value, divisor.width);
  const isNegative = emitter.binary('slt', dividend, 0);
  const result = divide(emitter.select(isNegative, negated(dividend), dividend), by < 0n ? -by : by);
  return operator === 'sdiv' && by < 0n
    ? emitter.select(isNegative, result, negated(result))
    : emitter.select(isNegative, negated(result), result);
}

function quotient(dividend: Operand, divisor: bigint, emitter: Emitter): Operand {
  if (isPowerOfTwo(divisor)) return emitter.binary('lshr', dividend, trailingZeros(divisor));
  const { multiplier, shift } = reciprocalOf(divisor, ones(dividend.width));
  const product = emitter.binary('mul', emitter.resize(dividend, dividend.width + bitLength(multiplier)), multiplier);
  return emitter.slice(product, shift, dividend.width);
}

/** The smallest whose rounding error, times the greatest dividend, stays below one step of the result. */
function reciprocalOf(divisor: bigint, greatest: bigint): { multiplier: bigint; shift: number } {
  for (let shift = 1; ; shift++) {
    const scale = 1n << BigInt(shift);
    const multiplier = (scale + divisor - 1n) / divisor;
    if ((multiplier * divisor - scale) * greatest < scale) return { multiplier, shift };
  }
}
