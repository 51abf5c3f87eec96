/* Hyperbolic functions, each from one exponential and one division, in forms that cancel nothing. */
#include "exponential.h"

static inline real signed_like(real x, wide magnitude) { return narrow(is_negative(x) ? negated(magnitude) : magnitude); }

real NAME(sinh)(real x) {
  wide e = exponential_less_one(absolute(widen(x)));
  wide twice = add(e, divide(e, add(e, POWER_OF_TWO(0))));
  return is_nan(x) ? not_a_number() : signed_like(x, times_power_of_two(twice, -1));
}

real NAME(cosh)(real x) {
  wide e = exponential(absolute(widen(x)));
  return is_nan(x) ? not_a_number() : narrow(times_power_of_two(add(e, divide(POWER_OF_TWO(0), e)), -1));
}

real NAME(tanh)(real x) {
  wide e = exponential_less_one(times_power_of_two(absolute(widen(x)), 1));
  return is_nan(x) ? not_a_number() : signed_like(x, divide(e, add(e, POWER_OF_TWO(1))));
}
