// What a call of an accelerator costs the processor, by interrupt and by polling.
#include <hwcc_soc.h>
#include <stdio.h>

__attribute__((hwcall)) int add(int a, int b) { return a + b; }

static int cycles_of_a_call(enum hwcc_waiting waiting)
{
    hwcc_wait_by(waiting);
    unsigned first = hwcc_cycles();
    unsigned second = hwcc_cycles();
    add(1, 2);
    unsigned third = hwcc_cycles();
    return (third - second) - (second - first);
}

int main(void)
{
    printf("by interrupt: %d cycles\n", cycles_of_a_call(HWCC_INTERRUPT));
    printf("by polling: %d cycles\n", cycles_of_a_call(HWCC_POLLING));
    return 0;
}
