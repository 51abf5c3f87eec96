/* The logarithm to base two, on which log and pow stand. */
#pragma once
#include "tables.h"

/* log2(1 + z) / z as a Q1, for a small z whose magnitude is a Q0. */
static inline word log2_slope(word z, bool negative) { return polynomial(LOG2_SERIES, COUNT(LOG2_SERIES), z, !negative); }

/*
 * For a magnitude 2^k × m, a table gives a short r near 1/m, so that z = m × r - 1 is small and exact. The result is
 * k - log2(r) + log2(1 + z). It is summed in two words, because pow magnifies its error a thousandfold.
 */
static wide binary_logarithm(wide x) {
  enum { INTEGER_BITS = EXPONENT_BITS + 1, STEP_BITS = 5, Z_ZEROS = 4, EXCESS = INTEGER_BITS + Z_ZEROS - 1 };
  int step = ((x.significand >> (WORD_BITS - 2 - STEP_BITS) & ((2 << STEP_BITS) - 1)) + 1) >> 1;

  /* The 1 and the leading zeros of z fall off the top of the word. */
  word z = (x.significand >> 2) * LOG2_RECIPROCALS[step];
  bool negative = z >> (WORD_BITS - 1);
  if (negative) z = -z;
  pair tail = multiply_words(z, log2_slope(z >> Z_ZEROS, negative));
  tail = (pair){tail.high >> EXCESS, funnel(tail.high, tail.low, WORD_BITS - EXCESS)};

  pair head = {LOG2_STEPS_HIGH[step] + ((word)(x.exponent - 1) << (WORD_BITS - INTEGER_BITS)), LOG2_STEPS_LOW[step]};
  return from_signed_pair(add_pairs(head, negate_pair_if(negative, tail)), INTEGER_BITS);
}
