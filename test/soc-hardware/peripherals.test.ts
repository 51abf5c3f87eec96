import { describe, expect, test } from 'vitest';
import { runTool, withScratchFolder } from '../../compiler/support/tools.js';
import { CLOCKS_PER_BIT, type HostStep, RTL, runProgram } from './bench.js';

const NONE = 0xffff_ffff;
const SETTLE = 'nop; nop';

const send = (text: string): HostStep => ({ kind: 'send', bytes: Buffer.from(text, 'latin1') });
const wait = (cycles: number): HostStep => ({ kind: 'wait', cycles });

describe('GPIO', () => {
  test('drives the pins that DIRECTION names, and writes by byte lanes', async () => {
    const { words } = await runProgram(`
      poke PROBE_PINS, 0xaaa; poke GPIO_OUT, 0x555; ${SETTLE}; peek GPIO_IN
      poke GPIO_DIRECTION, 0x0f0; ${SETTLE}; peek GPIO_IN
      li a0, 0xfc; sb a0, GPIO_OUT + 1(zero); peek GPIO_OUT; peek GPIO_DIRECTION; exit`);
    expect(words).toEqual([0xaaa, 0xa5a, 0xc55, 0x0f0]);
  });

  test('interrupts on the chosen edges, until each is cleared', async () => {
    const { words } = await runProgram(`
      poke GPIO_RISE_ENABLE, 0b0101; poke GPIO_FALL_ENABLE, 0b0110
      poke PROBE_PINS, 0b1111; ${SETTLE}; peek GPIO_PENDING; peek IRQ_PENDING
      poke GPIO_PENDING, 0b0001; peek GPIO_PENDING
      poke GPIO_PENDING, 0b0100; peek IRQ_PENDING
      poke PROBE_PINS, 0; ${SETTLE}; peek GPIO_PENDING; exit`);
    expect(words).toEqual([0b0101, 2, 0b0100, 0, 0b0110]);
  });
});

test('the interrupt controller passes on what is enabled, and names the lowest source', async () => {
  const { words } = await runProgram(`
    poke PROBE_IRQS, 3; peek IRQ_PENDING; peek IRQ_NEXT; show_csr mip
    poke IRQ_ENABLE, 0b1011; peek IRQ_NEXT; show_csr mip
    poke IRQ_ENABLE, -1; peek IRQ_NEXT; peek IRQ_ENABLE; exit`);
  expect(words).toEqual([0b1100, NONE, 0, 3, 0x800, 2, 0b1111]);
});

test('an offset with no register is a bus error', async () => {
  const { words } = await runProgram(`
    la t0, handler; csrw mtvec, t0
    lw a0, UART_DATA + 12(zero); sw a0, GPIO_IN + 24(zero); lw a0, IRQ_PENDING + 12(zero); exit
    handler: show_csr mtval; csrr t0, mepc; jr 4(t0)`);
  expect(words).toEqual([0x10c, 0x138, 0x14c]);
});

describe('the UART', () => {
  const ECHO = 'again: await_uart 1; lw a0, UART_DATA(zero); send a0; j again';

  test('echoes any bytes, even those of the debug protocol', async () => {
    const text = 'AX\x00A\xff\x55 text';
    const { heard } = await runProgram(ECHO, { host: [send(text), wait(200)] });
    expect(heard[0].toString('latin1')).toBe(text);
  });

  test('ignores a glitch, and a break that no debugger follows up', async () => {
    const { heard } = await runProgram(ECHO, {
      host: [
        { kind: 'hold-low', cycles: 1 },
        wait(100),
        { kind: 'hold-low', cycles: 40 * CLOCKS_PER_BIT },
        send('bA'),
        wait(200),
      ],
    });
    expect(heard[0].toString()).toBe('bA');
  });

  test('keeps the first of two unread bytes, and tells of the overrun', async () => {
    const { words } = await runProgram('await_uart 8; peek UART_STATUS; peek UART_DATA; peek UART_STATUS; exit', {
      host: [send('12'), wait(200)],
    });
    expect(words).toEqual([0b1111, 0x31, 0b0110]);
  });

  test('interrupts when it can take a byte, and is idle only when the last has left', async () => {
    const { words, heard } = await runProgram(`
      poke UART_INTERRUPT_ENABLE, 2; peek IRQ_PENDING
      poke UART_DATA, 'o'; poke UART_DATA, 'k'; peek IRQ_PENDING; peek UART_STATUS
      await_uart 4; exit`);
    expect(words).toEqual([1, 0, 0]);
    expect(heard[0].toString()).toBe('ok');
  });
});

test.each([
  ['hwcc_cpu', []],
  ['hwcc_cpu', ['-GSERIAL_MULTIPLIER=1', '-GTRAP_MISALIGNED=1']],
  ['hwcc_ram', []],
  ['hwcc_ram', ['-GSIZE=12288', '-GIMAGE="image.hex"']],
  ['hwcc_doorbell', []],
  ['hwcc_gpio', ['-GPINS=1']],
  ['hwcc_gpio', ['-GPINS=32']],
  ['hwcc_interrupt_controller', ['-GSOURCES=1']],
  ['hwcc_interrupt_controller', ['-GSOURCES=32']],
  ['hwcc_serial_port', []],
  ['hwcc_serial_port', ['-GCLOCKS_PER_BIT=260']],
])("%s %j passes Verilator's lint", async (top, parameters) => {
  const flags = ['--lint-only', '-Wall', '--default-language', '1364-2005', '--top-module', top, ...parameters];
  expect(await withScratchFolder((folder) => runTool('verilator', [...flags, ...RTL], folder))).toBe('');
});
