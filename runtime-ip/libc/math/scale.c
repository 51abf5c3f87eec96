/* Taking a number apart into a fraction and a power of two, and putting it together. */
#include "wide.h"

/* Enough to carry any number out of range. */
#define LONGEST_SHIFT (4 * BIAS)

real NAME(ldexp)(real x, int n) {
  int shift = n > LONGEST_SHIFT ? LONGEST_SHIFT : n < -LONGEST_SHIFT ? -LONGEST_SHIFT : n;
  return is_finite(x) ? narrow(times_power_of_two(widen(x), shift)) : x;
}

real NAME(scalbn)(real x, int n) { return NAME(ldexp)(x, n); }

real NAME(frexp)(real x, int *exponent) {
  bool ordinary = is_finite(x) && magnitude_of(x) != 0;
  wide parts = widen(x);
  *exponent = ordinary ? parts.exponent : 0;
  return ordinary ? narrow((wide){parts.significand, 0, parts.negative}) : x;
}
