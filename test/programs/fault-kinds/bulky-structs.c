/* Structs that are too large to travel in registers, passed and returned in every way. */
#include <stdarg.h>
#include "show.h"

typedef struct { int v[65]; } row;
struct __attribute__((packed)) skewed { char tag; row inner; };
union shifted { struct { int pad; row r; } high; struct { row r; int pad; } low; };

row global;

static row ramp(int step) {
  row r;
  for (int i = 0; i < 65; i++) r.v[i] = i * step;
  return r;
}

APART static int digest(row r) {
  int sum = 0;
  for (int i = 0; i < 65; i++) sum = sum * 3 + r.v[i], r.v[i] = 0;
  return sum;
}

static row reversed(const row *p) {
  row r;
  for (int i = 0; i < 65; i++) r.v[i] = p->v[64 - i];
  return r;
}

static row same(const row *p) { return *p; }
static int before_and_after(row r) { global.v[1]++; return r.v[1] * 1000 + global.v[1]; }
static int difference(row a, row b) { return a.v[5] - b.v[5]; }
static int old_style(r, at) row r; { return r.v[at]; }
static int last(row r) { return r.v[64]; }

static row climb(row r, int depth) {
  if (depth == 0) return r;
  r.v[depth] += 100;
  row above = climb(r, depth - 1);
  above.v[0] += r.v[1];
  return above;
}

static row listed(row r, int count, ...) {
  va_list values;
  va_start(values, count);
  while (count--) r.v[count] = va_arg(values, int);
  va_end(values);
  return r;
}

int main(void) {
  volatile int three = 3;
  global = ramp(three);
  SHOW(digest(global));
  SHOW(global.v[64]);
  SHOW(before_and_after(global));
  SHOW(difference(ramp(7), ramp(three)));
  SHOW(ramp(three).v[three]);
  SHOW(old_style(global, 4));

  global = reversed(&global);
  SHOW(global.v[0] - global.v[31]);
  static union shifted overlap;
  overlap.low.r = global;
  overlap.high.r = same(&overlap.low.r);
  SHOW(overlap.high.r.v[20]);

  static struct skewed packed;
  packed.inner = three > 2 ? global : ramp(1);
  SHOW(digest(packed.inner));
  SHOW(climb(global, three).v[0]);
  SHOW(listed(global, 2, 11, 22).v[1]);

  int (*volatile pointer)(row) = last;
  SHOW(pointer(ramp(2)) + last(global));
  return 0;
}
