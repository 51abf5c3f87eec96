#include "check.h"

static int trace(int n, int m, int a[*][*]);
static int trace(int n, int m, int a[n][m]) {
  int sum = 0;
  m = 100; /* the length was fixed on entry */
  for (int i = 0; i < n; i++) sum += a[i][i];
  return sum;
}

static int corner(int n, int m, const short a[][n][2][m + 1]) { return a[1][n - 1][1][m]; }
static unsigned sizes(int m, double (*rows)[m][3]) { return sizeof *rows * 1000 + sizeof rows[0][0] + sizeof rows; }

struct point { char x; int y; };
static int last(int m, struct point grid[2][m]) { return grid[1][m - 1].y; }

static int calls;
static int two(void) { return ++calls, 2; }
static int counted(int n, int a[n++], int b[two()][3], int c[two()][n]) { return n; }

int main(void) {
  int a[3][4] = {{1, 2, 3, 4}, {10, 20, 30, 40}, {100, 200, 300, 400}};
  CHECK(321, trace(3, 4, a));
  short b[2][3][2][5] = {[1][2][1][4] = 77};
  CHECK(77, corner(3, 4, b));
  CHECK(5 * 24 * 1000 + 24 + 4, sizes(5, 0));
  struct point grid[2][3] = {[1][2] = {1, 9}};
  CHECK(9, last(3, grid));
  CHECK(5, counted(4, a[0], 0, 0));
  CHECK(2, calls);

  int m = 4, k = 2;
  int (*row)[m] = a;
  typedef int pair[k++];
  CHECK(3, k);
  m = 1;
  CHECK(20, row[1][1]);
  CHECK(300, (*(row += 2))[2]);
  CHECK(10, (--row)[0][0]);
  CHECK(1, row - a);
  CHECK(-2, row - (row + 2));
  CHECK(8, sizeof(pair));
  CHECK(30, ((pair *)a)[3][0]);
  CHECK(40, ((int (*)[k])a)[2][1]);
  CHECK(24, sizeof(short[k][4]));
  CHECK(16, sizeof *row++);
  CHECK(100, **row);
  for (int n = 1; n <= 3; n++) {
    int (*view)[n] = (void *)a;
    CHECK(n + 1, view[1][0]);
  }
  return 0;
}
