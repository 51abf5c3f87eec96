/* sprintf and its relatives: every flag, with widths and precisions, on each conversion. */
#include <limits.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

static char text[96];

#define SHOW(...)                                 \
  do {                                            \
    int count = sprintf(text, __VA_ARGS__);       \
    printf("%d[%s]", count, text);                \
  } while (0)

static int append(char *to, size_t size, const char *format, ...) {
  va_list args;
  va_start(args, format);
  size_t used = strlen(to);
  int count = vsnprintf(to + used, size - used, format, args);
  va_end(args);
  return count;
}

int main(void) {
  static const int numbers[] = {0, 7, -42, INT_MIN};
  static const int fields[][2] = {{0, -1}, {6, -1}, {-6, 0}, {7, 4}};
  for (int flags = 0; flags < 32; flags++) {
    for (const char *letter = "duoXcp"; *letter; letter++) {
      char format[16] = "%", *end = format + 1;
      for (int flag = 0; flag < 5; flag++)
        if (flags >> flag & 1) *end++ = "-+ #0"[flag];
      sprintf(end, "*.*%c", *letter);
      for (int field = 0; field < 4; field++)
        for (int at = 0; at < 4; at++) {
          /* The output is compared as text, so characters stay within ASCII. */
          int number = *letter == 'c' ? numbers[at] & ~0x80 : numbers[at];
          SHOW(format, fields[field][0], fields[field][1], number);
        }
    }
    putchar('\n');
  }

  SHOW("");
  SHOW("100%% of %i, %05d|%-5x|%'d", -1, -12, 255, 1234567);
  SHOW("%hhd %hhu %hd %hx %ld %zu %td", 200, -1, 40000, -1, LONG_MIN, sizeof text, (ptrdiff_t)-3);
  SHOW("%lld %llu %#llo", LLONG_MIN, ULLONG_MAX, ULLONG_MAX);
  SHOW("%d %llx %jd %c", 1, 0x100000000ull, 42949672960ll, 'z');
  SHOW("%s|%8s|%-8s|%.2s|%.s|%08.3s", "one", "two", "three", "four", "five", "sixth");
  SHOW("%s|%.3s|%.6s", (char *)NULL, (char *)NULL, (char *)NULL);
  const char unended[2] = {'o', 'k'};
  SHOW("%.2s", unended);

  for (size_t size = 0; size < 9; size++) {
    strcpy(text, "untouched");
    int count = snprintf(text, size, "%s=%3d", "ab", 5);
    printf("%d[%s|%s]", count, text, text + size);
  }
  printf("%d", snprintf(NULL, 0, "%200d", 1));
  text[0] = 0;
  for (int i = 8; i < 13; i++) append(text, 12, "%d,", i);
  puts(text);
}
