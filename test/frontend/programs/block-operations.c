#include <string.h>
#include "check.h"

int main(void) {
  int words[50], n = 3;
  char bytes[12] = "abcdefghijk";
  short halves[4];
  CHECK(words, memset(words, 1, sizeof words));
  CHECK(0x01010101, words[49]);
  memset(words, 0x1ff, n * sizeof *words);
  memset(words + 3, 0, n);
  CHECK(-1, words[2]);
  CHECK(0x01000000, words[3]);
  memcpy(words, bytes + 1, 8);
  CHECK(0x69686766, words[1]);
  memcpy(halves, words, 6);
  CHECK(0x6766, halves[2]);
  memcpy(&n, (int *)(bytes + 1), 0);
  memmove(bytes + 2, bytes, 5);
  CHECK(0, strcmp(bytes, "ababcdehijk"));
  memmove(bytes, bytes + 1, n + 1);
  CHECK(0, strcmp(bytes, "babccdehijk"));
  memmove(words + 1, words, 40 * sizeof(int));
  CHECK(0x69686766, words[2]);
  return 0;
}
