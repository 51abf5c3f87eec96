// Two accelerators use one large function. Both call it over the bus, or with -DPRIVATE each has a copy.
#include <stdint.h>

#define ACCELERATOR __attribute__((hwcall))
#ifdef PRIVATE
#define LARGE __attribute__((noinline))
#else
#define LARGE ACCELERATOR
#endif

// The length of a vector, rounded down.
LARGE uint32_t length(int32_t x, int32_t y)
{
    return (uint32_t)__builtin_sqrtf((float)x * (float)x + (float)y * (float)y);
}

ACCELERATOR uint32_t distance(int32_t from, int32_t to)
{
    return length((int16_t)to - (int16_t)from, (to >> 16) - (from >> 16));
}

ACCELERATOR uint32_t perimeter(int32_t base, int32_t height)
{
    return base + height + length(base, height);
}

volatile int32_t origin = 0x00010002, corner = 0x0006000e;

int main(void)
{
    return perimeter(distance(origin, corner), 84) == 182 ? 0 : 1;
}
