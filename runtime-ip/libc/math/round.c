/* Rounding to integers: add to the encoding what should carry into the units, and clear the bits below them. */
#include "real.h"

typedef enum { TOWARD_ZERO, AWAY_FROM_ZERO, HALF_AWAY, HALF_TO_EVEN } direction;

static inline real round_to_integer(real x, direction how) {
  word magnitude = magnitude_of(x);
  if (exponent_of(x) >= FRACTION_BITS) return x;
  if (exponent_of(x) < 0) {
    word half = ONE_BITS - HIDDEN_BIT;
    word least = how == AWAY_FROM_ZERO ? 1 : how == HALF_AWAY ? half : half + 1;
    return with_sign(how != TOWARD_ZERO && magnitude >= least ? ONE_BITS : 0, is_negative(x));
  }
  word unit = unit_bit(x), fraction = (HIDDEN_BIT - 1) >> exponent_of(x);
  bool tie_goes_up = how == HALF_AWAY || (magnitude & unit);
  word nudge = how == TOWARD_ZERO ? 0 : how == AWAY_FROM_ZERO ? fraction : tie_goes_up ? unit >> 1 : fraction >> 1;
  return with_sign((magnitude + nudge) & ~fraction, is_negative(x));
}

real NAME(trunc)(real x) { return round_to_integer(x, TOWARD_ZERO); }
real NAME(floor)(real x) { return round_to_integer(x, is_negative(x) ? AWAY_FROM_ZERO : TOWARD_ZERO); }
real NAME(ceil)(real x) { return round_to_integer(x, is_negative(x) ? TOWARD_ZERO : AWAY_FROM_ZERO); }
real NAME(round)(real x) { return round_to_integer(x, HALF_AWAY); }
real NAME(rint)(real x) { return round_to_integer(x, HALF_TO_EVEN); }
real NAME(nearbyint)(real x) { return NAME(rint)(x); }

long NAME(lround)(real x) { return (long)NAME(round)(x); }
long NAME(lrint)(real x) { return (long)NAME(rint)(x); }
long long NAME(llround)(real x) { return (long long)NAME(round)(x); }
long long NAME(llrint)(real x) { return (long long)NAME(rint)(x); }

real NAME(modf)(real x, real *integer) {
  real whole = *integer = NAME(trunc)(x);
  return with_sign(is_infinite(x) ? 0 : magnitude_of(x - whole), is_negative(x));
}
