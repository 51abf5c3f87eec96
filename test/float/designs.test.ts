/** Floating point from C to simulated Verilog: the results, the cycles and the area. */
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { compileDesign } from '../../compiler/driver/compile.js';
import { compileAndSimulate } from '../../compiler/sim/index.js';
import { packageFile } from '../../compiler/support/package-files.js';
import { runTool, withScratchFolder } from '../../compiler/support/tools.js';
import { printedWithGcc } from '../library/gcc.js';

function runOnVerilog(verilog: string, command: string, args: readonly string[]): Promise<string> {
  return withScratchFolder((folder) => {
    writeFileSync(path.join(folder, 'design.v'), verilog);
    return runTool(command, args, folder);
  });
}

it.each([10, 4])(
  'at %i ns every operator agrees with gcc, in a design that is proved and lints',
  async (clockPeriod) => {
    const file = packageFile('test/float/every-operator.c');
    const { result, compilation } = await compileAndSimulate([file], { clockPeriod, simulator: 'icarus' });
    expect(result).toMatchObject({ stdout: await printedWithGcc(readFileSync(file, 'utf8')), matches: true });
    expect(compilation.report.proved).toBe(true);
    await runOnVerilog(compilation.verilog, 'verilator', ['--lint-only', 'design.v']);
  },
);

it('does the LU study in under 2,000 cycles', async () => {
  const file = packageFile('examples/lu-study/lu-study.c');
  const { result, compilation } = await compileAndSimulate([file], { simulator: 'icarus' });
  expect(result).toMatchObject({ calls: [{ returnValue: '0' }], matches: true });
  expect(result.calls[0].cycles).toBeLessThan(2000);
  expect(compilation.report.proved).toBe(true);
});

async function verilogOf(body: string): Promise<string> {
  const sources = new Map([['f.c', `float f(float a, float b) { return ${body}; }`]]);
  return (await compileDesign(['f.c'], { sources, top: 'f', validate: false })).verilog;
}

it('has one adder for additions and subtractions', async () => {
  expect((await verilogOf('(a + b) - (a - 3 * b)')).match(/^ +f_float_adder #/gm)).toHaveLength(1);
});

it.each([10, 11, 12])('at %i ns leaves two cycles between the additions of a dot product', async (clockPeriod) => {
  const source = `float x[64], y[64];
    float f(float sum, int n) { x[n & 63] = y[n & 7] = sum; for (int i = 0; i < n; i++) sum += x[i] * y[i]; return sum; }`;
  const sources = new Map([['f.c', source]]);
  const { schedules } = await compileDesign(['f.c'], { sources, top: 'f', clockPeriod, validate: false });
  expect(schedules[0].loops).toMatchObject([{ pipelined: true, initiationInterval: 2 }]);
});

it.each([
  ['a + b', 500, 0],
  ['a * b', 250, 2],
])('builds %s in at most %i LUTs and %i DSP blocks', async (body, tables, blocks) => {
  const line = await runOnVerilog(await verilogOf(body), packageFile('scripts/measure-hardware'), ['design.v', 'f']);
  const figure = (name: string) => Number(new RegExp(`${name}=([\\d.]+)`).exec(line)?.[1]);
  expect(figure('lut')).toBeLessThanOrEqual(tables);
  expect(figure('dsp')).toBe(blocks);
  expect(figure('path_ns')).toBeLessThan(7.2);
});
