#include "check.h"

int counter = 1;
extern int alias __asm__("count" "er");
int first asm("second") = 2, second asm("first") = 3;
static int hidden = 4;
extern int seen asm("hidden");
extern int outer asm("kept");

int other(int x) { return x + 1; }
int renamed(int) asm("other");
static int helper(void) { return 5; }
int through(void) asm("helper");
int magnitude(int) asm("abs");

int main(void) {
  static int inner asm("kept") = 6;
  register int local asm("ebx") = 7;
  int (*volatile pointer)(int) = renamed;
  alias = 10;
  CHECK(10, *(volatile int *)&counter);
  CHECK(23, 10 * first + second);
  CHECK(4, seen);
  CHECK(6, outer);
  CHECK(7, local);
  CHECK(2, renamed(1));
  CHECK(3, pointer(2));
  CHECK(5, through());
  CHECK(8, magnitude(-8));
  return 0;
}
