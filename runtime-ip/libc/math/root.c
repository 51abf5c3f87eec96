/* Square roots. */
#include "wide.h"

real NAME(sqrt)(real x) { return NAME(__builtin_sqrt)(x); }

real NAME(hypot)(real x, real y) {
  if (is_infinite(x) || is_infinite(y)) return from_bits(INFINITY_BITS);
  if (is_nan(x) || is_nan(y)) return not_a_number();
  wide a = widen(x), b = widen(y);
  return narrow(square_root(add(multiply(a, a), multiply(b, b))));
}
