/* Powers, as 2^(y × log2 |x|). */
#include "exponential.h"
#include "logarithm.h"

real NAME(pow)(real x, real y) {
  if (magnitude_of(y) == 0 || bits_of(x) == ONE_BITS) return from_bits(ONE_BITS);
  if (is_nan(x) || is_nan(y)) return not_a_number();

  bool has_unit_bit = exponent_of(y) >= 0 && exponent_of(y) <= FRACTION_BITS;
  bool is_integer = has_unit_bit ? (bits_of(y) & (unit_bit(y) - 1)) == 0 : exponent_of(y) > 0;
  bool negative = is_negative(x) && is_integer && has_unit_bit && (bits_of(y) & unit_bit(y));
  if (magnitude_of(x) == 0 || is_infinite(x)) return with_sign(is_infinite(x) != is_negative(y) ? INFINITY_BITS : 0, negative);
  if (is_negative(x) && !is_integer) return not_a_number();

  wide result = two_to_the_product(widen(y), binary_logarithm(widen(x)));
  result.negative = negative;
  return narrow(result);
}

/* Whole powers of 8 are taken out first, so that the logarithm is small and its error is not magnified. */
real NAME(cbrt)(real x) {
  if (magnitude_of(x) == 0 || !is_finite(x)) return x;
  wide cube = widen(x);
  int eights = cube.exponent / 3;
  wide root = two_to_the_product(ONE_THIRD, binary_logarithm(times_power_of_two(cube, -3 * eights)));
  return narrow((wide){root.significand, root.exponent + eights, cube.negative});
}
