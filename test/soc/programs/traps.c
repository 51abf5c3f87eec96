// Each way in which an accelerator traps reaches the firmware, which goes on.
#include <assert.h>
#include <hwcc_soc.h>
#include <stdio.h>
#include <stdlib.h>

static int soft(int x) { return x + 1; }

__attribute__((hwcall)) int risk(int kind, int *p, int (*f)(int))
{
    assert(kind != 0);
    if (kind == 1)
        abort();
    if (kind == 2)
        exit(7);
    return kind == 3 ? *p : f(kind);
}

__attribute__((hwcall)) int outer(int kind) { return risk(kind, 0, 0) + 1; }

void hwcc_trapped(const char *name, enum hwcc_trap trap, int code)
{
    putchar(name[0]);
    putchar("FEBA"[trap]);
    putchar('0' + code);
}

int main(void)
{
    int five = 5;
    for (int kind = 0; kind < 5; kind++) {
        putchar('0' + risk(kind, 0, soft));
        putchar(' ');
    }
    putchar('0' + outer(2));
    putchar('0' + risk(3, &five, 0));
    int (*volatile still)(int) = soft;
    return still(2);
}
