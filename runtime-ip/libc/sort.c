/*
 * qsort is a bottom-up merge sort that merges in place, by rotation: O(n log² n) steps, with neither recursion nor a
 * buffer. It is stable, so equal elements come out in the order that glibc's merge sort gives them.
 */
#include <stdlib.h>

typedef int (*comparison)(const void *, const void *);

/* Each split halves one of two runs, so no more merges than this can wait. */
enum { MOST_WAITING = 64 };

static void reverse(unsigned char *base, size_t size, size_t start, size_t end) {
  for (size_t low = start * size, high = end * size; low + size < high; low += size) {
    high -= size;
    for (size_t i = 0; i < size; i++) {
      unsigned char byte = base[low + i];
      base[low + i] = base[high + i];
      base[high + i] = byte;
    }
  }
}

/* Merges the sorted runs [start, middle) and [middle, end). */
static void merge(unsigned char *base, size_t size, comparison compare, size_t start, size_t middle, size_t end) {
  size_t waiting_middle[MOST_WAITING], waiting_end[MOST_WAITING];
  int waiting = 0;
  for (;;) {
    if (start == middle || middle == end) {
      if (waiting == 0) return;
      waiting--;
      start = end + 1;
      middle = waiting_middle[waiting];
      end = waiting_end[waiting];
      continue;
    }
    /* The centre of the longer run is the pivot; a binary search finds its place in the other. */
    int pivot_is_left = middle - start >= end - middle;
    size_t pivot = pivot_is_left ? start + (middle - start) / 2 : middle + (end - middle) / 2;
    size_t low = pivot_is_left ? middle : start, high = pivot_is_left ? end : middle;
    while (low < high) {
      size_t probe = low + (high - low) / 2;
      size_t left = pivot_is_left ? pivot : probe, right = pivot_is_left ? probe : pivot;
      if ((compare(base + left * size, base + right * size) > 0) == pivot_is_left) low = probe + 1;
      else high = probe;
    }
    /* Three reversals exchange [from, middle) with [middle, to), which puts the pivot where it will stay. */
    size_t from = pivot_is_left ? pivot : low, to = pivot_is_left ? low : pivot + 1;
    for (int turn = 0; turn < 3 && from < middle && middle < to; turn++)
      reverse(base, size, turn == 1 ? middle : from, turn == 0 ? middle : to);
    waiting_middle[waiting] = to;
    waiting_end[waiting++] = end;
    end = from + (to - middle) - !pivot_is_left;
    middle = from;
  }
}

void qsort(void *base, size_t count, size_t size, comparison compare) {
  for (size_t run = 1; run < count; run *= 2)
    for (size_t start = 0; start + run < count; start += 2 * run)
      merge(base, size, compare, start, start + run, count - start > 2 * run ? start + 2 * run : count);
}

void *bsearch(const void *key, const void *base, size_t count, size_t size, comparison compare) {
  for (size_t low = 0, high = count; low < high;) {
    size_t probe = low + (high - low) / 2;
    const unsigned char *element = (const unsigned char *)base + probe * size;
    int order = compare(key, element);
    if (order == 0) return (void *)element;
    if (order < 0) high = probe;
    else low = probe + 1;
  }
  return NULL;
}
