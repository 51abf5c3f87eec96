// With sharing-other.c: variables and functions that software and hardware both have.
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

int other_step(int x) __attribute__((hwcall));
int other_count(void);
extern int history[4];

static int count = 10; // the other file has one too
static int scratch[8];
static const short primes[] = {2, 3, 5, 7};
static int *const newest = &history[3];

static int ticket(void) { static int next = 1; return next++; }
static int serial(void) { static int next = 50; return next++; }
static int unseen(void) { __label__ out; static int next = 900; out: return next++; }

static int twice(int x) { return 2 * x; }
static int square(int x) { return x * x; }

__attribute__((hwcall)) static int step(int x) // the other file has one too
{
    scratch[x & 7] += x;
    *newest = ticket();
    return scratch[x & 7] + ++count + serial() + other_step(x);
}

__attribute__((hwcall)) static inline int position(const short *prime) { return MAX(prime - primes, 0); }
__attribute__((hwcall)) const char *parity(int x) { const char *const words[] = {"even", "odd"}; return words[x & 1]; }
__attribute__((hwcall)) int (*choose(void))(int) { return twice; }
__attribute__((hwcall)) int is_square(int (*f)(int)) { return f == square; }

// None of this could be hardware.
static char *_Atomic banner;
static atomic_int status;
__attribute__((constructor)) static void prepare(void) { banner = strcpy(malloc(8), "start"); }

int main(void)
{
    puts(banner);
    int first = ticket();
    int a = step(3);
    count *= 2;
    int b = step(3);
    printf("%d %d %d %d\n", first, a, b, ticket());
    int other = other_count();
    printf("%d %d %d %d %d\n", count, other, history[1], history[3], unseen());
    printf("%d %s %d\n", position(&primes[2]), parity(3), choose()(21));
    printf("%d%d%d\n", choose() == twice, is_square(square), is_square(twice));
    return status;
}
