/*
 * Formatting into a string: integers, characters, strings and pointers. The format is read at run time. Any other
 * conversion traps; where the format is a constant, the compiler has refused it already.
 */
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { LEFT = 1, PLUS = 2, SPACE = 4, ALTERNATIVE = 8, ZEROS = 16, GROUPED = 32 };
enum { MOST_DIGITS = 22 };

static inline int flag_of(char c) {
  switch (c) {
    case '-': return LEFT;
    case '+': return PLUS;
    case ' ': return SPACE;
    case '#': return ALTERNATIVE;
    case '0': return ZEROS;
    case '\'': return GROUPED;
    default: return 0;
  }
}

static inline int read_number(const char **format) {
  int number = 0;
  while (**format >= '0' && **format <= '9') number = 10 * number + *(*format)++ - '0';
  return number;
}

/* The width in bits of the integer that a length modifier stands for. */
static inline int read_length(const char **format) {
  int bits = 32;
  for (char last = 0;; last = *(*format)++) {
    char c = **format;
    if (c == 'h') bits /= 2;
    else if (c == 'j' || c == 'q' || c == 'L' || (c == 'l' && last == 'l')) bits = 64;
    else if (c != 'l' && c != 'z' && c != 't') return bits;
  }
}

/*
 * Stores the digits of `value`, the least first, and counts them; zero has none. It divides by hand, four bits a step,
 * which takes far less logic than a divider of 64 bits.
 */
static inline int find_digits(char *digits, uint64_t value, unsigned char base, char ten) {
  int count = 0;
  while (value != 0) {
    int is_short = value >> 32 == 0;
    unsigned char rest = 0;
    if (is_short) value <<= 32;
    for (int step = is_short ? 8 : 16; step > 0; step--) {
      rest = rest << 4 | value >> 60;
      unsigned char quotient = base == 10 ? rest / 10 : base == 8 ? rest >> 3 : rest >> 4;
      rest = base == 10 ? rest - 10 * quotient : rest & (base - 1);
      value = value << 4 | quotient;
    }
    digits[count++] = rest < 10 ? '0' + rest : ten + rest - 10;
  }
  return count;
}

/* What one conversion gives, but for its padding: a prefix, zeros, and then either a text or digits. */
struct field {
  uint32_t prefix; /* its first character lowest */
  int prefix_length, zeros, length;
  const char *text;
};

static inline void add_to_prefix(struct field *field, unsigned char c) {
  field->prefix |= (uint32_t)c << 8 * field->prefix_length++;
}

static inline uint64_t integer_argument(va_list *args, int bits, int is_signed) {
  if (bits == 64) return va_arg(*args, uint64_t);
  uint32_t word = va_arg(*args, uint32_t);
  if (is_signed) return bits == 8 ? (int8_t)word : bits == 16 ? (int16_t)word : (int32_t)word;
  return bits == 8 ? (uint8_t)word : bits == 16 ? (uint16_t)word : word;
}

static inline struct field integer_field(char *digits, uint64_t value, char letter, int flags, int precision) {
  struct field field = {0};
  int is_signed = letter == 'd' || letter == 'i', is_hexadecimal = letter == 'x' || letter == 'X' || letter == 'p';
  if (is_signed && (int64_t)value < 0) {
    add_to_prefix(&field, '-');
    value = -value;
  } else if ((is_signed || letter == 'p') && flags & (PLUS | SPACE)) {
    add_to_prefix(&field, flags & PLUS ? '+' : ' ');
  }
  if (is_hexadecimal && (flags & ALTERNATIVE || letter == 'p') && value != 0) {
    add_to_prefix(&field, '0');
    add_to_prefix(&field, letter == 'X' ? 'X' : 'x');
  }
  field.length = find_digits(digits, value, is_hexadecimal ? 16 : letter == 'o' ? 8 : 10, letter == 'X' ? 'A' : 'a');
  int least = precision < 0 ? 1 : precision;
  field.zeros = least > field.length ? least - field.length : letter == 'o' && flags & ALTERNATIVE;
  return field;
}

static inline struct field text_field(const char *text, int precision) {
  struct field field = {.text = text};
  while (field.length != precision && text[field.length] != 0) field.length++;
  return field;
}

int vsnprintf(char *out, size_t size, const char *format, va_list args) {
  size_t count = 0;
  char digits[MOST_DIGITS];
  while (*format != 0) {
    /* Plain text is a field too, so that one loop writes everything. */
    struct field field = {.text = format};
    int flags = 0, width = 0;
    while (*format != 0 && *format != '%') format++, field.length++;
    if (field.length == 0) {
      for (int flag; (flag = flag_of(*++format)) != 0;) flags |= flag;
      width = *format == '*' ? (format++, va_arg(args, int)) : read_number(&format);
      if (width < 0) flags |= LEFT, width = -width;
      int precision = *format != '.' ? -1 : *++format == '*' ? (format++, va_arg(args, int)) : read_number(&format);
      const char *modifier = format;
      int bits = read_length(&format), is_plain = format == modifier;
      char letter = *format++;
      int is_signed = letter == 'd' || letter == 'i', is_pointer = letter == 'p' && is_plain;

      if (is_signed || is_pointer || letter == 'u' || letter == 'o' || letter == 'x' || letter == 'X') {
        uint64_t value = integer_argument(&args, bits, is_signed);
        if (is_pointer && value == 0) {
          field = (struct field){.text = "(nil)", .length = 5};
        } else {
          field = integer_field(digits, value, letter, flags, precision);
          int room = width - field.prefix_length - field.length;
          if ((flags & (ZEROS | LEFT)) == ZEROS && precision < 0 && room > field.zeros) field.zeros = room;
        }
      } else if (letter == 's' && is_plain) {
        const char *text = va_arg(args, const char *);
        field = text_field(text ? text : precision < 0 || precision >= 6 ? "(null)" : "", precision);
      } else if (letter == 'c' && is_plain) {
        add_to_prefix(&field, va_arg(args, int));
      } else if (letter == '%') {
        add_to_prefix(&field, '%');
        width = 0;
      } else {
        abort();
      }
    }

    int spaces = width - field.prefix_length - field.zeros - field.length;
    for (;; count++) {
      char c;
      if (spaces > 0 && !(flags & LEFT)) spaces--, c = ' ';
      else if (field.prefix_length > 0) field.prefix_length--, c = field.prefix, field.prefix >>= 8;
      else if (field.zeros > 0) field.zeros--, c = '0';
      else if (field.length > 0) field.length--, c = field.text ? *field.text++ : digits[field.length];
      else if (spaces > 0) spaces--, c = ' ';
      else break;
      if (count + 1 < size) out[count] = c;
    }
  }
  if (size > 0) out[count < size ? count : size - 1] = 0;
  return count;
}

int vsprintf(char *out, const char *format, va_list args) { return vsnprintf(out, SIZE_MAX, format, args); }

int snprintf(char *out, size_t size, const char *format, ...) {
  va_list args;
  va_start(args, format);
  int count = vsnprintf(out, size, format, args);
  va_end(args);
  return count;
}

int sprintf(char *out, const char *format, ...) {
  va_list args;
  va_start(args, format);
  int count = vsprintf(out, format, args);
  va_end(args);
  return count;
}
