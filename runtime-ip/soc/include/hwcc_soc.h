/* The devices of a system that `hwcc soc` has built, its interrupts, and its traps. */
#ifndef HWCC_SOC_H
#define HWCC_SOC_H

#include <stdint.h>

#include "hwcc_call.h"
#include "hwcc_map.h"

/* The word at `offset` bytes from `base`. Accelerators may use it, and the devices below, as software does. */
#define HWCC_REGISTER(base, offset) (*(volatile uint32_t *)((base) + (offset)))

struct hwcc_uart {
    uint32_t data;
    uint32_t status;
    uint32_t interrupt_enable; /* of HWCC_UART_RX_READY and HWCC_UART_TX_READY */
};

enum { HWCC_UART_RX_READY = 1, HWCC_UART_TX_READY = 2, HWCC_UART_TX_IDLE = 4, HWCC_UART_OVERRUN = 8 };

/* Each register has one bit for each pin. */
struct hwcc_gpio {
    uint32_t in;
    uint32_t out;
    uint32_t direction; /* 1 drives the pin */
    uint32_t rise_enable;
    uint32_t fall_enable;
    uint32_t pending; /* the enabled edges that were seen; writing 1 clears */
};

#define HWCC_UART ((volatile struct hwcc_uart *)HWCC_UART_BASE)
#define HWCC_GPIO ((volatile struct hwcc_gpio *)HWCC_GPIO_BASE)

/* Since reset. */
uint64_t hwcc_cycles(void);

/* `source` is an HWCC_…_IRQ. The handler runs with interrupts off, and must clear the cause. Null masks the source. */
void hwcc_on_interrupt(int source, void (*handler)(void));

/* These nest: give the second what the first returned. */
unsigned hwcc_disable_interrupts(void);
void hwcc_restore_interrupts(unsigned saved);

/* Returns once a source that has a handler asks for an interrupt, even while interrupts are off. */
void hwcc_sleep(void);

/* A fault is a bus error, a call of what is no accelerator, or recursion beyond --stack-depth. */
enum hwcc_trap { HWCC_TRAP_FAULT, HWCC_TRAP_EXIT, HWCC_TRAP_ABORT, HWCC_TRAP_ASSERT };

/*
 * Define this to hear of traps in accelerators; without it a trap ends the program. `name` is the function that
 * software called, and `code` the argument of exit(). It runs with interrupts off. If it returns, so does that call,
 * with a result of all zeros.
 */
void hwcc_trapped(const char *name, enum hwcc_trap trap, int code);

#endif
