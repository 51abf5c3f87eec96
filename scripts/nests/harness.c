/* Runs two functions on the same inputs. The status is 0 if they agree, and DIFFERENT if not.
   The file that includes this one defines `before`, `after` and GLOBALS(each). With an argument, the calls are read
   from the standard input: for each, the bytes of n, m and k; then for every global a byte that says whether it is
   set, and if so its bytes. */
#include <stdio.h>
#include <string.h>

enum { DIFFERENT = 10, RANDOM_CALLS = 60, LONG_CALLS = 3, CALLS_A_FILLING = 4 };

static unsigned long long state = 88172645463325252ull;

static unsigned long long draw(void) {
  state ^= state << 13;
  state ^= state >> 7;
  return state ^= state << 17;
}

/* Dense data would saturate a maximum or an `or`, and so hide a lost trip. */
static long long datum(int style) {
  unsigned long long bits = draw();
  switch (style) {
  case 0: return (long long)(bits % 9) - 4;
  case 1: return bits % 16 ? 0 : draw();
  case 2: return bits % 16 ? -1 : draw();
  case 3: return (long long)draw() >> bits % 64;
  default: return bits;
  }
}

#define MEMBER(g) __typeof__(g) g;
static struct { GLOBALS(MEMBER) } start, end;

#define ELEMENT(g) __typeof__(_Generic(g, ROWS(signed char), ROWS(unsigned char), ROWS(short), ROWS(unsigned short), \
                                       ROWS(int), ROWS(unsigned), ROWS(long long)))
#define ROWS(type) type *: (type)0, type (*)[]: (type)0
#define FILL(g) \
  for (unsigned word = 0, style = call % 8 ? draw() % 6 : call / 8 % 6; word < sizeof g / sizeof(ELEMENT(g)); word++) \
    ((ELEMENT(g) *)&start.g)[word] = datum(style);
#define READ(g) getchar() ? (void)fread(&start.g, sizeof g, 1, stdin) : (void)memcpy(&start.g, &end.g, sizeof g);
#define LOAD(g) memcpy(&g, &start.g, sizeof g);
#define KEEP(g) memcpy(&end.g, &g, sizeof g);
#define DIFFERS(g) || memcmp(&end.g, &g, sizeof g)

static int differ(int n, int m, int k) {
  GLOBALS(LOAD)
  long long result = before(n, m, k);
  GLOBALS(KEEP)
  GLOBALS(LOAD)
  return after(n, m, k) != result GLOBALS(DIFFERS);
}

int main(int count, char **arguments) {
  for (int given[3]; count > 1 && fread(given, sizeof given, 1, stdin);) {
    GLOBALS(READ)
    if (differ(given[0], given[1], given[2])) return DIFFERENT;
  }
  for (int call = 0; count == 1 && call < RANDOM_CALLS; call++) {
    int limit = call < LONG_CALLS ? 102 : call % 3 ? 7 : 36;
    int n = call ? draw() % limit : 100, m = call ? draw() % limit : 100;
    if (call % CALLS_A_FILLING == 0) { GLOBALS(FILL) }
    if (differ(n, m, datum(call % 5))) return DIFFERENT;
  }
  return 0;
}
