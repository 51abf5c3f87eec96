/* A load moved over a store to the same element through another index, width or pointer. */
#include "show.h"

volatile int inputs[][2] = {{0, 0}, {1, 2}, {2, 1}, {3, 3}, {0, 3}};
int a[8], b[8], grid[4][4];
union { uint64_t wide[2]; uint32_t words[4]; uint16_t halves[8]; uint8_t bytes[16]; } u;
struct { int first; unsigned low : 5, high : 11; char last; } s;

static APART void poke(int *p, int value) { *p = value; }
static APART int twice(const int *from, int *to) {
  int before = *from;
  *to = before + 7;
  return before * 100 + *from;
}

static unsigned digest(void) {
  unsigned sum = 0;
  for (int i = 0; i < 8; i++) sum = sum * 31 + a[i] + 3 * b[i] + u.halves[i];
  return sum;
}

/* Each result is gathered without printing, since a print between the accesses would keep them in order. */
static int by_index(int i, int j) {
  int r = a[i];
  a[j] = r + 1, r += a[i];
  a[i + 1] = r, a[j + 1] = 5, r += a[i + 1];
  a[2 * i] = r, r += a[i + j];
  a[(uint8_t)(i + 256)] = r, r += a[i] * 3;
  a[i ^ 1] = r, r += a[j] + a[3 - j];
  a[a[i] & 7] = r, r += a[j];
  grid[i][j] = r, grid[j][i] += 2, r += grid[i][j];
  ((int *)grid)[4 * j + i] = 9;
  return r + grid[i][j];
}

static uint64_t by_width(int i, int j) {
  uint64_t r = u.words[i];
  u.bytes[4 * j + 1] = r + 0x81, r += u.words[i];
  u.wide[i >> 1] += 0x100000001, r += u.halves[2 * j];
  u.halves[i] = 0xbeef, u.bytes[j] = 1, r += u.wide[0];
  u.words[j] = r, r += (int8_t)u.bytes[4 * i + 3];
  s.low = i, s.high = ~j, ((uint8_t *)&s)[4 + (i & 1)] ^= 0x31, r += s.low * 4096 + s.high;
  ((short *)a)[2 * i + 1] = 3;
  return r + a[j];
}

static int by_pointer(int i, int j) {
  int local = 1, *p = i & 1 ? a + j : b + j, *q = j & 2 ? &local : &s.first, *stored[2] = {p, q};
  int r = a[j] + b[j];
  *p = r + 1, r += a[j] - b[j];
  *q = r, r += local + s.first;
  *stored[i >> 1] = 11, r += *p + local;
  poke(a + i, r), r += a[j];
  return r + twice(a + i, a + j) + twice(&local, q);
}

static void across_trips(int i, int j) {
  for (int k = 0; k < 4; k++) a[k + i] = a[k + j] + k;
  for (int k = 0; k < 8; k++) b[a[k] & 3] += k;
  for (int k = 0; k < 8; k++) b[k] = b[j] + 1;
  for (int k = 0; k < 8; k++) a[i] += a[k];
  for (int k = 0; k < 7; k++) u.bytes[k + 2 + i] = u.halves[k / 2] + 1;
  for (int *from = b + i, *to = b + j; from < b + 5; from++) *to++ = *from * 3;
}

int main(void) {
  for (int n = 0; n < COUNT(inputs); n++) {
    int i = inputs[n][0], j = inputs[n][1];
    SHOW(by_index(i, j));
    SHOW(by_width(i, j));
    SHOW(by_pointer(i, j));
    across_trips(i, j);
    SHOW(digest());
  }
  return 0;
}
