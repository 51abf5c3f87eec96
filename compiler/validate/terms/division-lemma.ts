/**
 * Division by a constant d as multiplication, which is beyond the solver at 32 bits. Let m = ⌈2^s / d⌉ and
 * e = m·d − 2^s. Then m·x / 2^s = x/d + e·x / (d·2^s), so where e·x < 2^s the error is below 1/d, and cannot carry
 * x/d to the next integer: ⌊m·x / 2^s⌋ = ⌊x/d⌋.
 */
import { bitLength, signed } from '../../support/bits.js';
import type { Algebra } from './algebra.js';
import { isNegative } from './comparisons.js';
import { LinearForm } from './linear-form.js';
import { negatedIf } from './operators.js';
import { quotient } from './products.js';
import { signedForm } from './sums.js';
import type { Term } from './term.js';

export interface Division {
  readonly operator: 'udiv' | 'urem' | 'sdiv' | 'srem';
  readonly dividend: Term;
  readonly divisor: bigint;
  readonly width: number;
}

export function isDivision(operator: string): operator is Division['operator'] {
  return /^[us](div|rem)$/.test(operator);
}

/** Terms that equal the division's result. A signed one works on magnitudes. */
export function* equivalentsOf(algebra: Algebra, { operator, dividend, divisor, width }: Division): Generator<Term> {
  if (divisor === 0n) return;
  const { table, logic } = algebra;
  const isSigned = operator.startsWith('s');
  const by = isSigned ? signed(divisor, width) : divisor;
  const negative = isSigned ? isNegative(algebra, signedForm(algebra, dividend, width)) : table.zero;
  const magnitude = negatedIf(algebra, negative, dividend, width);
  const size = by < 0n ? -by : by;
  for (const whole of quotients(algebra, magnitude, size)) {
    if (operator.endsWith('div')) yield negatedIf(algebra, by < 0n ? logic.not(negative) : negative, whole, width);
    else yield negatedIf(algebra, negative, algebra.wrap(LinearForm.of(magnitude).add(whole, -size), width), width);
  }
}

function* quotients(algebra: Algebra, dividend: Term, divisor: bigint): Generator<Term> {
  yield quotient(algebra, dividend, algebra.table.constant(divisor));
  for (let shift = 1; shift <= 128; shift++) {
    const scale = 1n << BigInt(shift);
    const multiplier = (scale + divisor - 1n) / divisor;
    if ((multiplier * divisor - scale) * dividend.greatest >= scale) continue;
    yield algebra.high(
      algebra.wrap(LinearForm.of(dividend, multiplier), dividend.width + bitLength(multiplier)),
      shift,
    );
  }
}
