/** The test bench is judged on hand-written Verilog, sound and faulty, that stands in for the compiler's. */
import { readdirSync } from 'node:fs';
import { afterEach, beforeAll, expect, test, vi } from 'vitest';
import { compileDesign, type Compilation } from '../../compiler/driver/compile.js';
import { recordRun } from '../../compiler/sim/record.js';
import type { Recording } from '../../compiler/sim/recording.js';
import type { SimulationResult } from '../../compiler/sim/results.js';
import { simulateDesign, type BenchOptions } from '../../compiler/sim/simulate.js';
import { scratchFolder } from './support.js';

const SOURCE = '#include <stdio.h>\nint f(int *p) { int x = p[0]; p[1] = x + 1; puts("hi"); return x; }';

const VERILOG = `
module f(input clock, reset, start_port, input [31:0] p, output done_port, output [31:0] return_port,
  output Mout_oe_ram, Mout_we_ram, output [31:0] Mout_addr_ram, Mout_Wdata_ram, output [5:0] Mout_data_ram_size,
  input [31:0] M_Rdata_ram, input M_DataRdy);
  reg [1:0] state;
  reg [31:0] x, unset;
  assign done_port = state == 3;
  assign return_port = x;
  assign Mout_oe_ram = state == 1;
  assign Mout_we_ram = state == 2;
  assign Mout_addr_ram = state == 1 ? p : p + 4;
  assign Mout_Wdata_ram = x + 1;
  assign Mout_data_ram_size = 32;
  always @(posedge clock)
    if (reset) state <= 0;
    else case (state)
      0: if (start_port) state <= 1;
      1: if (M_DataRdy) begin x <= M_Rdata_ram; state <= 2; end
      2: if (M_DataRdy) state <= 3;
      3: begin $write("hi\\n"); state <= 0; end
    endcase
endmodule`;

const optionsFor = (source: string) => ({ top: 'f', sources: new Map([['f.c', source]]), validate: false }) as const;
let compilation: Compilation;
let recording: Recording;

beforeAll(async () => {
  compilation = await compileDesign(['f.c'], optionsFor(SOURCE));
  ({ recording } = await recordRun(['f.c'], { ...optionsFor(SOURCE), args: { p: '[5, 0, 0]' } }));
});
afterEach(() => vi.unstubAllEnvs());

async function judge(verilog: string, options: BenchOptions = {}): Promise<SimulationResult> {
  return (await simulateDesign({ ...compilation, verilog }, recording, { simulator: 'icarus', ...options })).result;
}

test('cycles are counted from the edge after the start to the edge that samples done', async () => {
  const calls = [{ returnValue: '5', args: { p: ['5', '6', '0'] }, cycles: 3 }];
  expect(await judge(VERILOG)).toEqual({ calls, stdout: 'hi\n', matches: true });
});

test('wait states follow the seed, and may be none', async () => {
  const cycles = async (seed: number): Promise<number> =>
    (await judge(VERILOG, { waitStates: 1, seed })).calls[0].cycles;
  const counts = await Promise.all([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12].map(cycles));
  expect(new Set(counts)).toEqual(new Set([3, 4, 5]));
  expect(await cycles(1)).toBe(counts[0]);
});

test.each([
  ['return_port = x', 'return_port = x ^ 2', 'returns 7, but the C returns 5'],
  ['return_port = x', 'return_port = {unset[0], x[30:0]}', 'has an X on return_port'],
  ['if (reset) state <= 0', 'if (0) state <= 0', 'has an X on Mout_oe_ram or Mout_we_ram'],
  ['done_port = state == 3', 'done_port = state == 3 && unset[0]', 'has an X on done_port'],
  ['Mout_Wdata_ram = x + 1', 'Mout_Wdata_ram = unset', 'has an X on Mout_Wdata_ram'],
  ['Mout_Wdata_ram = x + 1', 'Mout_Wdata_ram = x + 2', 'leaves 7 in p[1], but the C leaves 6'],
  ['p : p + 4', 'p + 8 : p + 4', 'reads 4 bytes at 0xc0000008, which the C does not touch'],
  ['p : p + 4', 'p : p', 'writes 4 bytes at 0xc0000000, which the C does not write'],
  ['p : p + 4', 'p + 2 : p + 4', 'makes a misaligned access of 4 bytes at 0xc0000002'],
  ['1: if (M_DataRdy)', '1: if (1)', 'changes a request before M_DataRdy has answered it'],
  ['"hi\\n"', '"ho\\n"', 'prints "ho\\n" on line 1, but the C prints "hi\\n"'],
  ['n"); state <= 0', 'n"); state <= 3', 'raises done_port while it is idle'],
  ['0: if (start_port)', '0: if (0)', 'is still running after'],
])('%s → %s is caught', async (right, wrong, message) => {
  const { matches, mismatch } = await judge(VERILOG.replace(right, wrong), { waitStates: 50, seed: 2 });
  expect({ matches, stage: mismatch?.stage }).toEqual({ matches: false, stage: 'verilog' });
  expect(mismatch?.message).toContain(`the hardware ${message}`);
});

test('a mismatch names the first stage that differs', async () => {
  const wrong = await compileDesign(['f.c'], optionsFor(SOURCE.replace('return x', 'return x + 1')));
  const stages = [...compilation.stages.slice(0, -2), ...wrong.stages.slice(-2)];
  const { result } = await simulateDesign({ ...wrong, stages }, recording, { simulator: 'icarus' });
  const message = 'the hardware returns 6, but the C returns 5; the first stage that differs is schedule';
  expect(result.mismatch).toEqual({ call: 0, stage: 'schedule', message });
});

test('a call may take just as many cycles as are allowed', async () => {
  expect((await judge(VERILOG, { maxCycles: 3 })).matches).toBe(true);
  await expect(judge(VERILOG, { maxCycles: 2 })).rejects.toMatchObject({ name: 'BudgetError' });
});

test('a simulator that is missing or fails is named, and leaves no files behind', async () => {
  const folder = scratchFolder();
  vi.stubEnv('TMPDIR', folder);
  await expect(judge('module f(')).rejects.toThrow('iverilog failed');
  vi.stubEnv('PATH', folder);
  await expect(judge(VERILOG, { simulator: 'auto' })).rejects.toThrow('apt-get install iverilog');
  await expect(judge(VERILOG, { simulator: 'verilator' })).rejects.toThrow('apt-get install verilator');
  expect(readdirSync(folder)).toEqual([]);
});
