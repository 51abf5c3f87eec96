/* An empty function, an unused parameter, a constant result, a function that never returns. */
#include <stdlib.h>
#include "show.h"

volatile int input = 3;
int effects;
struct nothing {};
struct pair { int a, b; };

#define VARIANTS(name, attribute) \
  static attribute void empty_##name(void) {} \
  static attribute void idle_##name(int a, long long b, int *c, struct pair d) { (void)a; } \
  static attribute int middle_##name(int unused, int used, char *also_unused) { return used; } \
  static attribute long long constant_##name(int x) { return x - x + 0x100000002; } \
  static attribute struct pair pair_##name(void) { return (struct pair){1, 2}; } \
  static attribute struct nothing nothing_##name(struct nothing n) { return n; } \
  static attribute int after_effect_##name(void) { effects++; return 7; } \
  static attribute int hang_##name(int x) { for (;;) effects += x; } \
  static attribute _Noreturn void spin_##name(void) { while (1) {} } \
  static attribute int maybe_##name(int x) { return x == 99 ? hang_##name(x) : x; } \
  static void try_##name(int x) { \
    for (int i = 0; i < x; i++) empty_##name(); \
    idle_##name(effects++, x, 0, pair_##name()); \
    nothing_##name((struct nothing){}); \
    after_effect_##name(); \
    if (x == 98) spin_##name(); \
    SHOW(middle_##name(effects++, x, 0)), SHOW(constant_##name(x)), SHOW(pair_##name().b); \
    SHOW(after_effect_##name() * 0), SHOW(maybe_##name(x)), SHOW(effects); \
  }

VARIANTS(plain, )
VARIANTS(apart, APART)

static APART int leave(int code) { exit(code); }
static void (*const table[])(void) = {empty_plain, empty_apart, spin_apart};

int main(void) {
  try_plain(input);
  try_apart(input);
  table[input & 1]();
  SHOW(leave(input - 3));
  return 1;
}
