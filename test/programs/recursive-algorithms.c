/* Quicksort, Ackermann's function and a recursive-descent parser, on inputs that are known only at run time. */
#include <stdio.h>

volatile unsigned seed = 12345;
volatile int rows = 2, columns = 3;

static void quicksort(int *items, int count) {
  if (count < 2) return;
  int pivot = items[count / 2], low = 0, high = count - 1;
  while (low <= high) {
    while (items[low] < pivot) low++;
    while (items[high] > pivot) high--;
    if (low > high) break;
    int moved = items[low];
    items[low++] = items[high];
    items[high--] = moved;
  }
  quicksort(items, high + 1);
  quicksort(items + low, count - low);
}

static int ackermann(int m, int n) {
  if (m == 0) return n + 1;
  return n == 0 ? ackermann(m - 1, 1) : ackermann(m - 1, ackermann(m, n - 1));
}

static int sum(const char **text);

static int factor(const char **text) {
  char first = *(*text)++;
  if (first == '-') return -factor(text);
  if (first != '(') return first - '0';
  int value = sum(text);
  ++*text;
  return value;
}

static int product(const char **text) {
  int value = factor(text);
  while (**text == '*') {
    ++*text;
    value *= factor(text);
  }
  return value;
}

static int sum(const char **text) {
  int value = product(text);
  while (**text == '+' || **text == '-') value += *(*text)++ == '+' ? product(text) : -product(text);
  return value;
}

int main(void) {
  int items[12];
  unsigned state = seed;
  for (int i = 0; i < 12; i++) items[i] = (int)((state = state * 1103515245u + 12345u) >> 24) - 128;
  quicksort(items, 12);
  for (int i = 0; i < 12; i++) printf("%d ", items[i]);
  const char *text = "2*(3+4*(5-9))--7*((8))";
  printf("\n%d %d\n", ackermann(rows, columns), sum(&text));
  return 0;
}
