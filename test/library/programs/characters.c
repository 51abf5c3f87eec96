/* Every function of <ctype.h> on every character, and on EOF. */
#include <ctype.h>
#include <stdio.h>

int main(void) {
  for (int c = EOF; c < 256; c++) {
    printf("%d%d%d%d%d%d%d", !isalnum(c), !isalpha(c), !isascii(c), !isblank(c), !iscntrl(c), !isdigit(c), !isgraph(c));
    printf("%d%d%d%d%d%d", !islower(c), !isprint(c), !ispunct(c), !isspace(c), !isupper(c), !isxdigit(c));
    printf(" %d %d\n", tolower(c), toupper(c));
  }
  return 0;
}
