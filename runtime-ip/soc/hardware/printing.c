/* Compiled into the accelerators that print. The processor does it for them, one piece of a format at a time. */
#include <hwcc_soc.h>

#include "../firmware/doorbell.h"

/* Asking without a pause would keep the processor from the bus. */
__attribute__((always_inline)) static void await_zero(volatile unsigned *word) {
  while (*word)
    for (volatile unsigned char pause = 0; pause < 32; pause++) continue;
}

__attribute__((noinline)) void hwcc_send_piece(int is_wanted, int number, int width, int precision, uint64_t value) {
  if (!is_wanted) return;
  await_zero(&DOORBELL->claim);
  hwcc_piece.number = number;
  hwcc_piece.width = width;
  hwcc_piece.precision = precision;
  hwcc_piece.wide = value;
  DOORBELL->ringing = 1;
  await_zero(&DOORBELL->ringing);
}
