/*
 * Compares hwcc's math library, linked in under the prefix hwcc_, with the host's glibc. For each function and
 * precision it prints: name, greatest distance from glibc in ulps, greatest error in ulps against glibc's long double
 * function, and the arguments of that error. Usage: compare SAMPLES SEED
 */
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Of all floats, and of all doubles, these come closest to a multiple of π/2. */
#define HARDEST_FLOAT 0x1.f37c8ap95
#define HARDEST_DOUBLE 0x1.6ac5b262ca1ffp849

static uint64_t state;
static long samples;
static bool single, is_exact;

static uint64_t random_bits(void) {
  state ^= state << 13;
  state ^= state >> 7;
  return state ^= state << 17;
}

static double uniform(double low, double high) { return low + (high - low) * ldexp(random_bits() >> 11, -53); }
static double rounded(double x) { return single ? (float)x : x; }

static double any_encoding(void) {
  union { uint64_t bits; double wide; float narrow; } value = {random_bits()};
  double x = single ? value.narrow : value.wide;
  return isnan(x) ? NAN : x;
}

static double sample(void) {
  double sign = random_bits() & 1 ? -1 : 1;
  switch (random_bits() % 8) {
    case 0: return any_encoding();
    case 1: return uniform(-1, 1);
    case 2: return uniform(-10, 10);
    case 3: return single ? uniform(-160, 160) : uniform(-1100, 1100);
    case 4: return sign * exp2(uniform(-60, 60));
    case 5: return sign * (1 + uniform(-1, 1) * exp2(uniform(single ? -24 : -53, 0)));
    case 6: return sign * floor(exp2(uniform(0, 30))) * M_PI_2;
    default: return floor(uniform(-100, 100)) / 4;
  }
}

/* Half the time a power that is in range, where the error of the logarithm counts most. */
static double second_sample(const char *name, double x) {
  if (strcmp(name, "pow") != 0 || random_bits() & 1) return sample();
  return (single ? uniform(-150, 128) : uniform(-1075, 1024)) / log2(fabs(x));
}

static int64_t rank(double x) {
  union { double wide; float narrow; int64_t bits; } value = {0};
  if (single) value.narrow = fabs(x);
  else value.wide = fabs(x);
  return value.bits;
}

/* A wrong sign, even of zero, and a NaN on one side only are infinitely far. */
static double distance(double a, double b) {
  if (isnan(a) || isnan(b)) return isnan(a) && isnan(b) ? 0 : INFINITY;
  return !signbit(a) != !signbit(b) ? INFINITY : llabs(rank(a) - rank(b));
}

static double error(double a, long double exact) {
  if (!isfinite(a) || !isfinite(rounded(exact)) || exact == 0) return distance(a, rounded(exact));
  int exponent = fmax(ilogbl(exact) + 1, single ? FLT_MIN_EXP : DBL_MIN_EXP);
  return ldexpl(fabsl(a - exact), (single ? FLT_MANT_DIG : DBL_MANT_DIG) - exponent);
}

typedef void evaluation(double x, double y, double *ours, double *glibc, long double *exact);

static void measure(const char *name, evaluation *evaluate) {
  const double edges[] = {0, 0.5, 1, 1.5, 2, 3, INFINITY, NAN, FLT_MAX, FLT_MIN, FLT_TRUE_MIN, DBL_MAX, DBL_MIN, DBL_TRUE_MIN,
                          0x1p23, 0x1p23 + 1, 0x1p52, 0x1p52 + 1, HARDEST_FLOAT, HARDEST_DOUBLE};
  const long count = 2 * sizeof edges / sizeof *edges;
  for (int pass = 0; pass < 2; pass++) {
    single = pass;
    double farthest = 0, worst = 0, worst_x = 0, worst_y = 0;
    for (long i = 0; i < count * count + samples; i++) {
      bool edge = i < count * count;
      double x = rounded(edge ? edges[i % count / 2] * (i & 1 ? -1 : 1) : sample());
      double y = rounded(edge ? edges[i / count / 2] * (i / count & 1 ? -1 : 1) : second_sample(name, x));
      double ours, glibc;
      long double exact;
      evaluate(x, y, &ours, &glibc, &exact);
      /* There glibc's own cos is 8 ulps from its cosl, so only the error counts. */
      if (is_exact || fabs(x) != HARDEST_DOUBLE) farthest = fmax(farthest, distance(ours, glibc));
      if (error(ours, exact) > worst) worst = error(ours, exact), worst_x = x, worst_y = y;
    }
    printf("%s%s %g %.3f %a %a\n", name, single ? "f" : "", fmin(farthest, 1e99), fmin(worst, 1e99), worst_x, worst_y);
  }
}

/* USE(f, T) applies f, a function on the type T, to x and y. */
#define MEASURE(name, RESULT, PARAMETERS, USE)                                                 \
  {                                                                                            \
    RESULT(double) hwcc_##name PARAMETERS(double);                                             \
    RESULT(float) hwcc_##name##f PARAMETERS(float);                                            \
    void evaluate(double x, double y, double *ours, double *glibc, long double *exact) {       \
      *ours = single ? USE(hwcc_##name##f, float) : USE(hwcc_##name, double);                  \
      *glibc = single ? USE(name##f, float) : USE(name, double);                               \
      *exact = is_exact ? *glibc : USE(name##l, long double);                                  \
    }                                                                                          \
    measure(#name, evaluate);                                                                  \
  }

#define REAL(T) T
#define LONG_LONG(T) long long
#define ONE(T) (T)
#define TWO(T) (T, T)
#define WITH_INT(T) (T, int)
#define WITH_INT_RESULT(T) (T, int *)
#define WITH_REAL_RESULT(T) (T, T *)
#define OF_X(f, T) f(x)
#define OF_X_Y(f, T) f(x, y)
/* C leaves open which of two zeros is the lesser. */
#define IGNORING_SIGN_OF_ZERO(f, T) (f(x, y) + 0)
#define IN_RANGE(f, T) (fabs(x) < 0x1p62 ? f(x) : 0)
#define SCALED(f, T) f(x, (int)fmin(fmax(y, INT32_MIN), INT32_MAX))
#define EITHER_PART(f, T, PART) ({ PART part; T rest = f(x, &part); signbit(y) ? rest : part; })
#define EITHER_INT(f, T) EITHER_PART(f, T, int)
#define EITHER_REAL(f, T) EITHER_PART(f, T, T)
#define UNARY(name) MEASURE(name, REAL, ONE, OF_X)
#define BINARY(name) MEASURE(name, REAL, TWO, OF_X_Y)

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  samples = atol(argv[1]);
  state = 2 * strtoull(argv[2], NULL, 10) + 0x0123456789abcdef;

  is_exact = true;
  UNARY(fabs) UNARY(sqrt) UNARY(floor) UNARY(ceil) UNARY(trunc) UNARY(round) UNARY(rint) UNARY(nearbyint)
  BINARY(copysign) BINARY(fdim) BINARY(fmod) BINARY(remainder) BINARY(nextafter)
  MEASURE(fmin, REAL, TWO, IGNORING_SIGN_OF_ZERO) MEASURE(fmax, REAL, TWO, IGNORING_SIGN_OF_ZERO)
  MEASURE(llround, LONG_LONG, ONE, IN_RANGE) MEASURE(llrint, LONG_LONG, ONE, IN_RANGE)
  MEASURE(ldexp, REAL, WITH_INT, SCALED) MEASURE(scalbn, REAL, WITH_INT, SCALED)
  MEASURE(frexp, REAL, WITH_INT_RESULT, EITHER_INT) MEASURE(modf, REAL, WITH_REAL_RESULT, EITHER_REAL)

  is_exact = false;
  UNARY(exp) UNARY(exp2) UNARY(expm1) UNARY(log) UNARY(log2) UNARY(log10) UNARY(log1p) BINARY(pow) UNARY(cbrt) BINARY(hypot)
  UNARY(sin) UNARY(cos) UNARY(tan) UNARY(asin) UNARY(acos) UNARY(atan) BINARY(atan2) UNARY(sinh) UNARY(cosh) UNARY(tanh)
  return 0;
}
