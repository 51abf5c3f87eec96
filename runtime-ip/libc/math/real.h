/*
 * Each file of this directory is written once for both precisions. By itself it defines the functions on double; its
 * namesake in single/ includes it again for float. `word` is the unsigned integer as wide as the `real`.
 */
#pragma once
#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#ifdef SINGLE_PRECISION
typedef float real;
typedef uint32_t word;
#define NAME(name) name##f
#define WORD_BITS 32
#define FRACTION_BITS 23
#define leading_zeros __builtin_clz
#else
typedef double real;
typedef uint64_t word;
#define NAME(name) name
#define WORD_BITS 64
#define FRACTION_BITS 52
#define leading_zeros __builtin_clzll
#endif

#define EXPONENT_BITS (WORD_BITS - 1 - FRACTION_BITS)
#define BIAS ((1 << (EXPONENT_BITS - 1)) - 1)
#define TOP_BIT ((word)1 << (WORD_BITS - 1))
#define HIDDEN_BIT ((word)1 << FRACTION_BITS)
#define ONE_BITS ((word)BIAS << FRACTION_BITS)
#define INFINITY_BITS (TOP_BIT - HIDDEN_BIT)

typedef union {
  real value;
  word bits;
} encoding;

static inline word bits_of(real x) { return (encoding){.value = x}.bits; }
static inline real from_bits(word bits) { return (encoding){.bits = bits}.value; }

/* Magnitudes are ordered as their bits are, so comparing them needs no floating-point unit. */
static inline word magnitude_of(real x) { return bits_of(x) & ~TOP_BIT; }
static inline bool is_negative(real x) { return bits_of(x) >> (WORD_BITS - 1); }
static inline bool is_nan(real x) { return magnitude_of(x) > INFINITY_BITS; }
static inline bool is_infinite(real x) { return magnitude_of(x) == INFINITY_BITS; }
static inline bool is_finite(real x) { return magnitude_of(x) < INFINITY_BITS; }
static inline int exponent_of(real x) { return (int)(magnitude_of(x) >> FRACTION_BITS) - BIAS; }

static inline real with_sign(word magnitude, bool negative) { return from_bits(magnitude | (negative ? TOP_BIT : 0)); }
static inline real not_a_number(void) { return from_bits(INFINITY_BITS | HIDDEN_BIT >> 1); }

/* The bit of a number's encoding that is worth 1. Its exponent must lie between 0 and FRACTION_BITS. */
static inline word unit_bit(real x) { return HIDDEN_BIT >> exponent_of(x); }
