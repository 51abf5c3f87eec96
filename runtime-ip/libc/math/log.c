/* Logarithms: each is a multiple of the one to base two. */
#include "logarithm.h"

static inline real logarithm(real x, wide log_of_two) {
  if (magnitude_of(x) == 0) return with_sign(INFINITY_BITS, true);
  if (is_nan(x) || is_negative(x)) return not_a_number();
  return is_infinite(x) ? x : narrow(multiply(binary_logarithm(widen(x)), log_of_two));
}

real NAME(log)(real x) { return logarithm(x, LN_2); }
real NAME(log2)(real x) { return logarithm(x, POWER_OF_TWO(0)); }
real NAME(log10)(real x) { return logarithm(x, LOG10_2); }

/* From 1/64 on, a word holds 1 + x with all the bits that matter. */
real NAME(log1p)(real x) {
  if (bits_of(x) == (TOP_BIT | ONE_BITS)) return with_sign(INFINITY_BITS, true);
  if (is_nan(x) || bits_of(x) > (TOP_BIT | ONE_BITS)) return not_a_number();
  if (is_infinite(x)) return x;
  wide z = widen(x);
  wide binary = z.exponent > -6 ? binary_logarithm(add(z, POWER_OF_TWO(0)))
                                : multiply(z, from_near_one(log2_slope(to_fraction(z), z.negative), 0, false));
  return narrow(multiply(binary, LN_2));
}
