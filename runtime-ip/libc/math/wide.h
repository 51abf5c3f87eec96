/*
 * The approximate functions compute in integers, with a whole word for the significand: 8 bits more than a float has,
 * 11 more than a double. They round once, at the end. That needs no floating-point unit, and no special care to be
 * accurate. "Qi" below is a fixed-point word with i bits before the point.
 */
#pragma once
#include "real.h"

/* ±significand × 2^exponent, where the significand is a Q0 of at least one half, or else zero. */
typedef struct {
  word significand;
  int16_t exponent;
  bool negative;
} wide;

/* An integer of two words. */
typedef struct {
  word high, low;
} pair;

/* Far below any other exponent, yet a sum of two still fits. */
#define ZERO_EXPONENT (-8192)

#define POWER_OF_TWO(n) ((wide){TOP_BIT, (n) + 1, false})

static inline word shift_right(word x, int count) { return count < WORD_BITS ? x >> count : 0; }

/* The word that begins `count` bits into the pair; `count` is less than a word. */
static inline word funnel(word high, word low, int count) { return high << count | low >> 1 >> (WORD_BITS - 1 - count); }

static inline pair multiply_words(word a, word b) {
#ifdef SINGLE_PRECISION
  uint64_t product = (uint64_t)a * b;
  return (pair){product >> 32, product};
#else
  uint32_t a1 = a >> 32, a0 = a, b1 = b >> 32, b0 = b;
  word low = (word)a0 * b0;
  word cross = (word)a1 * b0 + (low >> 32);
  word middle = (word)a0 * b1 + (uint32_t)cross;
  return (pair){(word)a1 * b1 + (cross >> 32) + (middle >> 32), middle << 32 | (uint32_t)low};
#endif
}

/* Scales `a`, in any format, by the Q0 `b`. */
static inline word scale(word a, word b) { return multiply_words(a, b).high; }

static inline pair add_pairs(pair a, pair b) {
  word low = a.low + b.low;
  return (pair){a.high + b.high + (low < a.low), low};
}

static inline pair negate_pair_if(bool negative, pair a) { return negative ? (pair){~a.high + (a.low == 0), -a.low} : a; }

/* The sum of coefficients[i] × (±x)^i, for a Q0 x, by Horner's rule. No partial sum may be negative. */
static word polynomial(const word *coefficients, int count, word x, bool negative) {
  word sum = coefficients[count - 1];
  for (int i = count - 2; i >= 0; i--) {
    pair term = multiply_words(sum, x);
    word rounded = term.high + (term.low >> (WORD_BITS - 1));
    sum = negative ? coefficients[i] - rounded : coefficients[i] + rounded;
  }
  return sum;
}

/* From a fixed-point word with the given number of bits before its point. */
static inline wide from_fixed(word x, int integer_bits, bool negative) {
  if (x == 0) return (wide){0, ZERO_EXPONENT, negative};
  int zeros = leading_zeros(x);
  return (wide){x << zeros, integer_bits - zeros, negative};
}

/* From a fixed-point pair in two's complement. */
static inline wide from_signed_pair(pair x, int integer_bits) {
  bool negative = x.high >> (WORD_BITS - 1);
  x = negate_pair_if(negative, x);
  if (x.high == 0) {
    x = (pair){x.low, 0};
    integer_bits -= WORD_BITS;
  }
  if (x.high == 0) return (wide){0, ZERO_EXPONENT, false};
  int zeros = leading_zeros(x.high);
  return (wide){funnel(x.high, x.low, zeros), integer_bits - zeros, negative};
}

/* The magnitude, which must be less than 1, as a Q0. */
static inline word to_fraction(wide x) { return shift_right(x.significand, -x.exponent); }

/* Infinity comes out as the power of two after the greatest number. */
static inline wide widen(real x) {
  word magnitude = magnitude_of(x);
  bool normal = magnitude >= HIDDEN_BIT;
  word significand = (magnitude & (HIDDEN_BIT - 1)) | (normal ? HIDDEN_BIT : 0);
  return from_fixed(significand, (normal ? exponent_of(x) : 1 - BIAS) + 1 + EXPONENT_BITS, is_negative(x));
}

/* Rounds to nearest even. A carry out of the fraction runs on into the exponent, as it should. */
static inline real narrow(wide x) {
  int below = x.exponent + BIAS - 2;
  if (below >= 2 * BIAS) return with_sign(INFINITY_BITS, x.negative);
  int dropped = EXPONENT_BITS + (below < 0 ? -below : 0);
  if (dropped > WORD_BITS) return with_sign(0, x.negative);
  word halves = x.significand >> (dropped - 1);
  bool inexact = (x.significand & ~((word)-1 << (dropped - 1))) != 0;
  bool up = (halves & 1) && (inexact || (halves & 2));
  return with_sign(((word)(below < 0 ? 0 : below) << FRACTION_BITS) + (halves >> 1) + up, x.negative);
}

static inline wide negated(wide x) { return (wide){x.significand, x.exponent, !x.negative}; }
static inline wide absolute(wide x) { return (wide){x.significand, x.exponent, false}; }
static inline wide times_power_of_two(wide x, int n) { return (wide){x.significand, x.exponent + n, x.negative}; }

static inline bool is_smaller(wide a, wide b) {
  return a.exponent != b.exponent ? a.exponent < b.exponent : a.significand < b.significand;
}

/* From a Q1 between one half and 2, which needs a shift of one place at most. */
static inline wide from_near_one(word x, int exponent, bool negative) {
  return x & TOP_BIT ? (wide){x, exponent + 1, negative} : (wide){x << 1, exponent, negative};
}

static inline wide multiply(wide a, wide b) {
  return from_near_one(scale(a.significand, b.significand), a.exponent + b.exponent - 1, a.negative != b.negative);
}

static inline wide add(wide a, wide b) {
  bool swap = is_smaller(a, b);
  wide large = swap ? b : a, small = swap ? a : b;
  word first = large.significand >> 1, second = shift_right(small.significand >> 1, large.exponent - small.exponent);
  return from_fixed(a.negative == b.negative ? first + second : first - second, large.exponent + 1, large.negative);
}

/* One bit of the quotient a step. The divisor must not be zero. */
static wide divide(wide a, wide b) {
  word remainder = a.significand >> 1, divisor = b.significand >> 1, quotient = 0;
  for (int i = 0; i < WORD_BITS; i++) {
    bool fits = remainder >= divisor;
    remainder = (fits ? remainder - divisor : remainder) << 1;
    quotient = quotient << 1 | fits;
  }
  return from_near_one(quotient, a.exponent - b.exponent, a.negative != b.negative);
}

/* Of the magnitude, one bit a step. The last three bits stay zero, so that the remainder fits in a word. */
static wide square_root(wide x) {
  bool odd = x.exponent & 1;
  word rest = x.significand >> odd, remainder = 0, root = 0;
  for (int i = 0; i < WORD_BITS - 3; i++, rest <<= 2) {
    remainder = remainder << 2 | rest >> (WORD_BITS - 2);
    word trial = root << 2 | 1;
    bool fits = remainder >= trial;
    if (fits) remainder -= trial;
    root = root << 1 | fits;
  }
  return (wide){root << 3, (x.exponent + odd) >> 1, false};
}
