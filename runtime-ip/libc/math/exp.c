/* Exponentials. An infinite argument needs no case of its own: it is one more that is out of range. */
#include "exponential.h"

real NAME(exp)(real x) { return is_nan(x) ? not_a_number() : narrow(exponential(widen(x))); }
real NAME(exp2)(real x) { return is_nan(x) ? not_a_number() : narrow(two_to_the_product(widen(x), POWER_OF_TWO(0))); }
real NAME(expm1)(real x) { return is_nan(x) ? not_a_number() : narrow(exponential_less_one(widen(x))); }
