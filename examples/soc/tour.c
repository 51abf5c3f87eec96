// What passes between software and hardware: a buffer on the stack, a shared global and function pointers.
// At the end two accelerators work at once. `gcc -I runtime-ip/soc/include` builds the same program for a PC.
#include <hwcc_call.h>
#include <stdio.h>

#define COUNT 24

static int calls;

__attribute__((hwcall)) static int triple(int x)
{
    calls++;
    return 3 * x;
}

__attribute__((hwcall)) static void map(int (*f)(int), short *values, int count)
{
    for (int i = 0; i < count; i++)
        values[i] = f(values[i]);
}

__attribute__((hwcall)) static int total(const short *values, int count)
{
    int sum = 0;
    for (int i = 0; i < count; i++)
        sum += values[i];
    return sum;
}

__attribute__((hwcall)) static int hailstones(unsigned from, unsigned to)
{
    int steps = 0;
    for (unsigned start = from; start < to; start++)
        for (unsigned n = start; n != 1; steps++)
            n = n & 1 ? 3 * n + 1 : n / 2;
    return steps;
}

int main(void)
{
    short values[COUNT];
    for (int i = 0; i < COUNT; i++)
        values[i] = i - 5;

    int (*volatile f)(int) = triple;
    calls = 100;
    map(f, values, COUNT);
    int last = f(values[COUNT - 1]);
    printf("%d after %d calls\n", last, calls);

    int steps, sum;
    hwcc_start_into(&steps, hailstones, 1, 60);
    hwcc_start_into(&sum, total, values, COUNT);
    hwcc_wait(total);
    hwcc_wait(hailstones);
    printf("sum %d, %d steps\n", sum, steps);
    return 0;
}
