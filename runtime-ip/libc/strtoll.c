/* Text to 64-bit integers. */
#include <inttypes.h>
#include <stdlib.h>

typedef unsigned long long magnitude;
#include "parse-integer.h"

long long strtoll(const char *text, char **end, int base) { return parse_integer(text, end, base, 1); }
unsigned long long strtoull(const char *text, char **end, int base) { return parse_integer(text, end, base, 0); }
long long atoll(const char *text) { return strtoll(text, NULL, 10); }
intmax_t strtoimax(const char *text, char **end, int base) { return strtoll(text, end, base); }
uintmax_t strtoumax(const char *text, char **end, int base) { return strtoull(text, end, base); }
