// One call with four word parameters and a result: over the bus, or with -DPRIVATE to a module of the caller's own.

#ifdef PRIVATE
#define CALLED __attribute__((noinline))
#else
#define CALLED __attribute__((hwcall))
#endif

volatile int inputs[4] = {1, 2, 3, 4};

CALLED int mix(int a, int b, int c, int d)
{
    return (a + b) ^ (c - d);
}

int main(void)
{
    return mix(inputs[0], inputs[1], inputs[2], inputs[3]) + 4;
}
