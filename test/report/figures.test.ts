import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { describeLoops } from '../../compiler/cli/loops.js';
import { compileDesign } from '../../compiler/driver/compile.js';
import { gatherPage } from '../../compiler/report/gather.js';
import { compileAndSimulate, type SimulateOptions } from '../../compiler/sim/index.js';
import { withScratchFolder } from '../../compiler/support/tools.js';
import { ON_THE_BUS, optionsFor, SMOOTH } from './programs.js';

async function measure(source: string, given: SimulateOptions) {
  const options = optionsFor(source, { profile: true, ...given });
  const { compilation, result } = await compileAndSimulate(['f.c'], options);
  expect(result.mismatch).toBeUndefined();
  return { page: await gatherPage(compilation, options, {}), cycles: result.calls[0].cycles, profile: result.profile };
}

const sum = (parts: readonly { cycles: number }[]) => parts.reduce((total, { cycles }) => total + cycles, 0);

describe('the latency from the schedule', () => {
  const FIXED = `static int a[40];
  __attribute__((noinline)) static int mix(int x) {
    for (int i = 0; i < 40; i++) x = x * x * x + a[i];
    return x;
  }
  int f(int n, int *out) {
    for (int i = 0; i < 40; i++) a[i] = n * i;
    for (int i = 0; i < 30; i++) out[i & 1] = n = mix(n);
    return n;
  }`;

  test.each(['1', '2', 's'] as const)(
    'is the simulated one where all trips are fixed, at -O%s',
    async (optimization) => {
      const { page, cycles } = await measure(FIXED, { optimization, args: { n: '3', out: '[0,0]' } });
      expect(page.latency).toEqual({ least: cycles, most: cycles, dependsOn: [] });
    },
  );

  test('spans the shortest and the longest way through a branch', async () => {
    const source = 'int f(int n, int *p) {\n if (n) for (int i = 0; i < 50; i++) p[i] = i;\n return n; }';
    const [short, long] = [
      await measure(source, { args: { n: '0', p: 'zeros(50)' } }),
      await measure(source, { args: { n: '1', p: 'zeros(50)' } }),
    ];
    expect(short.page.latency).toMatchObject({ least: short.cycles, most: long.cycles });
  });

  test('has no upper bound where a division or a loop depends on data, and names them', async () => {
    const source = 'int f(int a, int b) {\n while (b) {\n  int r = a % b;\n  a = b, b = r;\n }\n return a; }';
    const { page, cycles } = await measure(source, { args: { a: '4', b: '0' } });
    expect(page.latency).toEqual({
      least: cycles,
      dependsOn: [
        { what: 'the division', place: [0, 3] },
        { what: 'the trips of the loop', place: [0, 2] },
      ],
    });
  });
});

describe('the profile', () => {
  test('adds up to the cycles of the hardware, and charges a wait to its line', async () => {
    const { page, profile, cycles } = await measure(SMOOTH, { args: { seed: '5', divisor: '3' } });
    const on = (...lines: number[]) => profile.lines.filter(({ line }) => lines.includes(line));
    expect([profile.cycles, sum(profile.lines), sum(profile.functions)]).toEqual([cycles, cycles, cycles]);
    expect(`${on(7)[0].active} trips`).toBe(page.machines[0].loops[0].trips);
    const scale = profile.functions.find(({ name }) => name === 'scale');
    expect(scale).toEqual({ name: 'scale', calls: 1, cycles: sum(on(2, 3)) });
    expect(on(3)[0].cycles).toBeGreaterThan(10);
    expect(on(13)[0].active).toBeGreaterThan(scale.cycles);
  });

  test('counts wait states', async () => {
    const source = 'int f(int *p) {\n int s = 0;\n for (int i = 0; i < 40; i++)\n  s += p[i];\n return s; }';
    const [quick, slow] = [
      await measure(source, { args: { p: 'zeros(40)' } }),
      await measure(source, { args: { p: 'zeros(40)' }, waitStates: 5 }),
    ];
    expect(slow.cycles).toBeGreaterThan(quick.cycles + 40);
    expect(slow.profile.lines[0]).toMatchObject({
      line: 4,
      cycles: quick.profile.lines[0].cycles + slow.cycles - quick.cycles,
    });
  });

  test('adds up when a callee traps', async () => {
    const source = `#include <stdlib.h>
    __attribute__((noinline)) static void g(int n) { if (n == 3) exit(n); }
    int f(int n) { while (n) g(n--); return 0; }`;
    const { profile, cycles } = await measure(source, { args: { n: '6' } });
    expect(sum(profile.lines)).toBe(cycles);
    expect(profile.functions.find(({ name }) => name === 'g').calls).toBe(4);
  });

  test('follows calls over the bus', async () => {
    const { profile, cycles } = await measure(ON_THE_BUS, { interface: 'wishbone', args: { a: '4' } });
    expect(Object.fromEntries(profile.functions.map(({ name, calls }) => [name, calls]))).toEqual({ f: 1, scale: 2 });
    expect(sum(profile.lines)).toBeLessThan(cycles);
  });
});

describe('advice on a loop', () => {
  const loopOf = (body: string) => `int a[64], b[64];
    __attribute__((noinline)) int g(int x) { return b[x & 63]++; }
    int f(int n, int *p) { int s = 1; for (int i = 2; i < n; i++) {\n${body}\n} return s + a[n & 63]; }`;

  test.each([
    [
      'a recurrence',
      'b[i & 63] = i;\ns = s * s + 1;\ns = s * s + 3;',
      /value of s /,
      /See lines 5, 6\. Shorten .* 's'/,
    ],
    [
      'a word',
      'int t = a[b[i & 63] & 63];\ns ^= i;\na[i & 63] = t * t * t + n;',
      /same word of a\)/,
      /See lines 4, 6\. .*variable=a /,
    ],
    [
      'ports',
      'a[i & 63] = i;\na[(i * n) & 63] = n;\na[(i ^ n) & 63] = s;',
      /ports of a\)/,
      /See lines 4, 5, 6\. .* 3 accesses to a/,
    ],
    ['outside memory', 's += p[i];\ns ^= p[i + n];', /take turns/, /See lines 4, 5\. .*interface bram/],
    ['a call', 's ^= n;\ns += g(i);', /calls a function/, /See line 5\. .*inline' in g/],
  ])('names the lines of %s', async (_, body, limit, advice) => {
    const { report } = await compileDesign(['f.c'], optionsFor(loopOf(body), { exports: ['b'] }));
    expect(describeLoops(report)).toEqual([expect.stringMatching(limit), expect.stringMatching(advice)]);
  });

  test.each([
    ['s += p[i] ^ p[i + n];', 'Only one can be under way. Copy outside data into a local array.'],
    ['s += i / n + n / i;', 'Only one can be under way. Divide by constants where you can.'],
    ['s += g(i);', 'The call goes over the bus. Move it out of the loop, or the loop into the callee.'],
  ])('suits an accelerator: %s', async (body, advice) => {
    const source = loopOf(body).replace('noinline', 'hwcall');
    const { report } = await compileDesign(['f.c'], optionsFor(source, { interface: 'wishbone' }));
    expect(report.loops.map((loop) => loop.advice)).toEqual([advice]);
  });
});

test('a file that only #line names is not copied into the report', () =>
  withScratchFolder(async (folder) => {
    const other = path.join(folder, 'notes.txt');
    writeFileSync(other, 'private');
    const options = optionsFor(`int f(int n) {\n#line 1 "${other}"\n return n * n; }`);
    const { files } = await gatherPage(await compileDesign(['f.c'], options), options, {});
    expect(files.toSorted((a, b) => a.name.length - b.name.length)).toEqual([
      { name: 'f.c', text: options.sources.get('f.c') },
      { name: other },
    ]);
  }));
