/* Each program prints what it computes, for comparison with gcc. Its inputs are volatile, so nothing is folded away. */
#include <stdint.h>
#include <stdio.h>

#define SHOW(value) printf("%d: %llx\n", __LINE__, (unsigned long long)(value))
#define COUNT(array) (int)(sizeof(array) / sizeof(array)[0])
#define APART __attribute__((noinline))
