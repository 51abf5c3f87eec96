/* Text to 32-bit integers. */
#include <stdlib.h>

typedef unsigned long magnitude;
#include "parse-integer.h"

long strtol(const char *text, char **end, int base) { return parse_integer(text, end, base, 1); }
unsigned long strtoul(const char *text, char **end, int base) { return parse_integer(text, end, base, 0); }
long atol(const char *text) { return strtol(text, NULL, 10); }
int atoi(const char *text) { return strtol(text, NULL, 10); }
