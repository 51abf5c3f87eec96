import { describe, expect, test } from 'vitest';
import { RAM, runProgram, type Setting } from './bench.js';

const RAM_END = RAM + 48 * 1024;
const INTERRUPT = 0x8000_000b;

describe('an exception', () => {
  const HERE = RAM + 0x100;
  const UNTOUCHED = 77;

  /** Gives mcause, mepc, mtval and a0 after each instruction, which stands at HERE with `operand` in a1. */
  async function trapsOf(cases: readonly (readonly [string, number])[], setting?: Setting): Promise<number[][]> {
    const attempts = cases.map(
      ([instruction, operand]) => `
        lw t0, 1f; sw t0, here, t1; fence.i
        li a0, ${UNTOUCHED}; li a1, ${operand}; la s0, 2f; j here
        1: ${instruction}
        2:`,
    );
    const { words } = await runProgram(
      ` la t0, handler; csrw mtvec, t0; j main
        handler: show_csr mcause; show_csr mepc; show_csr mtval; show a0
        csrw mepc, s0; mret
        .org 0x100
        here: nop; li a0, 0; exit
        main: ${attempts.join('\n')}
        exit`,
      setting,
    );
    return cases.map((_, index) => words.slice(4 * index, 4 * index + 4));
  }

  test.each([[[]], [['+noise=3']]])('has its cause, place and value, and changes nothing %j', async (plusArguments) => {
    const cases = [
      ['ecall', 0, 11, HERE, 0],
      ['ebreak', 0, 3, HERE, HERE],
      ['lw a0, 4(a1)', 0x4000_0000, 5, HERE, 0x4000_0004],
      ['sb a0, 1(a1)', 0x4000_0000, 7, HERE, 0x4000_0001],
      ['lw a0, 0(a1)', RAM_END, 5, HERE, RAM_END],
      ['sw a0, 0(a1)', RAM_END, 7, HERE, RAM_END],
      ['lw a0, -2(a1)', RAM_END, 5, HERE, RAM_END],
      ['jalr a0, 3(a1)', RAM, 0, HERE, RAM + 2],
      ['jal a0, . + 6', 0, 0, HERE, HERE + 6],
      ['beqz a1, . + 6', 0, 0, HERE, HERE + 6],
      ['jr a1', 0x4000_0040, 1, 0x4000_0040, 0x4000_0040],
      ['jr a1', RAM_END, 1, RAM_END, RAM_END],
    ] as const;
    const traps = await trapsOf(
      cases.map(([instruction, operand]) => [instruction, operand]),
      { plusArguments },
    );
    expect(traps).toEqual(cases.map(([, , ...expected]) => [...expected, UNTOUCHED]));
  });

  test('is raised by each kind of illegal word', async () => {
    const illegal = Object.values({
      zeros: 0,
      ones: 0xffff_ffff,
      compressed: 0x0000_0511,
      ld: 0x0005_b503,
      lwu: 0x0005_e503,
      sd: 0x00a5_b023,
      'slli by 32': 0x0205_1513,
      'xor with bit 30': 0x40b5_4533,
      'branch 2': 0x0000_2463,
      'jalr 1': 0x0005_9567,
      'fence 2': 0x0000_200f,
      amoadd: 0x00a5_a52f,
      sret: 0x1020_0073,
      'ecall with rd': 0x0000_0573,
      'csrr satp': 0x1800_2573,
      'csrrw cycle': 0xc005_9573,
    });
    const traps = await trapsOf(illegal.map((word) => [`.word ${word}`, RAM]));
    expect(traps).toEqual(illegal.map((word) => [2, HERE, word, UNTOUCHED]));
  });

  test('is raised by a misaligned access under TRAP_MISALIGNED', async () => {
    const instructions = ['lw a0, 2(a1)', 'lh a0, 1(a1)', 'sw a0, 1(a1)', 'sh a0, 3(a1)'];
    const traps = await trapsOf(
      instructions.map((instruction) => [instruction, RAM]),
      { parameters: { TRAP_MISALIGNED: 1 } },
    );
    expect(traps).toEqual([
      [4, HERE, RAM + 2, UNTOUCHED],
      [4, HERE, RAM + 1, UNTOUCHED],
      [6, HERE, RAM + 1, UNTOUCHED],
      [6, HERE, RAM + 3, UNTOUCHED],
    ]);
  });

  test('on a fetch lets a handler steer a call elsewhere', async () => {
    const { words } = await runProgram(`
      la t0, handler; csrw mtvec, t0
      li a0, 20; li t1, 0x40000000; jalr t1
      show a0; exit
      handler: la t0, stub; csrw mepc, t0; mret
      stub: addi a0, a0, 1; ret`);
    expect(words).toEqual([21]);
  });
});

test('fence.i makes a store reach the very next instruction', async () => {
  const { words } = await runProgram(`
    lw t0, new; sw t0, old, t1; fence.i
    old: li a0, 1; show a0; exit
    new: li a0, 2`);
  expect(words).toEqual([2]);
});

test('the CSR instructions read the old value, and write, set or clear', async () => {
  const { words } = await runProgram(`
    li a1, 0xff00; li a2, 0x0ff0
    csrw mscratch, a1
    csrrs a0, mscratch, a2; show a0
    csrrc a0, mscratch, a1; show a0
    csrrsi a0, mscratch, 3; show a0
    csrrci a0, mscratch, 17; show a0
    csrrwi a0, mscratch, 0; show a0
    show_csr mscratch; exit`);
  expect(words).toEqual([0xff00, 0xfff0, 0xf0, 0xf3, 0xe2, 0]);
});

test('a CSR keeps only the bits that it has', async () => {
  const kept = {
    mstatus: 0x1888,
    misa: 0x4000_1100,
    mie: 0x800,
    mip: 0,
    mtvec: 0xffff_fffc,
    mepc: 0xffff_fffc,
    mcause: 0x8000_000f,
    mtval: 0xffff_ffff,
    mcycleh: 0,
  };
  const lines = Object.keys(kept).map((name) => `csrw ${name}, a0; show_csr ${name}`);
  const { words } = await runProgram(`li a0, -1; ${lines.join('\n')}; exit`);
  expect(words).toEqual(Object.values(kept));
});

describe('an interrupt', () => {
  const PROLOGUE = `
    la t0, handler; csrw mtvec, t0; j main
    handler: show_csr mcause; show_csr mstatus
    csrr t6, mepc; sub t6, t6, s0; show t6
    poke PROBE_IRQS, 0; mret
    main: la s0, expected`;

  test('waits for mie and mstatus, and mret enables the next', async () => {
    const { words } = await runProgram(`${PROLOGUE}
      poke IRQ_ENABLE, 4; poke PROBE_IRQS, 1
      csrsi mstatus, 8; show_csr mip; csrci mstatus, 8
      li t0, 0x800; csrw mie, t0; show zero
      csrsi mstatus, 8
      expected: show_csr mstatus; exit`);
    expect(words).toEqual([0x800, 0, INTERRUPT, 0x1880, 0, 0x1888]);
  });

  test.each([
    ['runs the handler', 'nop', [INTERRUPT, 0x1880, 0, 1]],
    ['only wakes the processor if mstatus forbids more', 'csrci mstatus, 8', [1]],
  ])('after wfi %s', async (_, instruction, expected) => {
    const { words, exit } = await runProgram(
      `${PROLOGUE.replace('PROBE_IRQS', 'UART_INTERRUPT_ENABLE')}
        poke UART_INTERRUPT_ENABLE, 1; enable_interrupts 1; ${instruction}
        wfi
        expected: rdcycle a0; sltiu a0, a0, 500; seqz a0, a0; show a0; exit`,
      {
        host: [
          { kind: 'wait', cycles: 500 },
          { kind: 'send', bytes: Buffer.from('x') },
          { kind: 'wait', cycles: 200 },
        ],
      },
    );
    expect(words).toEqual(expected);
    expect(exit?.retired).toBeLessThan(40);
  });
});

test.each([
  [0, 2],
  [1, 34],
])('instructions take the documented cycles, with SERIAL_MULTIPLIER %i', async (serial, multiply) => {
  const cycles = {
    'add a0, a0, a0': 2,
    'sll a0, a0, a0': 2,
    'sw a0, 0(s0)': 2,
    'lw a0, 0(s0)': 3,
    'lw s0, 4(s0)': 4,
    'lw a0, 1(s0)': 5,
    'beqz zero, . + 4': 3,
    'bnez zero, . + 4': 3,
    'j . + 4': 3,
    'csrr a0, mscratch': 3,
    'mul a0, a1, a1': multiply,
    'div a0, a1, a1': 34,
  };
  const timed = (count: number, line: string): string =>
    `rdcycle s1; ${`${line}\n`.repeat(count)} rdcycle s2; sub s2, s2, s1; show s2`;
  const lines = Object.keys(cycles).flatMap((line) => [timed(1, line), timed(5, line)]);
  const { words } = await runProgram(`la s0, data; ${lines.join('\n')}; exit; data: .word 0, data`, {
    parameters: { SERIAL_MULTIPLIER: serial },
  });
  const measured = Object.keys(cycles).map((line, index) => [line, (words[2 * index + 1] - words[2 * index]) / 4]);
  expect(Object.fromEntries(measured)).toEqual(cycles);
});
