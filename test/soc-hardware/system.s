# The memory map of bench.v, and what every test program uses. The peripherals lie within reach of `zero`.
.equ UART_DATA, 0x100
.equ UART_STATUS, 0x104
.equ UART_INTERRUPT_ENABLE, 0x108
.equ GPIO_IN, 0x120
.equ GPIO_OUT, 0x124
.equ GPIO_DIRECTION, 0x128
.equ GPIO_RISE_ENABLE, 0x12c
.equ GPIO_FALL_ENABLE, 0x130
.equ GPIO_PENDING, 0x134
.equ IRQ_PENDING, 0x140
.equ IRQ_ENABLE, 0x144
.equ IRQ_NEXT, 0x148
.equ PROBE_SHOW, 0x160
.equ PROBE_EXIT, 0x164
.equ PROBE_IRQS, 0x168  # sources 2 and 3; the UART is 0, and GPIO 1
.equ PROBE_PINS, 0x16c
.equ PROBE_HANG, 0x17c
.equ RAM_END, 0x8000c000

.macro show register
  sw \register, PROBE_SHOW(zero)
.endm

.macro show_csr csr
  csrr t6, \csr
  show t6
.endm

.macro peek address
  lw t6, \address(zero)
  show t6
.endm

.macro poke address, value
  li t6, \value
  sw t6, \address(zero)
.endm

.macro await_uart bit
9:lw t6, UART_STATUS(zero)
  andi t6, t6, \bit
  beqz t6, 9b
.endm

.macro send register
  await_uart 2
  sw \register, UART_DATA(zero)
.endm

.macro enable_interrupts sources
  poke IRQ_ENABLE, \sources
  li t6, 0x800
  csrw mie, t6
  csrsi mstatus, 8
.endm

.macro exit
  sw zero, PROBE_EXIT(zero)
.endm
