#include <stddef.h>
#include "check.h"

struct plain { char c; long long l; short s; };
struct __attribute__((packed)) packed { char c; int i; long long l; short a[2]; };
struct member_packed { char c; int i __attribute__((packed)); short s; };
struct raised { char c; _Alignas(16) int i; };
struct bits { char c; int a : 25; int : 0; char d; long long e : 33; _Bool f : 1; };
struct padding_only { char c; int : 3; };
#pragma pack(push, 2)
struct two { char c; int i; unsigned a : 15, b : 30; };
#pragma pack(pop)
struct after { char c; int i; };
struct flexible { short n; int rest[]; };
struct nested { int a; union { char b; struct { short c, d[3]; }; }; };
typedef int loose __attribute__((aligned(1)));
typedef unsigned byte __attribute__((mode(QI)));
enum __attribute__((packed)) small { LITTLE = 200 };
enum big { HUGE = 1LL << 40 };
struct empty {};
typedef enum early early;
enum early { BELOW = -1 };
struct whole_field { loose a : 32; };
static char before[3], far[4] __attribute__((aligned(64)));

static struct empty pass(struct empty e) { return e; }
static void increase(int *p) { *p += 0x01010101; }

int main(void) {
  CHECK(24, sizeof(struct plain));
  CHECK(8, offsetof(struct plain, l));
  CHECK(17, sizeof(struct packed));
  CHECK(8, sizeof(struct member_packed));
  CHECK(32, sizeof(struct raised));
  CHECK(16, _Alignof(struct raised));
  CHECK(16, sizeof(struct bits));
  CHECK(8, offsetof(struct bits, d));
  CHECK(2, sizeof(struct padding_only));
  CHECK(12, sizeof(struct two));
  CHECK(8, sizeof(struct after));
  CHECK(4, sizeof(struct flexible));
  CHECK(10, offsetof(struct nested, d[2]));
  CHECK(1, sizeof(byte));
  CHECK(1, sizeof(enum small));
  CHECK(8, sizeof(HUGE));
  CHECK(0, sizeof pass((struct empty){}));
  pass((struct empty){});
  CHECK(1, (early)BELOW < 0);
  CHECK(4, _Alignof(struct whole_field));
  CHECK(64, __alignof__(far));
  CHECK(0, (size_t)far % 64 + (before == far));

  struct packed p[2] = {{0}, {1, 0x11223344, -2, {5, 6}}};
  increase(&p[1].i);
  p[0] = p[1];
  CHECK(0x12233445, p[0].i);
  CHECK(-2, p[0].l);
  CHECK(6, p[0].a[1]);
  unsigned char bytes[8] = {1, 2, 3, 4, 5};
  CHECK(0x05040302, *(loose *)(bytes + 1));

  struct two t = {.a = 0x7fff, .b = 0x2aaaaaaa};
  CHECK(0, ++t.a);
  CHECK(0x2aaaaaaa, t.b);
  CHECK(1, t.a - 1 < 0);
  struct bits b;
  b.c = 1;
  CHECK(-1, b.a = 0x1ffffff);
  CHECK(1, b.f = 2);
  struct { unsigned long long wide : 40; } w = {0xff00000001};
  CHECK(0x100, w.wide << 8);
  return 0;
}
