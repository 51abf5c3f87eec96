/* Measuring, copying and comparing strings. */
#include <ctype.h>
#include <string.h>

size_t strlen(const char *text) {
  size_t length = 0;
  while (text[length]) length++;
  return length;
}

size_t strnlen(const char *text, size_t limit) {
  size_t length = 0;
  while (length < limit && text[length]) length++;
  return length;
}

char *stpcpy(char *restrict to, const char *restrict from) {
  size_t i = 0;
  while ((to[i] = from[i])) i++;
  return to + i;
}

char *strcpy(char *restrict to, const char *restrict from) {
  stpcpy(to, from);
  return to;
}

char *strncpy(char *restrict to, const char *restrict from, size_t size) {
  char last = 1;
  for (size_t i = 0; i < size; i++) {
    if (last) last = from[i];
    to[i] = last;
  }
  return to;
}

char *strcat(char *restrict to, const char *restrict from) {
  stpcpy(to + strlen(to), from);
  return to;
}

char *strncat(char *restrict to, const char *restrict from, size_t limit) {
  char *end = to + strlen(to);
  size_t i = 0;
  while ((end[i] = i < limit ? from[i] : 0)) i++;
  return to;
}

int strcmp(const char *first, const char *second) {
  for (size_t i = 0;; i++) {
    unsigned char a = first[i], b = second[i];
    if (a != b || !a) return a - b;
  }
}

int strncmp(const char *first, const char *second, size_t limit) {
  for (size_t i = 0; i < limit; i++) {
    unsigned char a = first[i], b = second[i];
    if (a != b || !a) return a - b;
  }
  return 0;
}

int strncasecmp(const char *first, const char *second, size_t limit) {
  for (size_t i = 0; i < limit; i++) {
    int a = tolower((unsigned char)first[i]), b = tolower((unsigned char)second[i]);
    if (a != b || !a) return a - b;
  }
  return 0;
}

int strcasecmp(const char *first, const char *second) { return strncasecmp(first, second, (size_t)-1); }

int strcoll(const char *first, const char *second) { return strcmp(first, second); }

size_t strxfrm(char *restrict to, const char *restrict from, size_t size) {
  size_t length = strlen(from);
  if (length < size) stpcpy(to, from);
  return length;
}
