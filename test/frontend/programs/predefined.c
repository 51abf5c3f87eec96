#include <float.h>
#include <sys/types.h>
#include "check.h"

#if __SCHAR_WIDTH__ != 8 || __INT_WIDTH__ != 32 || __LONG_WIDTH__ != 32 || __LONG_LONG_WIDTH__ != 64
#error "a width is missing or wrong"
#endif

int main(void) {
  CHECK(8 * sizeof(size_t), __SIZE_WIDTH__);
  CHECK(-125, __FLT_MIN_EXP__);
  CHECK(128, FLT_MAX_EXP);
  CHECK(-1021, __DBL_MIN_EXP__);
  CHECK(308, DBL_MAX_10_EXP);
  CHECK(1, __FLT_HAS_INFINITY__ && __DBL_HAS_QUIET_NAN__);
  CHECK(8, sizeof(dev_t));
  CHECK(4, sizeof(ino_t));
  return 0;
}
