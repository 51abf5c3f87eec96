// A peripheral's interrupt paces the program, and its handler calls an accelerator.
//   hwcc soc timer.c --peripheral timer.v --sim
#include <hwcc_soc.h>
#include <stdio.h>

#define TIMER HWCC_REGISTER(HWCC_TIMER_BASE, 0)

static volatile int ticks;

// An accelerator reaches the peripheral as software does.
__attribute__((hwcall)) static char rearm(int cycles)
{
    TIMER = cycles;
    return 'a' + ticks++;
}

static void on_timer(void)
{
    (void)TIMER;
    putchar(rearm(ticks < 3 ? 1000 : 0));
}

int main(void)
{
    hwcc_on_interrupt(HWCC_TIMER_IRQ, on_timer);
    putchar(rearm(1000));
    while (ticks < 4)
        continue;
    putchar('\n');
    return 0;
}
