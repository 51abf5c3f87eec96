/* The sequence that glibc's rand gives, so that programs print the same: each word is the sum of those 3 and 31 back. */
#include <stdint.h>
#include <stdlib.h>

enum { LAG = 31, SHORT_LAG = 3, DISCARDED = 310, MULTIPLIER = 16807, MODULUS = 0x7fffffff };

static uint32_t history[LAG];
static uint8_t oldest;
static _Bool seeded;

static uint32_t advance(void) {
  uint8_t recent = oldest < SHORT_LAG ? oldest + LAG - SHORT_LAG : oldest - SHORT_LAG;
  uint32_t word = history[oldest] += history[recent];
  oldest = oldest == LAG - 1 ? 0 : oldest + 1;
  return word;
}

void srand(unsigned seed) {
  int32_t word = seed ? seed : 1;
  for (int i = 0; i < LAG; i++) {
    history[i] = word;
    /* 2^31 leaves 1 under the modulus, so folding the product takes the place of a division. */
    int64_t product = (int64_t)word * MULTIPLIER;
    int64_t folded = (product & MODULUS) + (product >> 31);
    word = folded < 0 ? folded + MODULUS : folded >= MODULUS ? folded - MODULUS : folded;
  }
  oldest = SHORT_LAG;
  seeded = 1;
  for (int i = 0; i < DISCARDED; i++) advance();
}

int rand(void) {
  if (!seeded) srand(1);
  return advance() >> 1;
}
