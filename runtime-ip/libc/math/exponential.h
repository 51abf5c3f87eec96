/* Powers of two, on which exp, pow and the hyperbolic functions stand. */
#pragma once
#include "tables.h"

/* 2^(a × b). The product is exact. Its integer part is the exponent, five more bits pick a table entry, a series does the rest. */
static wide two_to_the_product(wide a, wide b) {
  enum { INTEGER_BITS = EXPONENT_BITS + 2, STEP_BITS = 5 };
  bool negative = a.negative != b.negative;
  int shift = INTEGER_BITS - 1 - (a.exponent + b.exponent);
  if (shift < 0) return POWER_OF_TWO(negative ? -2 * BIAS : 2 * BIAS);

  pair product = multiply_words(a.significand, b.significand);
  word aligned = funnel(product.high, product.low, INTEGER_BITS - 1);
  int whole = product.high >> (WORD_BITS - INTEGER_BITS + 1);
  pair power = {0, 0};
  if (shift < WORD_BITS) power = (pair){(word)whole >> shift, aligned >> shift | (word)whole << 1 << (WORD_BITS - 1 - shift)};
  else power.low = shift_right(whole, shift - WORD_BITS);
  power = negate_pair_if(negative, power);

  word rest = power.low & (word)-1 >> STEP_BITS;
  word step = EXP2_STEPS[power.low >> (WORD_BITS - STEP_BITS)];
  word growth = scale(polynomial(EXP2_SERIES, COUNT(EXP2_SERIES), rest, false), rest);
  return (wide){step + scale(step, growth), (int16_t)power.high + 1, false};
}

static inline wide exponential(wide x) { return two_to_the_product(x, LOG2_E); }

/* Below 1/8 the subtraction would cancel too many bits, and a series serves instead. */
static wide exponential_less_one(wide x) {
  if (x.exponent > -3) return add(exponential(x), negated(POWER_OF_TWO(0)));
  return multiply(x, from_near_one(polynomial(EXPM1_SERIES, COUNT(EXPM1_SERIES), to_fraction(x), x.negative), 0, false));
}
