/* Parsing, magnitudes, quotients, rand and the bit-counting built-ins. */
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

static const char texts[][24] = {
  "", " \t-12x", "+077", "0x", "0X1fg", "-", "zZ", "2147483647", "2147483648", "-2147483648", "-2147483649", "4294967295",
  "4294967296", "-4294967296", "9223372036854775808", "-9223372036854775808", "18446744073709551615", "18446744073709551616",
};
static const int bases[] = {0, 2, 8, 10, 16, 36};

#define PARSE(function)                                      \
  do {                                                       \
    char *end;                                               \
    errno = 0;                                               \
    long long value = function(text, &end, base);            \
    printf(" %lld/%d/%d", value, (int)(end - text), errno);  \
  } while (0)

int main(void) {
  for (unsigned i = 0; i < 6 * sizeof texts / sizeof *texts; i++) {
    const char *text = texts[i / 6];
    int base = bases[i % 6];
    PARSE(strtol);
    PARSE(strtoul);
    PARSE(strtoll);
    PARSE(strtoull);
    printf(" %d %ld %lld\n", atoi(text), atol(text), atoll(text));
  }
  for (int i = 0; i < 400; i++) {
    if (i % 50 == 49) srand(i == 49 ? 0 : i * 0x2345679u);
    uint64_t x = rand();
    x = (x << 33 ^ rand()) >> i % 64 << i / 7 % 64 | 1ULL << i % 64;
    uint32_t y = x >> 32 ? x >> 32 : x;
    printf("%" PRIx64 " %d %d %d", x, __builtin_clzll(x), __builtin_ctzll(x), __builtin_popcountll(x));
    printf(" %d %d %d", __builtin_parityll(x), __builtin_ffsll(x & ~1ULL), __builtin_clrsbll(-x));
    printf(" %d %d %d %d", __builtin_clz(y), __builtin_ctzl(y), __builtin_popcount(y), __builtin_parity(y));
    printf(" %d %d", __builtin_ffs(x), __builtin_clrsb(x));
    printf(" %x %x %llx", __builtin_bswap16(x), __builtin_bswap32(x), __builtin_bswap64(x));
    printf(" %d %ld %lld %d %lld\n", abs(y), labs(y), llabs(x), div(y, 7).rem, lldiv(x, -9).quot);
  }
  printf("%d %ld %lld %u %zu %lld\n", INT_MIN, LONG_MIN, LLONG_MIN, UINT_MAX, SIZE_MAX, INT_LEAST64_MAX);
  printf("%zu %zu %zu %d\n", sizeof(int_fast16_t), sizeof(INT64_C(1)), sizeof(intptr_t), UINT16_MAX > -1);
  return 0;
}
