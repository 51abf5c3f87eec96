/* The work of strtol and its relatives, in the width of `magnitude`, which the including file defines. */
#include <ctype.h>
#include <errno.h>

static inline int digit_value(int c) { return isdigit(c) ? c - '0' : isalpha(c) ? (c | 0x20) - 'a' + 10 : 36; }

static magnitude parse_integer(const char *text, char **end, int base, int is_signed) {
  if (base < 0 || base == 1 || base > 36) {
    errno = EINVAL;
    return 0;
  }
  const char *next = text;
  while (isspace(*next)) next++;
  int negative = *next == '-';
  if (negative || *next == '+') next++;
  if ((base == 0 || base == 16) && next[0] == '0' && (next[1] | 0x20) == 'x' && isxdigit(next[2])) {
    next += 2;
    base = 16;
  }
  if (base == 0) base = *next == '0' ? 8 : 10;

  /* The low byte is kept apart, so that overflow shows in the upper part without a division. */
  magnitude upper = 0;
  unsigned char low = 0;
  int overflowed = 0;
  const char *parsed = text;
  for (int digit; (digit = digit_value(*next)) < base; parsed = ++next) {
    unsigned carry = low * (unsigned char)base + digit;
    low = carry;
    upper = upper * (unsigned char)base + (carry >> 8);
    overflowed |= upper > (magnitude)-1 >> 8;
  }
  if (end) *end = (char *)parsed;

  magnitude value = upper << 8 | low;
  magnitude limit = is_signed ? ((magnitude)-1 >> 1) + negative : (magnitude)-1;
  if (overflowed || value > limit) {
    errno = ERANGE;
    return limit;
  }
  return negative ? -value : value;
}
