/* Signs, classes and order: all of it read from the bits. */
#include "real.h"

int NAME(__fpclassify)(real x) {
  word magnitude = magnitude_of(x);
  if (!is_finite(x)) return is_nan(x) ? FP_NAN : FP_INFINITE;
  return magnitude >= HIDDEN_BIT ? FP_NORMAL : magnitude ? FP_SUBNORMAL : FP_ZERO;
}

int NAME(__signbit)(real x) { return is_negative(x); }
int NAME(__isinf)(real x) { return !is_infinite(x) ? 0 : is_negative(x) ? -1 : 1; }
int NAME(__islessgreater)(real x, real y) { return (x < y) | (x > y); }

real NAME(fabs)(real x) { return from_bits(magnitude_of(x)); }
real NAME(copysign)(real x, real y) { return with_sign(magnitude_of(x), is_negative(y)); }

/* Orders numbers as unsigned integers are ordered, with -0 before +0. */
static inline word rank(real x) { return is_negative(x) ? ~bits_of(x) : bits_of(x) | TOP_BIT; }

real NAME(fmin)(real x, real y) { return is_nan(y) || (!is_nan(x) && rank(x) < rank(y)) ? x : y; }
real NAME(fmax)(real x, real y) { return is_nan(y) || (!is_nan(x) && rank(x) > rank(y)) ? x : y; }
real NAME(fdim)(real x, real y) { return x <= y ? 0 : x - y; }

real NAME(nextafter)(real x, real toward) {
  if (is_nan(x) || is_nan(toward)) return not_a_number();
  if (bits_of(x) == bits_of(toward)) return toward;
  if (magnitude_of(x) == 0) return with_sign(magnitude_of(toward) != 0, is_negative(toward));
  return from_bits(bits_of(x) + ((rank(x) < rank(toward)) == is_negative(x) ? (word)-1 : 1));
}
