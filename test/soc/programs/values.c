// Every kind of value crosses between software and hardware, in registers, on the stack and by reference.
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <time.h>

#define HW __attribute__((hwcall))

struct colour { unsigned char r, g, b; };
struct pair { int a, b; };
struct wide { long long n; };
struct empty {};
struct mixed { char tag; double weight; short list[3]; unsigned low : 3, high : 9; time_t when; int_fast8_t fast; };
struct __attribute__((packed)) tight { char c; int n; };

HW static signed char negate(signed char x, unsigned short y, bool both) { return both ? -x - y : -x; }
HW static struct colour rotate(struct empty nothing, struct colour c) { return (struct colour){c.g, c.b, c.r}; }
HW static float half(float x, double d) { return d < 0 ? -x : x; }

HW static uint64_t crowd(int a, int b, int c, int d, int e, int f, int g, uint64_t split, char h, struct pair p,
                         char i, struct wide w, struct tight t)
{
    return (split << 1) + (a ^ b ^ c ^ d ^ e ^ f ^ g) + h + p.a - p.b + i + w.n + t.c + t.n;
}

HW struct mixed bump(struct mixed m, const struct mixed *other)
{
    m.tag++;
    m.weight = other->weight;
    m.list[2] += other->list[0];
    m.high += other->low;
    m.fast += other->fast;
    return m;
}

_Static_assert(_Generic((int32_t)0, int: 1, default: 0), "as on a PC");

int main(void)
{
    printf("%d\n", negate(5, 2, true));
    struct colour c = rotate((struct empty){}, (struct colour){1, 2, 3});
    printf("%d%d%d %d\n", c.r, c.g, c.b, (int)(4 * half(1.25f, -0.5)));
    printf("%llx\n", (unsigned long long)crowd(1, 2, 4, 8, 16, 32, 64, 0x123456789, -3, (struct pair){1000, 1}, 7,
                                               (struct wide){1LL << 40}, (struct tight){9, 70000}));
    struct mixed other = {0, 2.5, {7}, 5, 0, 0, 20};
    struct mixed m = bump((struct mixed){'a', 1, {1, 2, 3}, 1, 300, 0, 3}, &other);
    printf("%c %d %d %d %d\n", m.tag, (int)(2 * m.weight), m.list[2], m.high, m.fast);
    return 42;
}
