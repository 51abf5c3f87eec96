/* Exact remainders, by long division: one step for each bit of the quotient. */
#include "wide.h"

static real remainder_of(real x, real y, bool to_nearest) {
  if (!is_finite(x) || is_nan(y) || magnitude_of(y) == 0) return not_a_number();
  wide dividend = widen(x), divisor = widen(y);
  int steps = dividend.exponent - divisor.exponent + 1;
  if (steps < 0 || is_infinite(y)) return x;

  /* Each step ends by doubling, so the remainder comes out twice as large: ready to be held against half the divisor. */
  word twice = dividend.significand >> 2, modulus = divisor.significand >> 2;
  bool odd = false;
  for (; steps > 0; steps--) {
    odd = twice >= modulus;
    twice = (odd ? twice - modulus : twice) << 1;
  }
  bool overshoot = to_nearest && twice + odd > modulus;
  return narrow(from_fixed(overshoot ? 2 * modulus - twice : twice, divisor.exponent + 1, dividend.negative != overshoot));
}

real NAME(fmod)(real x, real y) { return remainder_of(x, y, false); }
real NAME(remainder)(real x, real y) { return remainder_of(x, y, true); }
