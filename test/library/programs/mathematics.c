/*
 * The math library as hwcc itself compiles it. The approximate functions are printed with fewer digits than they have:
 * their accuracy is measured elsewhere.
 */
#include <float.h>
#include <math.h>
#include <stdio.h>

static const double samples[] = {0.0, -0.0, 0.3, -0.5, 1, 2.5, -3, 17.7, 1e-40, 3e-310, 1e22, INFINITY, -HUGE_VAL, NAN};
enum { COUNT = sizeof samples / sizeof *samples };

/* The sign of a NaN means nothing. */
static void show(double x, int digits) { printf(" %.*g", digits, isnan(x) ? fabs(x) : x); }

#define EXACT(name, ...) show(name(__VA_ARGS__), 17), show(name##f(__VA_ARGS__), 9)
#define CLOSE(name, ...) show(name(__VA_ARGS__), 12), show(name##f(__VA_ARGS__), 4)

int main(void) {
  for (int i = 0; i < COUNT; i++) {
    double x = samples[i], y = samples[(5 * i + 2) % COUNT], whole;
    int exponent;
    printf("%d %d %d %d", fpclassify(x), fpclassify((float)x), !signbit(x), isinf(x) != 0);
    printf(" %d %d %d %d", !isfinite(x), !isnormal(x), isunordered(x, y), islessgreater(x, y));
    EXACT(fabs, x), EXACT(sqrt, x), EXACT(floor, x), EXACT(ceil, x), EXACT(trunc, x), EXACT(round, x), EXACT(rint, x);
    EXACT(fmin, x, 2), EXACT(fmax, x, 2), EXACT(fdim, x, y), EXACT(copysign, 2, x), EXACT(fmod, x, y);
    EXACT(remainder, x, y), EXACT(nextafter, x, y), EXACT(ldexp, x, -9), EXACT(frexp, x, &exponent);
    show(modf(x, &whole), 17);
    printf(" %ld %lld\n", lround(i - 6.5), llrintf(i - 6.5f));
    CLOSE(exp, x), CLOSE(exp2, x), CLOSE(expm1, x), CLOSE(log, x), CLOSE(log2, x), CLOSE(log10, x), CLOSE(log1p, x);
    CLOSE(pow, x, y), CLOSE(cbrt, x), CLOSE(hypot, x, y), CLOSE(sin, x), CLOSE(cos, x), CLOSE(tan, x), CLOSE(asin, x);
    CLOSE(acos, x), CLOSE(atan, x), CLOSE(atan2, x, y), CLOSE(sinh, x), CLOSE(cosh, x), CLOSE(tanh, x);
    putchar('\n');
  }
  printf("%a %a %a %a %a %a %a %a\n", FLT_MAX, FLT_MIN, FLT_TRUE_MIN, FLT_EPSILON, DBL_MAX, DBL_MIN, DBL_TRUE_MIN, DBL_EPSILON);
  printf("%a %a %a %a %a %a %a\n", M_E, M_LOG2E, M_LOG10E, M_LN2, M_LN10, M_SQRT2, M_SQRT1_2);
  printf("%a %a %a %a %a %a\n", M_PI, M_PI_2, M_PI_4, M_1_PI, M_2_PI, M_2_SQRTPI);
  return 0;
}
