/* From reset to main and from exit to a halt; interrupts and faults; and what picolibc needs of a system. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>
#include <sys/times.h>
#include <unistd.h>

#include "runtime.h"

enum { ILLEGAL_INSTRUCTION = 2, BREAKPOINT = 3, ENVIRONMENT_CALL = 11 };

int main(int argc, char **argv);
void __libc_init_array(void);

static void (*handlers[HWCC_INTERRUPT_SOURCES])(void);

void hwcc_run(void)
{
    static char *arguments[] = {"firmware", NULL};
    hwcc_wait_by(HWCC_WAITING);
    hwcc_on_interrupt(HWCC_DOORBELL_IRQ, hwcc_answer_doorbell);
    __libc_init_array();
    exit(main(1, arguments));
}

WEAK void _exit(int code)
{
    disable_interrupts();
    while (!(HWCC_UART->status & HWCC_UART_TX_IDLE))
        continue;
    HWCC_REGISTER(HWCC_EXIT_BASE, 0) = code;
    INTERRUPTS->enable = 0;
    for (;;)
        await_interrupt();
}

/* With the status that a shell shows for a signal. */
void hwcc_die(int signal)
{
    _exit(128 + signal);
}

void hwcc_on_interrupt(int source, void (*handler)(void))
{
    if (source < 0 || source >= HWCC_INTERRUPT_SOURCES)
        return;
    unsigned saved = disable_interrupts();
    handlers[source] = handler;
    INTERRUPTS->enable = (INTERRUPTS->enable & ~(1u << source)) | (uint32_t)(handler != NULL) << source;
    restore_interrupts(saved);
}

void hwcc_interrupt(void)
{
    for (int source; (source = INTERRUPTS->next) >= 0;)
        handlers[source]();
}

unsigned hwcc_disable_interrupts(void)
{
    return disable_interrupts();
}

void hwcc_restore_interrupts(unsigned saved)
{
    restore_interrupts(saved);
}

void hwcc_sleep(void)
{
    await_interrupt();
}

uint64_t hwcc_cycles(void)
{
    uint32_t high, low, again;
    do {
        __asm__ volatile("rdcycleh %0; rdcycle %1; rdcycleh %2" : "=r"(high), "=r"(low), "=r"(again) : : "memory");
    } while (high != again);
    return (uint64_t)high << 32 | low;
}

static int put(char c, FILE *file)
{
    (void)file;
    for (int is_sent = 0; !is_sent;) {
        /* A handler that printed between the test and the write would lose this byte. */
        unsigned saved = disable_interrupts();
        is_sent = HWCC_UART->status & HWCC_UART_TX_READY;
        if (is_sent)
            HWCC_UART->data = (unsigned char)c;
        restore_interrupts(saved);
    }
    return (unsigned char)c;
}

static int get(FILE *file)
{
    (void)file;
    while (!(HWCC_UART->status & HWCC_UART_RX_READY))
        continue;
    return HWCC_UART->data;
}

static FILE uart = FDEV_SETUP_STREAM(put, get, NULL, _FDEV_SETUP_RW);
WEAK FILE *const stdin = &uart;
WEAK FILE *const stdout = &uart;
WEAK FILE *const stderr = &uart;

void hwcc_say(const char *text)
{
    while (*text)
        put(*text++, NULL);
}

static void say_address(const char *label, uint32_t address)
{
    hwcc_say(label);
    for (int shift = 28; shift >= 0; shift -= 4)
        put("0123456789abcdef"[address >> shift & 15], NULL);
}

/* The stack is the lowest part of the RAM, so to overflow it is to fall off the bus. */
void hwcc_fault(unsigned cause, uint32_t pc, uint32_t address, uint32_t stack_pointer)
{
    int is_instruction = cause == ILLEGAL_INSTRUCTION || cause == BREAKPOINT || cause == ENVIRONMENT_CALL;
    if (is_instruction)
        hwcc_say("hwcc: an illegal instruction or a breakpoint");
    else if (stack_pointer < HWCC_RAM_BASE)
        hwcc_say("hwcc: the stack is full (see --stack)");
    else
        say_address("hwcc: nothing is at 0x", address);
    say_address("; pc is 0x", pc);
    hwcc_say("\n");
    hwcc_die(is_instruction ? SIGILL : SIGSEGV);
}

WEAK pid_t getpid(void)
{
    return 1;
}

WEAK int kill(pid_t process, int signal)
{
    (void)process;
    hwcc_die(signal);
}

/* Time counts from reset. */
WEAK int gettimeofday(struct timeval *restrict now, void *restrict zone)
{
    (void)zone;
    uint64_t cycles = hwcc_cycles();
    now->tv_sec = cycles / HWCC_CLOCK_HZ;
    now->tv_usec = cycles % HWCC_CLOCK_HZ * 1000000 / HWCC_CLOCK_HZ;
    return 0;
}

WEAK clock_t times(struct tms *used)
{
    *used = (struct tms){.tms_utime = hwcc_cycles() * CLOCKS_PER_SEC / HWCC_CLOCK_HZ};
    return used->tms_utime;
}
