/* What the start-up code, the library and the generated stubs share. */
#ifndef HWCC_RUNTIME_H
#define HWCC_RUNTIME_H

#include <hwcc_soc.h>

#include "doorbell.h"

#define WEAK __attribute__((weak))

struct interrupt_controller {
    uint32_t pending;
    uint32_t enable;
    int32_t next; /* the lowest source that is both, or -1 */
};

#define INTERRUPTS ((volatile struct interrupt_controller *)HWCC_INTERRUPTS_BASE)

struct hwcc_accelerator {
    const char *name;
    volatile uint32_t *registers;
    /* Takes the function's arguments, claims the accelerator, and writes them to it. */
    hwcc_function prepare;
    /* Copies the result to a place, or zeros after a trap. Null for a function without one. */
    void (*deliver)(void *place, int trapped);
    /* Those that must be idle when it starts, ending with null: itself, and any that it may call or be called by. */
    struct hwcc_accelerator *const *rivals;

    unsigned saved_interrupts;
    int is_running;
    void *place;
    struct hwcc_accelerator *next_running;
};

/* For start.S, in the order of hwcc_accelerators. The list ends with a `control` of 0. */
struct hwcc_entry {
    uint32_t control;
    hwcc_function stub;
};

extern const struct hwcc_entry hwcc_entries[];
extern struct hwcc_accelerator hwcc_accelerators[];

enum { STATE_MASK = 3, STATE_RUNNING = 1, STATE_DONE = 2, STATE_TRAPPED = 3 };

/* The calls that have been launched and not collected. */
extern struct hwcc_accelerator *hwcc_running;
extern enum hwcc_waiting hwcc_waiting;

void hwcc_await_rivals(struct hwcc_accelerator *accelerator, unsigned saved);
/* Sees to the end of a call that `run_briefly` left in this state. */
void hwcc_finish(struct hwcc_accelerator *accelerator, void *place, unsigned state);
/* Ends the calls whose accelerators have finished. Interrupts must be off. */
void hwcc_collect(void);

/* Prints what an accelerator has left in hwcc_piece. The answer also lets that accelerator go on. */
void hwcc_print_piece(void);
void hwcc_answer_doorbell(void);

#define WORDS_OF(object) union { __typeof__(object) value; uint32_t words[(sizeof(object) + 3) / 4]; }

#define WRITE_WORDS(registers, object) do { \
        WORDS_OF(object) both = {.value = (object)}; \
        for (unsigned i = 0; i < sizeof both.words / 4; i++) \
            (registers)[i] = both.words[i]; \
    } while (0)

#define READ_WORDS(object, registers, as_zeros) do { \
        WORDS_OF(object) both; \
        for (unsigned i = 0; i < sizeof both.words / 4; i++) \
            both.words[i] = (as_zeros) ? 0 : (registers)[i]; \
        (object) = both.value; \
    } while (0)

/* These need no stdio, which is large. */
void hwcc_say(const char *text);
__attribute__((noreturn)) void hwcc_die(int signal);

enum { MSTATUS_MIE = 8 };

static inline unsigned disable_interrupts(void)
{
    unsigned status;
    __asm__ volatile("csrrci %0, mstatus, %1" : "=r"(status) : "i"(MSTATUS_MIE) : "memory");
    return status & MSTATUS_MIE;
}

static inline void restore_interrupts(unsigned saved)
{
    __asm__ volatile("csrs mstatus, %0" : : "r"(saved) : "memory");
}

static inline void await_interrupt(void)
{
    __asm__ volatile("wfi" : : : "memory");
}

static inline int is_interrupt_pending(void)
{
    unsigned pending;
    __asm__ volatile("csrr %0, mip" : "=r"(pending));
    return pending != 0;
}

/* Interrupts are off from a claim until its launch. */
static inline void claim(struct hwcc_accelerator *accelerator)
{
    unsigned saved = disable_interrupts();
    if (hwcc_running)
        hwcc_await_rivals(accelerator, saved);
    accelerator->saved_interrupts = saved;
}

/* Starts a call, and waits for as long as nothing else wants the processor. Most calls end here, with no book-keeping. */
static inline unsigned run_briefly(volatile uint32_t *control)
{
    *control = 0;
    if (hwcc_waiting == HWCC_INTERRUPT)
        await_interrupt();
    unsigned state;
    do
        state = *control & STATE_MASK;
    while (state == STATE_RUNNING && !is_interrupt_pending());
    return state;
}

#endif
