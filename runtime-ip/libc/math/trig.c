/* Sine, cosine and tangent. The argument is reduced exactly, however large it is, in the manner of Payne and Hanek. */
#include "tables.h"

/* So many quarter turns, and an angle of at most an eighth of a turn either way. */
typedef struct {
  int quadrant;
  wide angle;
} reduced;

/* Of 1/2π, the bits before a three-word window give whole turns only, and those after it are too small to matter. */
static reduced reduce(wide x) {
  if (x.exponent < 0) return (reduced){0, x};
  int first = (unsigned)x.exponent / WORD_BITS, offset = (unsigned)x.exponent % WORD_BITS;
  pair turns = {0, 0};
  word carry = 0, after = TURNS_PER_RADIAN[first + 3];
  for (int i = 2; i >= 0; i--) {
    word digit = TURNS_PER_RADIAN[first + i];
    pair product = add_pairs(multiply_words(x.significand, funnel(digit, after, offset)), (pair){0, carry});
    turns = (pair){product.low, turns.high};
    carry = product.high;
    after = digit;
  }
  int quadrant = ((turns.high >> (WORD_BITS - 3)) + 1) >> 1;
  wide quarters = from_signed_pair((pair){funnel(turns.high, turns.low, 2), turns.low << 2}, 0);
  wide angle = multiply(quarters, HALF_PI);
  return x.negative ? (reduced){-quadrant, negated(angle)} : (reduced){quadrant, angle};
}

static wide sine(int quadrant, wide angle) {
  enum { TERMS = COUNT(SINE_COSINE_SERIES) / 2 };
  bool is_cosine = quadrant & 1;
  word series = polynomial(SINE_COSINE_SERIES + (is_cosine ? TERMS : 0), TERMS, to_fraction(multiply(angle, angle)), true);
  wide value = from_near_one(series, 0, quadrant & 2);
  return is_cosine ? value : multiply(value, angle);
}

static real shifted_sine(real x, int quarter_turns) {
  if (!is_finite(x)) return not_a_number();
  reduced r = reduce(widen(x));
  return narrow(sine(r.quadrant + quarter_turns, r.angle));
}

real NAME(sin)(real x) { return shifted_sine(x, 0); }
real NAME(cos)(real x) { return shifted_sine(x, 1); }

real NAME(tan)(real x) {
  if (!is_finite(x)) return not_a_number();
  reduced r = reduce(widen(x));
  return narrow(divide(sine(r.quadrant, r.angle), sine(r.quadrant + 1, r.angle)));
}
