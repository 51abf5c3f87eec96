/* Every function of <string.h> on every pair of some awkward strings. */
#include <stdio.h>
#include <string.h>

static const char words[][8] = {"", "a", "ab", "aab", "aaab", "AB", "b,a", ",,a,b,", "\377a", "ba"};
enum { COUNT = sizeof words / sizeof *words };
static char buffer[20];

static int sign(int x) { return (x > 0) - (x < 0); }
static int offset(const char *found, const char *text) { return found ? found - text : -1; }

/* Prints the buffer and where in it a result points, then fills it afresh. */
static void show(const char *result, const char *next) {
  printf(" %d:", offset(result, buffer));
  for (int i = 0; i < (int)sizeof buffer; i++) printf("%02x", (unsigned char)buffer[i]);
  memset(buffer, '#', sizeof buffer);
  strcpy(buffer, next);
}

int main(void) {
  for (int i = 0; i < COUNT * COUNT; i++) {
    const char *a = words[i / COUNT], *b = words[i % COUNT];
    size_t n = i % 7;
    printf("%zu %zu %zu %zu", strlen(a), strnlen(a, n), strspn(a, b), strcspn(a, b));
    printf(" %d %d %d", sign(strcmp(a, b)), sign(strncmp(a, b, n)), sign(memcmp(a, b, n)));
    printf(" %d %d %d", sign(strcasecmp(a, b)), sign(strncasecmp(a, b, n)), sign(strcoll(a, b)));
    printf(" %d %d %d", offset(strchr(a, *b), a), offset(strrchr(a, *b), a), offset(memchr(a, *b, n), a));
    printf(" %d %d", offset(strstr(a, b), a), offset(strpbrk(a, b), a));
    show(NULL, a);
    show(strcat(buffer, b), a);
    show(strncat(buffer, b, n), a);
    show(strncpy(buffer, b, n), a);
    show(stpcpy(buffer, b), a);
    show(memcpy(buffer, b, n), a);
    show(memmove(buffer + 2, buffer, n), a);
    show(memmove(buffer, buffer + 1, n), a);
    bzero(buffer + 1, n);
    show(buffer + strxfrm(buffer + 10, b, 8), a);
    for (char *token = strtok(buffer, b); token; token = strtok(NULL, b)) printf(" %d+%zu", offset(token, buffer), strlen(token));
    putchar('\n');
  }
  return 0;
}
