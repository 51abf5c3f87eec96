// Every floating-point operator in both precisions, on values at the edges, in loops that are pipelined.
#include <math.h>
#include <stdint.h>
#include <stdio.h>

#define COUNT 8

#define EXERCISE(name, real, other, bits_type, root, ...)                                            \
    static real name##_values[COUNT] = {__VA_ARGS__};                                                \
    static uint64_t name##_bits(real x)                                                              \
    {                                                                                                \
        union { real number; bits_type bits; } pun = {x};                                            \
        return x != x ? 1 : pun.bits;                                                                \
    }                                                                                                \
    static uint64_t name(void)                                                                       \
    {                                                                                                \
        uint64_t sum = 0;                                                                            \
        for (int i = 0; i < COUNT * COUNT; i++) {                                                    \
            real a = name##_values[i / COUNT], b = name##_values[i % COUNT];                         \
            sum = sum * 33 + name##_bits(a + b) + 3 * name##_bits(a - b) + 5 * name##_bits(a * b);   \
            sum += (a < b) + 2 * (a <= b) + 4 * (a == b) + 8 * (a > 1);                              \
        }                                                                                            \
        for (int i = 0; i < COUNT; i++) {                                                            \
            real a = name##_values[i], b = name##_values[(i + 3) % COUNT];                           \
            sum = sum * 33 + name##_bits(a / b) + name##_bits(root(a)) + name##_bits((other)a);      \
            sum += name##_bits((int32_t)sum) + name##_bits((uint32_t)sum);                           \
            sum += name##_bits((int64_t)sum) + name##_bits(sum);                                     \
            if (a > -1e9 && a < 1e9)                                                                 \
                sum += (int32_t)a + (int64_t)(a * 1024) + (uint32_t)(a + 2e9) + (uint64_t)(a + 2e9); \
        }                                                                                            \
        return sum;                                                                                  \
    }

EXERCISE(singles, float, double, uint32_t, sqrtf, 0.1f, -0.0f, 0x1.8p-140f, 3e38f, -7654.321f, INFINITY, NAN, 0x1p-126f)
EXERCISE(doubles, double, float, uint64_t, sqrt, 0.1, -0.0, 0x1.8p-1060, 1e308, -7654.321, -INFINITY, NAN, 0x1.4p-148)

int main(void)
{
    printf("%llx %llx\n", (unsigned long long)singles(), (unsigned long long)doubles());
    return 0;
}
