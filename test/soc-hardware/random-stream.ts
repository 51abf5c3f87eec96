/**
 * Random RV32IM programs that run unchanged under qemu-riscv32 and on the bench. Each ends by writing its registers and
 * its memory to standard output. The processor starts at the first word, which installs a handler for the two system
 * calls and for the bench's stray interrupts; qemu starts at `main`.
 */
import { Random } from '../../compiler/support/random.js';

const MEMORY_BYTES = 128;
export const STATE_WORDS = 32 + MEMORY_BYTES / 4;
/** x31 points at the memory, x30 counts loops, and x29 sums up every result, so that none is lost by an overwrite. */
const FREE_REGISTERS = 29;

const REGISTER_OPERATIONS = 'add sub sll slt sltu xor srl sra or and'.split(' ');
const M_OPERATIONS = 'mul mulh mulhsu mulhu div divu rem remu'.split(' ');
const IMMEDIATE_OPERATIONS = 'addi slti sltiu xori ori andi'.split(' ');
const BRANCHES = 'beq bne blt bge bltu bgeu'.split(' ');
const CORNERS = [0, 1, 2, -1, -2, 31, 32, 0x7fff_ffff, 0x8000_0000, 0x8000_0001, 0xffff, 0x8000, 0x80];

const RUNTIME = `
    la t0, handler
    csrw mtvec, t0
    enable_interrupts 4
    j main
  handler:
    csrw mscratch, t0
    csrr t0, mcause
    bgez t0, system_call
    sw zero, PROBE_IRQS(zero)
    csrr t0, mscratch
    mret
  system_call:
    lw t0, 0(a1)
    show t0
    addi a1, a1, 4
    addi a2, a2, -4
    bnez a2, system_call
    exit`;

const REPORT = `
    .irp number, ${Array.from({ length: 32 }, (_, number) => number).join(',')}
    sw x\\number, ${MEMORY_BYTES / 2} + 4 * \\number(x31)
    .endr
    li a0, 1; la a1, memory; li a2, ${4 * STATE_WORDS}; li a7, 64; ecall
    li a0, 0; li a7, 93; ecall`;

export function randomStream(seed: number, length: number): string {
  const random = new Random(seed);
  let latest = 'x1';
  let labels = 0;

  const value = (): number => (random.chance(0.5) ? random.pick(CORNERS) : random.word() >> random.below(32));
  const immediate = (): number => (random.chance(0.3) ? random.pick([0, -1, 2047, -2048]) : random.below(4096) - 2048);
  const place = (): string => `${random.below(MEMORY_BYTES - 3) - MEMORY_BYTES / 2}(x31)`;
  // The latest result is a likely operand, for that is where a pipeline goes wrong.
  const source = (): string => (random.chance(0.4) ? latest : `x${random.below(32)}`);

  function compute(operations: readonly string[], operands: string): string {
    latest = `x${random.below(FREE_REGISTERS)}`;
    return `${random.pick(operations)} ${latest}, ${operands}`;
  }

  function straight(): string {
    const previous = latest;
    const line = random.pick([
      () => compute(REGISTER_OPERATIONS, `${source()}, ${source()}`),
      () => compute(M_OPERATIONS, `${source()}, ${source()}`),
      () => compute(IMMEDIATE_OPERATIONS, `${source()}, ${immediate()}`),
      () => compute(['slli', 'srli', 'srai'], `${source()}, ${random.below(32)}`),
      () => compute(['lui', 'auipc'], `${random.below(2 ** 20)}`),
      () => compute(['li'], `${value()}`),
      () => compute(['lb', 'lbu', 'lh', 'lhu', 'lw'], place()),
      () => `${random.pick(['sb', 'sh', 'sw'])} ${source()}, ${place()}`,
    ])();
    return latest === previous ? line : `${line}\nadd x29, x29, ${previous}`;
  }

  function block(): string {
    const label = `label${labels++}`;
    const body = (): string => Array.from({ length: 1 + random.below(3) }, straight).join('\n');
    return random.pick([
      body,
      body,
      () => `${random.pick(BRANCHES)} ${source()}, ${source()}, ${label}\n${body()}\n${label}:`,
      () => `${random.pick(BRANCHES)} ${source()}, ${source()}, ${label}\n${body()}\n${label}:`,
      () => `li x30, ${1 + random.below(3)}\n${label}: ${body()}\naddi x30, x30, -1\nbnez x30, ${label}`,
      () => `jal x30, ${label}\n${straight()}\n${label}: add x29, x29, x30`,
      () => `la x30, ${label} + ${random.pick([8, 9])}\njalr x30, -8(x30)\n${straight()}\n${label}: xor x29, x29, x30`,
      () => `${random.pick(['fence', 'fence.i'])}\n${body()}`,
    ])();
  }

  return [
    RUNTIME,
    '.globl main\nmain:',
    ...Array.from({ length: 30 }, (_, index) => `li x${index + 1}, ${value()}`),
    `la x31, memory + ${MEMORY_BYTES / 2}`,
    ...Array.from({ length }, block),
    REPORT,
    `.balign 4096\nmemory: .word ${Array.from({ length: STATE_WORDS }, value).join(', ')}`,
  ].join('\n');
}
