/* The inverse trigonometric functions: each is the angle of some point. */
#include "tables.h"

/*
 * The point is mirrored into the first eighth of a turn. Up to three rotations, which need only shifts, bring its slope
 * below 1/8, and there a series is short. Angles are summed as Q2.
 */
static real angle_of(wide y, wide x) {
  bool steep = is_smaller(x, y);
  wide run = absolute(steep ? y : x), rise = absolute(steep ? x : y);
  word across = run.significand >> 1, up = shift_right(rise.significand >> 1, run.exponent - rise.exponent);
  word turned = 0;
  for (int i = 1; i <= COUNT(ARCTANGENT_STEPS); i++) {
    if (up <= across >> i) continue;
    word lowered = up - (across >> i);
    across += up >> i;
    up = lowered;
    turned += ARCTANGENT_STEPS[i - 1];
  }
  /* A point that was not turned keeps its own exponents, and with them the precision of a tiny angle. */
  if (turned != 0) {
    run = from_near_one(across, 0, false);
    rise = from_fixed(up, 1, false);
  }
  wide slope = rise.significand == 0 ? rise : divide(rise, run);
  word series = polynomial(ARCTANGENT_SERIES, COUNT(ARCTANGENT_SERIES), to_fraction(multiply(slope, slope)), true);
  wide angle = multiply(slope, from_near_one(series, 0, false));

  if (steep || x.negative || turned != 0) {
    word pi = HALF_PI.significand, octant = turned + (to_fraction(angle) >> 2);
    word quadrant = steep ? (pi >> 1) - octant : octant;
    angle = from_fixed(x.negative ? pi - quadrant : quadrant, 2, false);
  }
  return narrow(y.negative ? negated(angle) : angle);
}

/* Puts infinity so far above the finite numbers that any of them, divided by it, rounds to zero. */
static inline wide coordinate(real x) { return times_power_of_two(widen(x), is_infinite(x) ? 2 * BIAS : 0); }

real NAME(atan2)(real y, real x) { return is_nan(x) || is_nan(y) ? not_a_number() : angle_of(coordinate(y), coordinate(x)); }
real NAME(atan)(real x) { return is_nan(x) ? not_a_number() : angle_of(widen(x), POWER_OF_TWO(0)); }

/* The other coordinate of a point on the unit circle. */
static wide complement(wide x) { return square_root(multiply(add(POWER_OF_TWO(0), negated(x)), add(POWER_OF_TWO(0), x))); }

real NAME(asin)(real x) { return magnitude_of(x) > ONE_BITS ? not_a_number() : angle_of(widen(x), complement(widen(x))); }
real NAME(acos)(real x) { return magnitude_of(x) > ONE_BITS ? not_a_number() : angle_of(complement(widen(x)), widen(x)); }
