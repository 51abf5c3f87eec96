/* Loops that run zero times or once, that have no exit, or whose counter is narrow and wraps. */
#include <stdlib.h>
#include "show.h"

volatile int inputs[] = {-1, 0, 1, 2, 3, 5};
volatile int never;
int a[8] = {3, 1, 4, 1, 5, 9, 2, 6};

static void few(int n) {
  int i, j = 77, sum = 0, last = -5;
  for (i = 0; i < n; i++) sum += last = a[i] * a[i + 1];
  SHOW(i), SHOW(sum), SHOW(last);
  for (i = n; i > 0; i -= 2) a[i] += a[i - 1];
  SHOW(i), SHOW(a[1]);
  i = 0;
  do sum += a[i];
  while (++i < n);
  SHOW(i), SHOW(sum);
  for (i = 0; i < n; i++)
    for (j = i; j < n - 1; j++) sum += a[j];
  SHOW(j), SHOW(sum);
  for (i = 0; i < 3; i++)
    for (j = 0; j < n; j++) sum ^= a[i + j] << i;
  SHOW(j), SHOW(sum);
  for (i = 0; i < n; i++) sum += 1000 / n, a[7] = sum;
  SHOW(a[7]);
  for (i = 0; i < 0; i++) sum = 0;
  for (j = 0; j < 1; j++) sum += n;
  while (n-- > 0) break;
  for (; sum; sum = 0) continue;
  SHOW(i), SHOW(j), SHOW(n), SHOW(sum);
}

static void wrapping(int n) {
  unsigned trips = 0, sum = 0;
  for (uint8_t c = 250 + n; c != 4; c++) sum += a[c & 7] * c;
  for (int8_t c = 125 - n; c > 0; c++) trips++;
  for (uint8_t c = n + 1; c < 250; c--) sum += c;
  for (uint8_t c = 250; c != 10; c += 4) sum += c;
  for (int8_t c = 100; c > -100 && c != 0; c += 20) sum += c;
  SHOW(trips), SHOW(sum);
  for (uint16_t c = 65533; c >= 65533 || c < n; c++) sum += c;
  for (unsigned c = n + 1; c < 10; c--) sum += a[c];
  for (unsigned c = -2; c != n + 1u; c++) trips++;
  for (uint8_t c = 1; c; c <<= 1) trips += c & n;
  for (uint64_t c = 0xfffffffe; c < 0x100000001 + n; c++) sum += c >> 32;
  struct { unsigned three : 3; } field = {n};
  while (++field.three) trips++;
  uint8_t c = 0;
  do sum += c;
  while (c += 32);
  SHOW(trips), SHOW(sum), SHOW(c);
}

static APART void count_down(int *left) {
  SHOW(*left);
  if (--*left == 0) exit(0);
}

int main(void) {
  for (int i = 0; i < COUNT(inputs); i++) few(inputs[i]), wrapping(inputs[i]);
  if (never == 1) for (;;) {}
  if (never == 2) stuck: goto stuck;
  if (never == 3) for (uint8_t c = 0; c < 256; c++) a[c & 7]++;
  if (never == 4) while (1) while (a[0]) a[1]++;
  for (int left = 3;;) count_down(&left);
}
