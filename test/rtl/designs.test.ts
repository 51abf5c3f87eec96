import { readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import type { CompileOptions } from '../../compiler/driver/options.js';
import { InputError, ToolError } from '../../compiler/support/diagnostics.js';
import { packageFile } from '../../compiler/support/package-files.js';
import { build, EVERYTHING, verdictOf } from './support.js';

describe('the Verilog is proved', () => {
  it.each<CompileOptions>([
    {},
    { optimization: '0' },
    { optimization: 's', target: 'ice40' },
    { exports: ['table', 'calls'] },
  ])('with calls, RAMs, units and outside memory: %j', async (options) => {
    expect(await verdictOf(await build(EVERYTHING, options))).toBe('proved');
  });

  it.each(['fir', 'gcd', 'kmp'])('for the pipelined kernel %s', async (kernel) => {
    const design = await build(readFileSync(packageFile(`examples/kernels/${kernel}.c`), 'utf8'), { top: 'main' });
    expect(design.schedules.flatMap(({ loops }) => loops)).not.toEqual([]);
    expect(await verdictOf(design)).toBe('proved');
  });

  it('with every floating-point unit', async () => {
    const source = `#include <math.h>
      int f(float a, double b, unsigned n) { return a < b ? (float)(b * n) / a : sqrtf(a) - 1; }`;
    const design = await build(source);
    const units = [
      'adder',
      'multiplier',
      'divider',
      'square_root',
      'comparator',
      'resizer',
      'from_integer',
      'to_integer',
    ];
    expect([...design.legend.library.keys()]).toEqual(expect.arrayContaining(units.map((unit) => `float_${unit}`)));
    expect(await verdictOf(design)).toBe('proved');
  });

  it('with a memory that nothing reads', async () => {
    const design = await build('int log[8]; void f(int i) { log[i & 7] = i; }', { openGlobals: ['log'] });
    expect([...design.legend.memories.keys()]).toEqual(['log']);
    expect(await verdictOf(design)).toBe('proved');
  });
});

describe('validateRtl', () => {
  const CALLS = '__attribute__((noinline)) int g(int a) { return a / 3 + 1; } int f(int a) { return g(g(a)); }';
  const options = { validate: true, validateRtl: true };

  it('adds a step for each function, and proves down to the Verilog', async () => {
    const { report } = await build(CALLS, options);
    expect(report).toMatchObject({ proved: true, provedTo: 'verilog' });
    expect(report.validation.filter(({ pass }) => pass === 'verilog').map((step) => step.function)).toEqual(['f', 'g']);
    expect((await build(CALLS, { validate: true })).report).toMatchObject({ proved: true, provedTo: 'netlist' });
  });

  it('proves each core on a bus', async () => {
    const { report } = await build(CALLS.replace('noinline', 'hwcall'), { ...options, interface: 'wishbone' });
    expect(report).toMatchObject({ proved: true, provedTo: 'verilog' });
    expect(report.validation.filter(({ pass }) => pass === 'verilog')).toHaveLength(2);
  });

  it('is refused where validation is off', async () => {
    await expect(build(CALLS, { validate: false, validateRtl: true })).rejects.toThrow(InputError);
  });

  it('needs Yosys', async () => {
    vi.stubEnv('PATH', '');
    onTestFinished(() => void vi.unstubAllEnvs());
    const failure = await build(CALLS, options).catch((error) => error);
    expect(failure).toBeInstanceOf(ToolError);
    expect(failure.message).toMatch(/yosys was not found/);
  });
});
