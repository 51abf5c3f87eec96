/*
 * Calls of accelerators. A call is claimed, launched and collected; whoever next looks collects it, be that a wait or
 * the interrupt. The processor cannot hold the bus while it writes the parameters, as a caller that competes must. So
 * it does not compete: a claim waits until no accelerator runs that might call the same one.
 */
#include <signal.h>
#include <stdlib.h>

#include "runtime.h"

/* The kind and the code, which an accelerator writes before it traps. */
volatile int hwcc_trap_cause[2];
volatile struct piece hwcc_piece;

struct hwcc_accelerator *hwcc_running;
enum hwcc_waiting hwcc_waiting = HWCC_WAITING;

void hwcc_wait_by(enum hwcc_waiting chosen)
{
    unsigned saved = disable_interrupts();
    hwcc_waiting = chosen;
    hwcc_on_interrupt(HWCC_ACCELERATORS_IRQ, chosen == HWCC_INTERRUPT ? hwcc_collect : NULL);
    restore_interrupts(saved);
}

WEAK void hwcc_trapped(const char *name, enum hwcc_trap trap, int code)
{
    if (trap == HWCC_TRAP_EXIT)
        exit(code);
    hwcc_say("hwcc: the accelerator '");
    hwcc_say(name);
    hwcc_say(trap == HWCC_TRAP_ABORT    ? "' trapped: abort\n"
             : trap == HWCC_TRAP_ASSERT ? "' trapped: an assertion failed\n"
                                        : "' trapped: a bad address, a call of software, or recursion too deep\n");
    hwcc_die(trap == HWCC_TRAP_FAULT ? SIGSEGV : SIGABRT);
}

void hwcc_answer_doorbell(void)
{
    hwcc_print_piece();
    DOORBELL->ringing = 0;
}

static void conclude(struct hwcc_accelerator *accelerator, void *place, unsigned state)
{
    if (place && accelerator->deliver)
        accelerator->deliver(place, state == STATE_TRAPPED);
    if (state == STATE_TRAPPED) {
        enum hwcc_trap trap = hwcc_trap_cause[0];
        hwcc_trap_cause[0] = HWCC_TRAP_FAULT;
        hwcc_trapped(accelerator->name, trap, trap == HWCC_TRAP_EXIT ? hwcc_trap_cause[1] : 0);
    }
}

void hwcc_collect(void)
{
    struct hwcc_accelerator **link = &hwcc_running;
    while (*link) {
        struct hwcc_accelerator *accelerator = *link;
        unsigned state = accelerator->registers[0] & STATE_MASK;
        if (state == STATE_RUNNING) {
            /* Whoever waits may have turned interrupts off. */
            if (DOORBELL->ringing)
                hwcc_answer_doorbell();
            link = &accelerator->next_running;
            continue;
        }
        *link = accelerator->next_running;
        accelerator->is_running = 0;
        conclude(accelerator, accelerator->place, state);
        /* The handler of a trap may have made calls of its own. */
        if (state == STATE_TRAPPED)
            link = &hwcc_running;
    }
}

/* Interrupts are off, so none can come between the test and the sleep; those of other devices get in between rounds. */
static inline void await(struct hwcc_accelerator *accelerator, unsigned saved)
{
    while (accelerator->is_running) {
        if (hwcc_waiting == HWCC_INTERRUPT)
            await_interrupt();
        hwcc_collect();
        restore_interrupts(saved);
        disable_interrupts();
    }
}

void hwcc_await_rivals(struct hwcc_accelerator *accelerator, unsigned saved)
{
    struct hwcc_accelerator *const *rival = accelerator->rivals;
    while (*rival) {
        if ((*rival)->is_running) {
            await(*rival, saved);
            /* A handler may have started one that was idle before. */
            rival = accelerator->rivals;
        } else {
            rival++;
        }
    }
}

static inline void enlist(struct hwcc_accelerator *accelerator, void *place)
{
    accelerator->place = place;
    accelerator->is_running = 1;
    accelerator->next_running = hwcc_running;
    hwcc_running = accelerator;
}

void hwcc_launch_(struct hwcc_accelerator *accelerator, void *place)
{
    accelerator->registers[0] = 0;
    enlist(accelerator, place);
    restore_interrupts(accelerator->saved_interrupts);
}

void hwcc_finish(struct hwcc_accelerator *accelerator, void *place, unsigned state)
{
    if (state == STATE_RUNNING) {
        enlist(accelerator, place);
        await(accelerator, accelerator->saved_interrupts);
    } else {
        conclude(accelerator, place, state);
    }
}

struct hwcc_accelerator *hwcc_find_(hwcc_function f)
{
    for (int i = 0; hwcc_entries[i].control; i++)
        if (hwcc_entries[i].control == (uintptr_t)f)
            return &hwcc_accelerators[i];
    return NULL;
}

hwcc_function hwcc_preparer_(struct hwcc_accelerator *accelerator)
{
    return accelerator->prepare;
}

int hwcc_busy_(hwcc_function f)
{
    struct hwcc_accelerator *accelerator = hwcc_find_(f);
    unsigned saved = disable_interrupts();
    hwcc_collect();
    int is_running = accelerator && accelerator->is_running;
    restore_interrupts(saved);
    return is_running;
}

void hwcc_wait_(hwcc_function f)
{
    struct hwcc_accelerator *accelerator = hwcc_find_(f);
    unsigned saved = disable_interrupts();
    if (accelerator)
        await(accelerator, saved);
    restore_interrupts(saved);
}
