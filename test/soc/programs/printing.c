// Accelerators print, in order with software and with each other.
#include <hwcc_soc.h>
#include <stdio.h>

static volatile int turn;

static void speak(int me)
{
    for (int round = 0; round < 2; round++) {
        while (turn != me)
            continue;
        putchar('a' + me);
        turn = !me;
    }
}

__attribute__((hwcall)) static void first(void) { speak(0); }
__attribute__((hwcall)) static void second(void) { speak(1); }

__attribute__((hwcall)) static void show(int n, const char *text, double d, long long wide)
{
    printf("\"%3s?%%\xc3\xa9%-*d|%.*f|%hhd %llx%c\n", text, 3, n, 1, d, n + 253, wide, 0);
}

int main(void)
{
    putchar('<');
    unsigned saved = hwcc_disable_interrupts();
    show(2, "me", 0.5, 1LL << 32);
    hwcc_restore_interrupts(saved);

    // Neither can end unless the other runs too.
    hwcc_wait_by(HWCC_POLLING);
    hwcc_start(second);
    hwcc_start(first);
    hwcc_wait(second);
    putchar('>');
    return 0;
}
