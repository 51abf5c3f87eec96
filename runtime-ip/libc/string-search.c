/* Searching strings, by plain scans: a table of the wanted characters would cost a RAM and 256 cycles to clear. */
#include <string.h>

char *strchr(const char *text, int wanted) {
  for (;; text++) {
    char c = *text;
    if (c == (char)wanted) return (char *)text;
    if (!c) return NULL;
  }
}

char *strrchr(const char *text, int wanted) {
  const char *last = NULL;
  for (;; text++) {
    char c = *text;
    if (c == (char)wanted) last = text;
    if (!c) return (char *)last;
  }
}

char *strstr(const char *text, const char *wanted) {
  for (size_t matched = 0; wanted[matched];) {
    char c = text[matched];
    if (!c) return NULL;
    if (c == wanted[matched]) {
      matched++;
    } else {
      text++;
      matched = 0;
    }
  }
  return (char *)text;
}

/* The length of the run of characters that are all in the set, or all outside it. */
static size_t span(const char *text, const char *set, int inside) {
  size_t length = 0;
  while (text[length] && (strchr(set, text[length]) != NULL) == inside) length++;
  return length;
}

size_t strspn(const char *text, const char *set) { return span(text, set, 1); }

size_t strcspn(const char *text, const char *set) { return span(text, set, 0); }

char *strpbrk(const char *text, const char *set) {
  text += strcspn(text, set);
  return *text ? (char *)text : NULL;
}

char *strtok_r(char *text, const char *separators, char **rest) {
  char *token = text ? text : *rest;
  token += strspn(token, separators);
  char *end = token + strcspn(token, separators);
  *rest = end;
  if (*end) {
    *end = 0;
    *rest = end + 1;
  }
  return end == token ? NULL : token;
}

char *strtok(char *text, const char *separators) {
  static char *rest;
  return strtok_r(text, separators, &rest);
}
