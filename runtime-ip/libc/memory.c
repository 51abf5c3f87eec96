/* Blocks of memory, a byte at a time: any object can be reached that way, however wide its words are. */
#include <string.h>

void *memcpy(void *restrict to, const void *restrict from, size_t size) {
  unsigned char *target = to;
  const unsigned char *source = from;
  for (size_t i = 0; i < size; i++) target[i] = source[i];
  return to;
}

/* One loop serves both directions, so that there is one read and one write to build. */
void *memmove(void *to, const void *from, size_t size) {
  unsigned char *target = to;
  const unsigned char *source = from;
  int backward = target > source;
  size_t i = backward ? size - 1 : 0;
  for (size_t left = size; left > 0; left--, i += backward ? -1 : 1) target[i] = source[i];
  return to;
}

void *memset(void *to, int value, size_t size) {
  unsigned char *target = to;
  for (size_t i = 0; i < size; i++) target[i] = (unsigned char)value;
  return to;
}

void bzero(void *to, size_t size) { memset(to, 0, size); }

int memcmp(const void *first, const void *second, size_t size) {
  const unsigned char *a = first, *b = second;
  for (size_t i = 0; i < size; i++) {
    int difference = a[i] - b[i];
    if (difference != 0) return difference;
  }
  return 0;
}

void *memchr(const void *block, int value, size_t size) {
  const unsigned char *bytes = block;
  for (size_t i = 0; i < size; i++)
    if (bytes[i] == (unsigned char)value) return (void *)(bytes + i);
  return NULL;
}
