/* What the grammar of tree-sitter-c gets wrong or lacks. */
#include "check.h"

typedef int T, *P, F(int);
typedef unsigned char uint8_t;
static int TRUE = 7, size_t = 3, bool = 2, offsetof = 5;
static F twice;
static int(twice)(int(x)) { return 2 * x; }
static int apply(int(T), int);
static int apply(int (*f)(T), int T) { return f(T); }
static int (*choose(int which))(int) { return which ? twice : 0; }
static int (*rows(void))[2] {
  static int table[2][2] = {{1, 2}, {3, 4}};
  return table;
}
struct named { T T; int a : 3, : 2, b : 3; _Static_assert(1, "in a struct"); };
_Static_assert(sizeof(T) - 1 == 3, "at file " "scope");
;
static oldStyle(a, c, f, p) char c, *p; float f; { return a + c + (int)f + *p; }

static int classify(int c) {
  switch (c) {
    case '0' ... '9': return 1;
    case 1 ? -3 : 0 ... -1: return 2;
    default:
      if (c > 1000) case 500: return 3;
  }
  switch (c) case 7: return 4;
  return 0;
}

int main(void) {
  int a = 6, b = 2, *p = &b, grid[2] = {8, 9};
  CHECK(-2, (T)-b);
  CHECK(2, (T)*p);
  CHECK(-12, a * (T)-b);
  CHECK(4, (a)-b);
  CHECK(12, (a)*b);
  CHECK(2, (a)&b);
  CHECK(2, *(P)&b);
  CHECK(8, sizeof(T) * b);
  CHECK(4, sizeof(T){1});
  CHECK(8, sizeof(int[2]));
  CHECK(-6, -a++);
  CHECK(0, !a--);
  CHECK(-7, ~(long)a++);
  CHECK(-2, -*p++);
  CHECK(9, (grid[a--, 1]));
  CHECK(9, 1[grid]);
  CHECK(17, TRUE + size_t + bool + offsetof);
  a * b++;
  CHECK(3, b);
  T(x);
  x = 4;
  {
    int T = 5;
    T * x++;
    CHECK(0, (T)-x);
    CHECK(4, sizeof(T));
  }
  for (int T = 0; T < 2; T++) x += (T) + 1;
  CHECK(-8, (T)-x);
  {
    enum { T = 3 };
    CHECK(-5, (T)-x);
  }
  long unsigned const typedef int Odd;
  CHECK(4, sizeof(Odd));
  struct named n = {.T = 1, 2, 3};
  CHECK(6, n.T + n.a + n.b);
  CHECK(6, apply(choose(1), 3));
  CHECK(3, rows()[1][0]);
  CHECK(1 + 44 + 2 + 'a', oldStyle(1, 300, 2.5f, "a"));
  CHECK(1, classify('5'));
  CHECK(2, classify(-2));
  CHECK(3, classify(500));
  CHECK(4, classify(7));
  CHECK(0, classify(8));
  for (a = 0; a < 3; a++)
#pragma HLS pipeline II = 1
    b +=
#pragma anything at all
        a;
  CHECK(6, b);
  __asm__ __volatile__("" ::: "memory");
  struct named pair[2] = {{1, 2, 3}, {4, 3, 1}}, *cursor = pair;
  int cells[3] = {0, 7, 9}, *cell = cells;
  CHECK(-2, -cursor++->a);
  CHECK(1, !cell++[0]);
  CHECK(-7, -cell--[0]++);
  a = 1;
  CHECK(~8, ~a++[cells]);
  CHECK(1, ++*cell++);
  CHECK(8 + 3, *cell + cursor->a);
  goto T;
T:
  { done: }
  return 0;
}
