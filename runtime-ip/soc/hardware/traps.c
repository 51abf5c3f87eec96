/* Compiled into the accelerators. Their control register says only that they trapped, so they first say why. */
#include <hwcc_soc.h>

extern volatile int hwcc_trap_cause[2];

__attribute__((always_inline)) static void trap(enum hwcc_trap kind, int code) {
  hwcc_trap_cause[0] = kind;
  hwcc_trap_cause[1] = code;
  __builtin_trap();
}

#define ENDING __attribute__((weak, always_inline))

ENDING void exit(int code) { trap(HWCC_TRAP_EXIT, code); }
ENDING void _exit(int code) { trap(HWCC_TRAP_EXIT, code); }
ENDING void _Exit(int code) { trap(HWCC_TRAP_EXIT, code); }
ENDING void abort(void) { trap(HWCC_TRAP_ABORT, 0); }

ENDING int __builtin_assert_fail(void) {
  trap(HWCC_TRAP_ASSERT, 0);
  return 0;
}
