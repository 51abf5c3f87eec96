#include <limits.h>
#include <stdarg.h>
#include "check.h"

#define MAX(a, b) ({ typeof(a) first = (a); __auto_type second = (b); first > second ? first : second; })

struct triple { char a, b, c; };
struct row { int cells[3]; };

static long long sum(int count, va_list arguments) {
  long long total = 0;
  while (count--) total += va_arg(arguments, int);
  total += va_arg(arguments, struct triple).c;
  total += va_arg(arguments, long long);
  return total + *va_arg(arguments, int *);
}

static long long twice(int count, ...) {
  va_list first, second;
  va_start(first, count);
  va_copy(second, first);
  long long total = sum(count, first) + sum(count, second);
  va_end(first);
  return total;
}

int abs(int x) { return __builtin_abs(x) + 0; }
static struct row make(int k) { return (struct row){{k, k + 1, k + 2}}; }

static int low_byte(int x __attribute__((mode(QI)))) { return x; }

int main(void) {
  int i = 1, result;
  CHECK(5, MAX(i++, MAX(5, 2)));
  CHECK(2, i++ ?: 9);
  CHECK(3, i);
  for (;;) i += ({ if (i > 5) break; 2; });
  CHECK(7, i);
  CHECK(2 * (1 + 2 + 6 + (1LL << 40) + 7), twice(2, 1, (char)2, (struct triple){4, 5, 6}, 1LL << 40, &i));
  CHECK(9, make(7).cells[i - 5]);
  CHECK(2, (i ? make(1) : make(5)).cells[1]);
  CHECK(1, __builtin_types_compatible_p(const int, typeof(i)));
  CHECK(0, __builtin_types_compatible_p(long, int));
  CHECK(1, __builtin_constant_p(3 * 4) + __builtin_constant_p(i));
  CHECK(7, __builtin_expect(i, 0));
  CHECK(1, sizeof __builtin_choose_expr(0, 1, (char)1));
  CHECK(7, abs(-i));
  CHECK(29, __builtin_clz(i));
  CHECK(40, __builtin_ctzll((long long)i << 40));
  CHECK(0x07000000, __builtin_bswap32(i));
  CHECK(1, __builtin_add_overflow(INT_MAX, i, &result));
  CHECK(INT_MIN + 6, result);
  CHECK(0, __builtin_sub_overflow(1u, i, &result));
  unsigned long long wide;
  CHECK(1, __builtin_mul_overflow(-1, i, &wide));
  CHECK(0, __builtin_umulll_overflow(1ULL << 61, i, &wide));
  CHECK(7ULL << 61, wide);
  CHECK(5, sizeof __func__);
  struct triple many[9];
  CHECK(-7, many - (many + i));
  CHECK((void *)many + 3, many + 1);
  CHECK(8, ({ __auto_type i = i + 1; i; }));
  __auto_type labelled = ({ int r = 1; goto out; r = 2; out: r; });
  CHECK(1, labelled);
  enum __attribute__((mode(QI))) small { SMALL };
  CHECK(1, sizeof(enum small));
  CHECK(44, low_byte(300));
  return 0;
}
