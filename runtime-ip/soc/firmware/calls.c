/*
 * Calls of accelerators. A call is claimed, launched and collected; whoever next looks collects it, be that a wait or
 * the interrupt. The processor cannot hold the bus while it writes the parameters, as a caller that competes must. So
 * it does not compete: a claim waits until no accelerator runs that might call the same one.
 */
#include <signal.h>
#include <stdlib.h>

#include "runtime.h"

enum { STATE_MASK = 3, STATE_RUNNING = 1, STATE_TRAPPED = 3 };

/* The kind and the code, which an accelerator writes before it traps. */
volatile int hwcc_trap_cause[2];
volatile struct piece hwcc_piece;

static struct hwcc_accelerator *running;
static enum hwcc_waiting waiting = HWCC_WAITING;

void hwcc_wait_by(enum hwcc_waiting chosen)
{
    unsigned saved = disable_interrupts();
    waiting = chosen;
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

void hwcc_collect(void)
{
    struct hwcc_accelerator **link = &running;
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
        if (accelerator->place)
            accelerator->deliver(accelerator->place, state == STATE_TRAPPED);
        if (state == STATE_TRAPPED) {
            enum hwcc_trap trap = hwcc_trap_cause[0];
            hwcc_trap_cause[0] = HWCC_TRAP_FAULT;
            hwcc_trapped(accelerator->name, trap, trap == HWCC_TRAP_EXIT ? hwcc_trap_cause[1] : 0);
            /* The handler may have made calls of its own. */
            link = &running;
        }
    }
}

/* Interrupts are off, so none can come between the test and the sleep; those of other devices get in between rounds. */
static inline void await(struct hwcc_accelerator *accelerator, unsigned saved)
{
    while (accelerator->is_running) {
        if (waiting == HWCC_INTERRUPT)
            await_interrupt();
        hwcc_collect();
        restore_interrupts(saved);
        disable_interrupts();
    }
}

void hwcc_claim(struct hwcc_accelerator *accelerator)
{
    unsigned saved = disable_interrupts();
    struct hwcc_accelerator *const *rival = accelerator->rivals;
    while (running && *rival) {
        if ((*rival)->is_running) {
            await(*rival, saved);
            /* A handler may have started one that was idle before. */
            rival = accelerator->rivals;
        } else {
            rival++;
        }
    }
    accelerator->saved_interrupts = saved;
}

static inline void launch(struct hwcc_accelerator *accelerator, void *place)
{
    accelerator->registers[0] = 0;
    accelerator->place = accelerator->deliver ? place : NULL;
    accelerator->is_running = 1;
    accelerator->next_running = running;
    running = accelerator;
}

void hwcc_launch_(struct hwcc_accelerator *accelerator, void *place)
{
    launch(accelerator, place);
    restore_interrupts(accelerator->saved_interrupts);
}

void hwcc_launch_and_wait(struct hwcc_accelerator *accelerator, void *place)
{
    unsigned saved = accelerator->saved_interrupts;
    launch(accelerator, place);
    await(accelerator, saved);
    restore_interrupts(saved);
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
