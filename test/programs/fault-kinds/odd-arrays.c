/* Arrays of one element or of a length that is no power of two; partly initialised arrays of structs. */
#include "show.h"

volatile int zero, one = 1;

#define VARY(type, length) \
  do { \
    static type kept[length] = {5}; \
    static const type fixed[length] = {[length - 1] = -2}; \
    type local[length] = {one}; \
    for (int i = zero; i < length; i++) local[i] += kept[length - 1 - i] + fixed[i] + i; \
    kept[length - one] = local[zero]; \
    type *end = local + length; \
    SHOW(end[-one]), SHOW(end - &local[zero]), SHOW(kept[length - 1]), SHOW(local[(one + 6) % length]); \
  } while (0)

struct item { char tag; short pair[3]; long long wide; const char *name; unsigned flag : 3; };
struct item items[5] = {{1}, {2, {3}}, [3] = {.wide = -1, .name = "xyz"}, [4].pair[2] = 9};
static const struct { char bytes[3]; } triples[3] = {{"ab"}, {{1}}};
int cube[3][1][5] = {{{1}}, [2][0][4] = 2}, single[1][1];

static void show(const struct item *item) {
  SHOW(item->tag + item->flag), SHOW(item->pair[zero] + item->pair[2]), SHOW(item->wide);
  if (item->name) SHOW(item->name[one]);
}

int main(void) {
  for (int round = 0; round < one + 1; round++) {
    VARY(char, 1);
    VARY(long long, 1);
    VARY(short, 3);
    VARY(int, 7);
    VARY(unsigned char, 65);
    /* The second round finds what the first one left, unless the rest is cleared again. */
    struct item fresh[3] = {{round}, [2] = {.flag = one, .pair = {[2] = 4}}};
    for (int i = zero; i < 3; i++) show(&fresh[i]), fresh[i] = items[i + 2];
    for (int i = zero; i < 3; i++) SHOW(triples[i].bytes[round]), SHOW(cube[i][zero][4 * round]);
    SHOW(single[zero][zero]++);
  }
  for (int i = zero; i < COUNT(items); i++) show(&items[i]);
  return 0;
}
