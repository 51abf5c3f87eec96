/**
 * The kinds of fault that other tools' trackers are full of, each varied. Validation is off, since it would roll a wrong
 * step back and so hide it.
 */
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { compileDesign } from '../../compiler/driver/compile.js';
import { compileAndSimulate } from '../../compiler/sim/index.js';
import { packageFile } from '../../compiler/support/package-files.js';
import { runTool } from '../../compiler/support/tools.js';
import { scratchFolder, simulate, vectorFile } from '../sim/support.js';

const FOLDER = packageFile('test/programs/fault-kinds');
const LEVELS = ['0', '2', 's'] as const;

describe.each([
  [['widths.c']],
  [['overlaps.c']],
  [['trips.c']],
  [['idle-functions.c']],
  [['odd-arrays.c']],
  [['bulky-structs.c']],
  [['names.c', 'names-again.c']],
])('%s', (names) => {
  const files = names.map((name) => path.join(FOLDER, name));
  let withGcc: Promise<string> | undefined;

  test.each(LEVELS)('prints what gcc does at -O%s', async (optimization) => {
    const expected = await (withGcc ??= runTool(packageFile('scripts/run-with-gcc'), ['-w', ...files], FOLDER));
    const { result, compilation } = await compileAndSimulate(files, {
      optimization,
      simulator: 'icarus',
      validate: false,
    });
    expect(result.mismatch).toBeUndefined();
    expect(result.stdout).toBe(expected);
    // Without validation, only a step that crashed is listed.
    expect(compilation.report.validation).toEqual([]);
  });
});

describe.each(LEVELS)('at -O%s', (optimization) => {
  test('each volatile read happens, in a nested condition or with its value unused', async () => {
    // The device counts its reads, so the last one tells how many there were.
    const source = `
      #define PORT (*(volatile int *)0x40000000)
      static int peek(void) { return PORT; }
      static __attribute__((noinline)) int ignore(int x) { return 0; }
      int f(int a, int b) {
        int first = PORT, unused = PORT;
        PORT; (void)PORT; peek(); ignore(PORT); sizeof PORT;
        int x = PORT * 0 + (PORT & 0) + (PORT, 0);
        if (PORT) {}
        for (int i = 0; i < 2; i++) PORT;
        if (a) { if (b) PORT; else x = PORT - PORT; }
        x += a && (b || PORT);
        x += a ? 0 : b ? PORT : 0;
        if (0 && PORT || a && PORT && 0) x++;
        switch (a + b) { case 1: PORT; case 2: PORT; }
        for (int i = 0; i < 3; i++) if (a && i != b) x = PORT;
        return PORT - first;
      }`;
    const memory = [{ address: '0x40000000', reads: Array.from({ length: 30 }, (_, index) => index + 1) }];
    const calls = [0, 1].flatMap((a) => [0, 1].map((b) => ({ args: { a, b }, memory })));
    const result = await simulate(source, { top: 'f', optimization, vectors: vectorFile(calls), waitStates: 2 });
    expect(result).toMatchObject({
      matches: true,
      calls: ['12', '15', '20', '17'].map((returnValue) => ({ returnValue })),
    });
  });

  test('a shift by the full width or more takes its count modulo the width, known or not', async () => {
    const counts = [32, 33, 64, 65, -1];
    const shifts = (count: string): string =>
      `*to++ = x << ${count}, *to++ = x >> ${count}, *to++ = (int)x >> ${count}, ` +
      `*to++ = wide << ${count}, *to++ = (long long)wide >> ${count};`;
    const source = `void f(unsigned x, unsigned long long wide, const int *counts, long long *to) {
      ${counts.map((count) => shifts(String(count))).join('\n')}
      for (int i = 0; i < ${counts.length}; i++) ${shifts('counts[i]')}
    }`;
    const [x, wide] = [0x8000_0003, -0x7fff_ffff_ffff_fffdn];
    const results = counts.flatMap((count) => {
      const by = BigInt(count & 63);
      return [(x << count) >>> 0, x >>> count, x >> count, BigInt.asIntN(64, wide << by), wide >> by].map(String);
    });
    const args = { x: String(x), wide: String(wide), counts: JSON.stringify(counts), to: 'zeros(50)' };
    expect(await simulate(source, { top: 'f', optimization, args })).toMatchObject({
      matches: true,
      calls: [{ args: { to: [...results, ...results] } }],
    });
  });

  test('pointer arguments and an extern array may overlap, in any width', async () => {
    const source = `
      extern int shared[8];
      int f(int *a, int *b, unsigned char *bytes) {
        int r = *a;
        *b = r + 1, r += *a;
        bytes[1] = r, r += *a + shared[1];
        shared[1] = r, r += *b + bytes[0];
        for (int i = 0; i < 4; i++) b[i] = a[i] + bytes[4 * i];
        return r + a[3];
      }`;
    const places = [
      [1, 1, 1],
      [0, 1, 0],
      [1, 0, 2],
    ].map((indices) => indices.map((index) => `&shared[${index}]`));
    const globals = { shared: [1, 2, 3, 4, 5, 6, 7, 8] };
    const vectors = vectorFile(places.map(([a, b, bytes]) => ({ args: { a, b, bytes }, globals })));
    expect(await simulate(source, { top: 'f', optimization, vectors, waitStates: 1 })).toMatchObject({
      matches: true,
      calls: ['5163', '1555', '19'].map((returnValue) => ({ returnValue })),
    });
  });

  test.each([
    ['void f(void) {}', {}, undefined],
    ['int f(int unused, char *nowhere) { return -7; }', { unused: '1', nowhere: '0' }, '-7'],
    ['int f(int a, int b) { if (a) for (;;); return b; }', { a: '0', b: '4' }, '4'],
    [
      'int f(int clock, int clock_, int reg, int f, int state, int done_port) { return clock + 2 * clock_ + 4 * reg + 8 * f + 16 * state + 32 * done_port; }',
      { clock: '1', clock_: '0', reg: '1', f: '0', state: '1', done_port: '1' },
      '53',
    ],
  ])('the top function may be %s', async (source, args, returnValue) => {
    const { matches, calls } = await simulate(source, {
      top: 'f',
      optimization,
      vectors: vectorFile([{ args }, { args }]),
    });
    expect([matches, ...calls.map((call) => call.returnValue)]).toEqual([true, returnValue, returnValue]);
  });

  test('a top function that never returns is never done', async () => {
    const sources = new Map([['f.c', 'int f(void) { for (unsigned char i = 0; i < 256; i++); return 1; }']]);
    const { verilog } = await compileDesign(['f.c'], { top: 'f', sources, optimization, validate: false });
    const bench = `module bench;
      reg clock = 0, reset = 1, start = 0;
      wire done;
      f dut (.clock(clock), .reset(reset), .start_port(start), .done_port(done));
      always #1 clock = !clock;
      always @(posedge clock) if (!reset && done !== 0) $display("done is %b", done);
      initial begin #4 reset = 0; start = 1; #2 start = 0; #2000 $display("still running"); $finish(0); end
    endmodule`;
    const folder = scratchFolder();
    writeFileSync(path.join(folder, 'all.v'), `${verilog}\n${bench}\n`);
    await runTool('iverilog', ['-o', 'bench', 'all.v'], folder);
    expect(await runTool('vvp', ['-n', 'bench'], folder)).toBe('still running\n');
  });
});

describe.each(['minimal', 'wishbone'] as const)('under the %s interface', (kind) => {
  test.each(['module', 'tb', 'tb_monitor', 'größe'])('the top function may be named %s', async (top) => {
    const source = `int ${top}(int dut) { return dut + 1; }`;
    expect(await simulate(source, { top, interface: kind, args: { dut: '1' } })).toMatchObject({
      matches: true,
      calls: [{ returnValue: '2' }],
    });
  });

  test('names may be those of the wrapper, its parameters and the library of units', async () => {
    const source = `
      #define APART __attribute__((hwcall, noinline))
      extern int BASE, core;
      int memory[4], word;
      APART int wishbone_control(int x) { return memory[x & 3] = x + word++; }
      APART int f_core(int x) { return x + BASE; }
      APART int divider(int x) { return 100 / x; }
      int f(int BASE_ADDR, int clk_i, int Mout_oe_ram, int core_ADDRESS) {
        return wishbone_control(BASE_ADDR) + f_core(clk_i) + divider(Mout_oe_ram) + core * core_ADDRESS;
      }`;
    const args = { BASE_ADDR: '1', clk_i: '2', Mout_oe_ram: '5', core_ADDRESS: '100', core: '3', BASE: '4000' };
    expect(await simulate(source, { top: 'f', interface: kind, exports: ['memory', 'word'], args })).toMatchObject({
      matches: true,
      calls: [{ returnValue: '4323' }],
    });
  });
});
