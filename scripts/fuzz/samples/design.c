#include <stdio.h>
#include <stdlib.h>

struct point { short x, y : 5; const int *next; };
extern int device[4];
int gain = 2, table[3] = {1, 2, 3};
static const int *cursor = &table[1];

static __attribute__((noinline)) int scale(int x) { return x * gain + *cursor; }

int f(int n, const int *in, char text[8], struct point p, float g, long long wide, _Bool flag) {
  int sum = p.x + p.y + (p.next ? *p.next : 0), recent[2] = {0};
  for (int i = 0; i < (n & 3); i++) recent[i & 1] += scale(in[i]);
  if (flag) table[n & 1] = *(volatile int *)0x40000000;
  if (wide < 0) exit(3);
  device[1] = text[0]++;
  printf("%d %5.1f\n", sum, g);
  return sum + recent[1] + (int)(wide >> 40);
}
