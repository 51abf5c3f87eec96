/* A narrowed value extended with the wrong sign; shifts by a variable or by the full width; 64-bit constants. */
#include "show.h"

volatile uint64_t inputs[] = {0, 1, 0x7f, 0x80, 0xff, 0x8000, 0xffff7fff, 0x80000000, 0x7fffffffffffffff,
                              0x8000000000000000, 0xfedcba9876543210, -1ull};
volatile int counts[] = {0, 1, 7, 8, 15, 16, 31, 32, 33, 63};

#define THROUGH(narrow) \
  SHOW((int64_t)(narrow)x), SHOW((uint32_t)(narrow)x), SHOW((narrow)(x + 1) >> 3), SHOW((narrow)x < (narrow)y)

struct fields { int one : 1, seven : 7; unsigned nine : 9; long long forty : 40; };

static APART int8_t narrow_result(int x) { return x; }
static APART int64_t narrow_parameters(int8_t a, uint8_t b, int16_t c, uint16_t d) { return a * b + (int64_t)c * d; }

static void extend(uint64_t x, uint64_t y) {
  THROUGH(int8_t);
  THROUGH(uint8_t);
  THROUGH(int16_t);
  THROUGH(uint16_t);
  THROUGH(int32_t);
  SHOW((uint16_t)(int8_t)x), SHOW((int16_t)(uint8_t)x), SHOW((int64_t)(uint32_t)(int16_t)x), SHOW((_Bool)x);
  SHOW(x & 1 ? (int8_t)y : (uint8_t)y), SHOW(x & 1 ? (int8_t)y : (uint32_t)y), SHOW(~(uint8_t)x), SHOW(-(uint16_t)x);
  SHOW((int8_t)x == (uint8_t)x), SHOW((int32_t)x < (uint32_t)y), SHOW((int32_t)x < (int64_t)(uint32_t)y);
  SHOW((int8_t)x / 4), SHOW((int16_t)x % 8), SHOW((int8_t)x / 3), SHOW((int64_t)(int32_t)x * (uint32_t)y);
  SHOW(narrow_result(x)), SHOW(narrow_parameters(x, x, y, y));
  struct fields f = {x, x, y, x};
  SHOW(f.one), SHOW(f.seven), SHOW(f.nine - 512), SHOW(f.forty), SHOW(f.seven >>= 1), SHOW(++f.nine);
}

static void constants(uint64_t x) {
  SHOW(x + 0x100000000), SHOW(x & 0xffffffff00000000), SHOW(x ^ 0x80000000), SHOW(x | -0x80000000ll);
  SHOW(x * 0x100000001), SHOW(x == 0x8000000000000000), SHOW((int64_t)x < -2147483648), SHOW(x > 0xffffffff);
  SHOW(x & ~0x7fu), SHOW(x & ~0x7f), SHOW((int64_t)x / 0x100000000), SHOW(x - 9007199254740993);
  switch (x) {
  case 0x80000000: SHOW(1); break;
  case 0x8000000000000000: SHOW(2); break;
  case -1: SHOW(3); break;
  case 0x100000000: SHOW(4);
  }
}

static void shift(uint64_t x, int n) {
  SHOW(x << n), SHOW(x >> n), SHOW((int64_t)x >> n), SHOW(x << n | x >> (-n & 63)), SHOW(x << (63 - n) << 1);
  SHOW((uint32_t)((uint64_t)(uint32_t)x << n)), SHOW((uint32_t)x >> 16 >> 16), SHOW((int32_t)x >> 31 >> 1);
  if (n >= 32) return;
  SHOW((uint32_t)x << n), SHOW((int32_t)x >> n), SHOW((uint8_t)((uint8_t)x << n)), SHOW((int8_t)x >> n);
  SHOW((uint16_t)x >> n), SHOW(n ? (uint32_t)x >> (32 - n) : 0), SHOW(1u << n), SHOW((uint32_t)x >> (uint64_t)n);
  int8_t narrow = x;
  SHOW(narrow >>= n), SHOW((uint8_t)x >> 8), SHOW((int16_t)x >> 16);
}

int main(void) {
  for (int i = 0; i < COUNT(inputs); i++) {
    extend(inputs[i], inputs[COUNT(inputs) - 1 - i]);
    constants(inputs[i]);
  }
  for (int i = COUNT(inputs) - 3; i < COUNT(inputs); i++)
    for (int j = 0; j < COUNT(counts); j++) shift(inputs[i], counts[j]);
  return 0;
}
