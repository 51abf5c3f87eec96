/* What the processor runs after reset, and on a trap. */
#define MEIE 0x800
#define MIE 8
#define FETCH_FAULT 1

    /* The linker script puts this at the processor's reset address. */
    .section .hwcc_reset, "ax"
    .option push
    .option norelax
    .globl _start
_start:
    tail begin
    .option pop

    .text
begin:
    .option push
    .option norelax
    la gp, __global_pointer$
    .option pop
    la sp, __stack
    la tp, __tls_base

    la t0, __bss_start
    la t1, __bss_end
    j 2f
1:  .irp offset, 0, 4, 8, 12, 16, 20, 24, 28
    sw zero, \offset(t0)
    .endr
    addi t0, t0, 32
2:  bltu t0, t1, 1b

    la t0, trap
    csrw mtvec, t0
    li t0, MEIE
    csrw mie, t0
    csrsi mstatus, MIE
    tail hwcc_run

/*
 * The address of a marked function is its control register, from which nothing can be fetched. That fault is a call,
 * so the temporaries are free, and it goes on in the function's stub with the arguments untouched.
 */
    .balign 4
trap:
    csrw mscratch, t0
    csrr t0, mcause
    bltz t0, interrupt
    addi t0, t0, -FETCH_FAULT
    bnez t0, fault
    csrr t0, mepc
    la t1, hwcc_entries - 8
1:  addi t1, t1, 8
    lw t2, 0(t1)
    beqz t2, fault
    bne t2, t0, 1b
    lw t2, 4(t1)
    csrw mepc, t2
    mret

/* The stack may be what failed. */
fault:
    csrr a0, mcause
    csrr a1, mepc
    csrr a2, mtval
    mv a3, sp
    la sp, __stack
    tail hwcc_fault

    .macro each_caller_saved access
    .set offset, 0
    .irp register, ra, t0, t1, t2, t3, t4, t5, t6, a0, a1, a2, a3, a4, a5, a6, a7
    \access \register, offset(sp)
    .set offset, offset + 4
    .endr
    .endm

/* A handler may call a marked function, which is a trap too; so mepc and mstatus are saved. */
interrupt:
    csrr t0, mscratch
    addi sp, sp, -80
    each_caller_saved sw
    csrr t0, mepc
    csrr t1, mstatus
    sw t0, 64(sp)
    sw t1, 68(sp)
    call hwcc_interrupt
    lw t0, 64(sp)
    lw t1, 68(sp)
    csrw mepc, t0
    csrw mstatus, t1
    each_caller_saved lw
    addi sp, sp, 80
    mret
