#include "check.h"

int a[4];
struct { int x, y; } s;
int ordered[] = {&a[1] < &a[2], &a[1] >= &a[2], a + 4 > a, &s.y <= &s.x, a - 1 < a};

/* The second is rounded twice: to 64 bits it is a tie, which then goes down. */
double wide[] = {1.5L, 0x1.000000000000080001p0L, -0.1L, 1e400L, -0.0L, 0x1.8p-1074L, 1e-9999L};
float narrow = (float)+3.14159265358979323846L;

int folded[] = {__builtin_isnan(0.0 / 0.0), __builtin_isinf_sign(-__builtin_inff()), __builtin_isless(1, 2.0)};

#define CLASS(x) __builtin_fpclassify('n', 'i', 'N', 's', 'z', x)
#define CLASSIFY(type, least)                                                                    \
  for (int i = 0; i < 6; i++) {                                                                  \
    type values[] = {__builtin_nan(""), -__builtin_inf(), __builtin_inf(), least, -least / 2, -0.0}; \
    type x = values[i], *p = &x;                                                                 \
    CHECK("niiNsz"[i], CLASS(*p++));                                                             \
    CHECK(&x + 1, p);                                                                            \
    CHECK(i == 0, __builtin_isnan(x));                                                           \
    CHECK(i == 1 || i == 2, !!__builtin_isinf(x));                                               \
    CHECK((i == 2) - (i == 1), __builtin_isinf_sign(x));                                         \
    CHECK(i > 2, __builtin_isfinite(x));                                                         \
    CHECK(i == 3, __builtin_isnormal(x));                                                        \
    CHECK(i == 1 || i > 3, !!__builtin_signbit(x));                                              \
    CHECK(i == 0, __builtin_isunordered(1, x));                                                  \
    CHECK(i > 0 && i < 5, __builtin_islessgreater(x, 0));                                        \
    CHECK(i == 2 || i == 3, __builtin_isgreater(x, 0));                                          \
    CHECK(i == 1 || i > 3, __builtin_islessequal(x, 0));                                         \
  }

int main(void) {
  for (int i = 0; i < 5; i++) CHECK(i % 2 == 0, ordered[i]);
  double expected[] = {1.5, 1.0, -0.1, 1.0 / 0.0, -0.0, 0x2p-1074, 0.0}, local = 2.5L;
  CHECK(0, __builtin_memcmp(expected, wide, sizeof wide));
  CHECK(3.14159265f, narrow);
  CHECK(2.5, local);
  CHECK(1, folded[0] && folded[1] == -1 && folded[2]);
  CLASSIFY(float, 0x1p-126f)
  CLASSIFY(double, 0x1p-1022)
  CHECK(1, __builtin_isinff(1e300) && __builtin_finite(1e300));
  return 0;
}
