/*
 * gcc's bit-counting built-ins, as loop-free logic. Counting the zeros of 0, which gcc leaves undefined, gives the
 * width of the type.
 */
#include <stdint.h>

/* A binary search: each step decides one bit of the count, and halves the width that the next one looks at. */
int __builtin_clz(unsigned x) {
  int by16 = x >> 16 == 0;
  uint16_t half = by16 ? x : x >> 16;
  int by8 = half >> 8 == 0;
  uint8_t byte = by8 ? half : half >> 8;
  int by4 = byte >> 4 == 0;
  uint8_t nibble = by4 ? byte & 15 : byte >> 4;
  int rest = nibble & 8 ? 0 : nibble & 4 ? 1 : nibble & 2 ? 2 : 3;
  return x == 0 ? 32 : by16 << 4 | by8 << 3 | by4 << 2 | rest;
}

int __builtin_ctz(unsigned x) {
  int by16 = (uint16_t)x == 0;
  uint16_t half = by16 ? x >> 16 : x;
  int by8 = (uint8_t)half == 0;
  uint8_t byte = by8 ? half >> 8 : half;
  int by4 = (byte & 15) == 0;
  uint8_t nibble = by4 ? byte >> 4 : byte & 15;
  int rest = nibble & 1 ? 0 : nibble & 2 ? 1 : nibble & 4 ? 2 : 3;
  return x == 0 ? 32 : by16 << 4 | by8 << 3 | by4 << 2 | rest;
}

/* A tree of adders, with no multiplication at the end. */
int __builtin_popcount(unsigned x) {
  x = (x & 0x55555555) + (x >> 1 & 0x55555555);
  x = (x & 0x33333333) + (x >> 2 & 0x33333333);
  x = (x & 0x07070707) + (x >> 4 & 0x07070707);
  return ((x & 15) + (x >> 8 & 15)) + ((x >> 16 & 15) + (x >> 24 & 15));
}

int __builtin_parity(unsigned x) {
  x ^= x >> 16;
  x ^= x >> 8;
  x ^= x >> 4;
  x ^= x >> 2;
  return (x ^ x >> 1) & 1;
}

int __builtin_clrsb(int x) { return __builtin_clz(x ^ x >> 31) - 1; }
int __builtin_ffs(int x) { return x ? __builtin_ctz(x) + 1 : 0; }
int ffs(int x) { return __builtin_ffs(x); }

int __builtin_clzl(unsigned long x) { return __builtin_clz(x); }
int __builtin_ctzl(unsigned long x) { return __builtin_ctz(x); }
int __builtin_popcountl(unsigned long x) { return __builtin_popcount(x); }
int __builtin_parityl(unsigned long x) { return __builtin_parity(x); }
int __builtin_clrsbl(long x) { return __builtin_clrsb(x); }
int __builtin_ffsl(long x) { return __builtin_ffs(x); }

int __builtin_clzll(unsigned long long x) {
  uint32_t high = x >> 32, low = x;
  return __builtin_clz(high ? high : low) + (high ? 0 : 32);
}

int __builtin_ctzll(unsigned long long x) {
  uint32_t high = x >> 32, low = x;
  return __builtin_ctz(low ? low : high) + (low ? 0 : 32);
}

int __builtin_popcountll(unsigned long long x) { return __builtin_popcount(x) + __builtin_popcount(x >> 32); }
int __builtin_parityll(unsigned long long x) { return __builtin_parity(x ^ x >> 32); }
int __builtin_clrsbll(long long x) { return __builtin_clzll(x ^ x >> 63) - 1; }
int __builtin_ffsll(long long x) { return x ? __builtin_ctzll(x) + 1 : 0; }

uint16_t __builtin_bswap16(uint16_t x) { return x << 8 | x >> 8; }
uint32_t __builtin_bswap32(uint32_t x) { return x << 24 | (x & 0xff00) << 8 | (x >> 8 & 0xff00) | x >> 24; }
uint64_t __builtin_bswap64(uint64_t x) { return (uint64_t)__builtin_bswap32(x) << 32 | __builtin_bswap32(x >> 32); }
