#include "check.h"

struct point { int x, y; };
struct shape { char name[4]; struct point corners[2]; union { int all; char low; }; };

static int ranged[] = {[2 ... 4] = 7, 8, [0] = 1};
static struct shape elided = {"abcd", 1, 2, 3, .all = -1, .low = 5};
static struct shape again = {.corners = {{1, 2}, {3, 4}}, .corners[0] = {9}, {5}};
static struct point obsolete = {y: 2};
static int *inside = &elided.corners[1].x, *last = ranged + 5, *unnamed = (int[]){4, 5};
static const char *words[] = {"zero", "one" + 1};
static const int count = 3;
static const struct point origin = {6, 7};
static struct point copies[] = {origin, {count, count + 1}}, literal = (struct point){1, 2};
static struct { int n, rest[]; } flexible = {2, {10, 20}};
static struct { int a : 4, : 4; unsigned b : 9; } bits = {-1, 300};
static struct node { struct node *next; } ring = {&ring};
static unsigned long span = (char *)&ranged[3] - (char *)ranged;
enum { LOG = 31 - __builtin_clz(64), ONES = __builtin_popcountll(-1) };
int tentative[];
int tentative[3] = {1};

static int fresh(int k) {
  int sparse[100] = {[50] = k}, table[80] = {[0 ... 79] = 3};
  const short constants[] = {1, 2, 3};
  sparse[k] += table[k]++ + constants[k];
  return sparse[1] + sparse[50] + sparse[99];
}

int main(void) {
  CHECK(24, sizeof ranged);
  CHECK(1078, ranged[0] * 1000 + ranged[1] * 100 + ranged[4] * 10 + *last);
  CHECK('d', elided.name[3]);
  CHECK(3, *inside);
  CHECK(5, elided.all);
  CHECK(9, again.corners[0].x + again.corners[0].y);
  CHECK(5, again.corners[1].x + again.corners[1].y);
  CHECK(2, obsolete.y);
  CHECK(5, unnamed[1]);
  CHECK('n', *words[1]);
  CHECK(13, copies[0].y + copies[1].y + literal.y);
  CHECK(20, flexible.rest[1]);
  CHECK(299, bits.a + bits.b);
  CHECK(&ring, ring.next->next);
  CHECK(12, span);
  CHECK(70, LOG + ONES);
  CHECK(12, sizeof tentative);
  CHECK(6, fresh(1));
  CHECK(6, fresh(1));
  int i = 0, once[4] = {[0 ... 3] = ++i}, braced = {4};
  CHECK(6, i + once[3] + braced);
  struct point p = {1, 2};
  p = (struct point){p.y, p.x};
  struct shape s = {.corners = {p, 3}};
  CHECK(213, s.corners[0].x * 100 + s.corners[0].y * 10 + s.corners[1].x + s.corners[1].y + s.all);
  union { union { int i; struct { short low, high; }; }; int whole; } nested = {.low = 1, .high = 2};
  CHECK(0x20001, nested.whole);
  static struct shape replaced = {.corners[0].y = 5, .corners[0] = (struct point){1}};
  CHECK(1, replaced.corners[0].x + replaced.corners[0].y);
  return 0;
}
