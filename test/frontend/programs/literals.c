#include "check.h"

static unsigned bits32(float f) { return (union { float f; unsigned u; }){f}.u; }
static unsigned long long bits64(double d) { return (union { double d; unsigned long long u; }){d}.u; }

int main(void) {
  CHECK_TYPE(int, 2147483647);
  CHECK_TYPE(long long, 2147483648);
  CHECK_TYPE(unsigned, 0x80000000);
  CHECK_TYPE(unsigned long, 0x80000000L);
  CHECK_TYPE(unsigned long long, 4294967296u);
  CHECK_TYPE(unsigned long, 1L + 1u);
  CHECK_TYPE(long long, 1LL + 1u);
  CHECK_TYPE(int, (char)1 << 1LL);
  CHECK_TYPE(float, 1.f + 1LL);
  CHECK_TYPE(char *, "text");
  CHECK_TYPE(unsigned, sizeof 1);
  CHECK(13, 0b101 + 010);
  CHECK(-1, '\xff');
  CHECK(0x6162, 'ab');
  CHECK(27, '\e');
  CHECK(0x20ac, L'€');
  CHECK(4, sizeof "€");
  CHECK(4, sizeof u8"\u20ac");
  CHECK(6, sizeof u"😀");
  CHECK(0x1f600, ("a" U"😀")[1]);
  CHECK('8', "\18"[1]);
  CHECK(0x3dcccccd, bits32(0.1f));
  CHECK(0x3f800001, bits32(1.00000005960464477539062500001f)); /* Through a double it would round twice. */
  CHECK(0x3f800000, bits32(0x1.000001p0f));
  CHECK(1, bits32(1e-45f));
  CHECK(0x7f800000, bits32(1e39f));
  CHECK(0x3fb999999999999a, bits64(.1));
  CHECK(1, bits64(0x1p-1074));
  CHECK(0x7fefffffffffffff, bits64(1.7976931348623157e308));
  CHECK(0x8000000000000000, bits64(-0.0));
  CHECK(0, !!-0.0);
  return 0;
}
