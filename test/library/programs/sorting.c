/* qsort at every small length, with many ties, whose order must be kept; then bsearch. */
#include <stdio.h>
#include <stdlib.h>

typedef struct {
  short key, position, padding;
} item;

static int by_key(const void *a, const void *b) { return ((const item *)a)->key - ((const item *)b)->key; }

int main(void) {
  static item items[300];
  for (int count = 0; count <= 300; count += count < 40 ? 1 : 130) {
    for (int i = 0; i < count; i++) items[i] = (item){count % 5 ? rand() % (count % 2 ? 4 : 50) : count - i, i, 0};
    qsort(items, count, sizeof *items, by_key);
    for (int i = 0; i < count; i++) printf("%d:%d ", items[i].key, items[i].position);
    for (item wanted = {-1, 0, 0}; wanted.key < 8; wanted.key++) {
      item *found = bsearch(&wanted, items, count, sizeof *items, by_key);
      printf("%d ", found ? found->position : -1);
    }
    putchar('\n');
  }
  return 0;
}
