#include "check.h"

enum { A = 1 };
struct s { char c; };
typedef char T;

int rows[2][3];
int (*z)[3];
int (*z)[];
int (*(*table)[])[3];
int (*(*table)[2])[];
int (*row(void))[3];
int (*row(void))[] { return rows; }

int main(void) {
  int n = 0;
  if (sizeof(enum { A = 2 }) + sizeof(struct s { int i; })) n = A;
  CHECK(2, n);
  switch (sizeof(enum { A = 3 })) default: n = A;
  CHECK(3, n);
  while (!sizeof(enum { A = 4, T })) continue;
  if (!n) (void)(enum { A = 5, T })0;
  else n = A + sizeof(T *);
  CHECK(5, n);
  if (!sizeof(enum { A = 6 })) n = 0;
  else if (sizeof(enum { B = A, A = 7, T })) n = 10 * B + A;
  CHECK(67, n);
  do n = A;
  while (!sizeof(enum { A = 8, T }));
  CHECK(1, n);
  do (void)(enum { A = 9 })0;
  while ((n = A) == 0);
  CHECK(1, n);
  T *p = 0;
  CHECK(3, A + sizeof(struct s) + sizeof *p);

  /* Declarations of one thing add up, at any depth of the type. */
  CHECK(12, sizeof *z);
  CHECK(8 + 12, sizeof *table + sizeof ***table);
  CHECK(12, sizeof *row());
  CHECK(12, sizeof *(n ? (int (*)[])z : z));
  return 0;
}
