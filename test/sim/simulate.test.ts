import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { compileDesign } from '../../compiler/driver/compile.js';
import { compileAndSimulate } from '../../compiler/sim/index.js';
import { range } from '../../compiler/support/collections.js';
import { packageFile } from '../../compiler/support/package-files.js';
import { scratchFile, scratchFolder, simulate, vectorFile } from './support.js';

const example = (name: string): string => packageFile(`examples/moving-average/${name}`);

test.each([
  ['0', 0],
  ['0', 5],
  ['2', 0],
  ['2', 1],
  ['2', 5],
] as const)(
  'pointer parameters, apart or overlapping, at -O%s with up to %i wait states',
  async (optimization, waitStates) => {
    const source = `long long f(int *to, const int *from, signed char *bytes, long long *total, int n) {
    for (int i = 0; i < n; i++) { to[i] = 2 * from[i] + bytes[i]; bytes[n + i] = i; *total += to[i]; }
    return *total;
  }`;
    const apart = {
      to: 'zeros(4)',
      from: [1, 2, 3, 4, 5, 6],
      bytes: [-1, 0, 0, 0, 0, 0, 0, 0],
      total: ['4294967295'],
      n: 4,
    };
    const overlaps = [
      {},
      { to: '&from[0]' },
      { to: '&from[1]' },
      { to: '&from[2]', bytes: '&from[2]', total: '&from[4]' },
    ];
    const vectors = vectorFile(overlaps.map((overlap) => ({ args: { ...apart, ...overlap } })));
    const { calls, mismatch } = await simulate(source, { top: 'f', vectors, optimization, waitStates });
    expect(mismatch).toBeUndefined();
    expect(calls[0]).toMatchObject({ returnValue: '4294967314', args: { to: ['1', '4', '6', '8'] } });
    expect(calls[1].args?.from).toEqual(['1', '4', '6', '8', '5', '6']);
    expect(calls[2].args?.from).toEqual(['1', '1', '2', '4', '8', '6']);
  },
);

test('a device register gives its values in turn', async () => {
  const source = `#define DEVICE ((volatile int *)0x40000000)
    int f(void) { int polls = 1; while (!DEVICE[0]) polls++; DEVICE[2] = 1; DEVICE[2] = 2; return 100 * polls + DEVICE[1]; }`;
  const memory = [
    { address: '0x40000000', reads: [0, 0, 1] },
    { address: '0x40000004', words: [42] },
  ];
  const result = await simulate(source, { top: 'f', vectors: vectorFile([{ memory }, {}]), waitStates: 2 });
  expect(result).toMatchObject({ calls: [{ returnValue: '342' }, { returnValue: '142' }], matches: true });
});

test('globals are set in registers and in RAM, and a trap ends only its own call', async () => {
  const source = `#include <stdlib.h>
    long long scale = 1; short table[100];
    long long f(int i) { if (i < 0) exit(i); return scale * table[i]++; }`;
  const globals = { scale: '-8589934592', table: range(100) };
  const vectors = vectorFile([
    { args: { i: 99 } },
    { args: { i: 99 }, globals },
    { args: { i: -7 } },
    { args: { i: 99 } },
  ]);
  const calls = [
    { returnValue: '0' },
    { returnValue: '-850403524608' },
    { trap: { kind: 'exit', code: '-7' } },
    { returnValue: '-858993459200' },
  ];
  expect(await simulate(source, { top: 'f', vectors })).toMatchObject({ calls, matches: true });
});

test('a test bench lends the design its own objects, and their prints interleave', async () => {
  const source = `#include <stdio.h>
    struct node { int value; struct node *next; }; extern int bias;
    int *f(struct node *n) { while (n->next) n = n->next; n->value += bias; printf("é"); return &n->value; }`;
  const bench = `#include <stdio.h>
    struct node { int value; struct node *next; }; int bias = 5; int *f(struct node *);
    int main(void) { struct node b = { 2, 0 }, a = { 1, &b }; printf("<"); int *p = f(&a); printf("%d %d>", *p, p == &b.value); }`;
  const result = await simulate(source, { top: 'f', testbench: scratchFile('bench.c', bench), waitStates: 2 });
  expect(result).toMatchObject({ stdout: '<é7 1>', matches: true });
});

test("the example's vectors pass, and the waves are written", async () => {
  const vcd = path.join(scratchFolder(), 'odd "$name".vcd');
  const options = { top: 'moving_average', vectors: example('vectors.json'), validate: false, vcd };
  const { result, simulator } = await compileAndSimulate([example('moving-average.c')], options);
  expect(result).toMatchObject({ calls: [{ returnValue: '10' }, { returnValue: '18' }], stdout: '', matches: true });
  expect(simulator).toBe('icarus');
  expect(readFileSync(vcd, 'utf8')).toMatch(/\$scope module dut .* done_port /s);
});

test("Verilator and Icarus give the same on the example's test bench, to the cycle", async () => {
  const options = { top: 'moving_average', testbench: example('testbench.c'), validate: false, waitStates: 3 };
  const icarus = await compileAndSimulate([example('moving-average.c')], { ...options, simulator: 'icarus' });
  const verilator = await compileAndSimulate([example('moving-average.c')], { ...options, simulator: 'verilator' });
  expect(icarus.result).toMatchObject({ stdout: 'peak 225\npeak 300\n75 150 225 300 300 300\n', matches: true });
  expect(verilator.result).toEqual(icarus.result);
});

test('every byte can be printed, but zero only by Icarus', async () => {
  const source = '#include <stdio.h>\nint main(void) { for (int c = 0; c < 256; c++) putchar(c); }';
  let printed: number[] = [];
  await simulate(source, { simulator: 'auto', onOutput: (bytes) => void (printed = [...bytes]) });
  expect(printed).toEqual(range(256));
  await expect(simulate(source, { simulator: 'verilator' })).rejects.toThrow('use Icarus');
});

test.each([
  ['nothing is given', 'int g; int f(void) { return g++; }', {}, 1],
  ['a parameter and a global are given', 'int g; int f(int n) { return g + n; }', { n: '1', g: '2' }, 1],
  ['a parameter has the name of a global', 'int n; int f(int n) { return n; }', { n: '1' }, 2],
])(
  'the design is the one that compile makes, and the C is read no more than it must be, where %s',
  async (_, source, args, reads) => {
    const options = { sources: new Map([['design.c', source]]), top: 'f', validate: false };
    const read: string[] = [];
    const { compilation } = await compileAndSimulate(['design.c'], {
      ...options,
      args,
      onFileRead: (file) => read.push(file),
    });
    const alone = await compileDesign(['design.c'], { ...options, openGlobals: 'g' in args ? ['g'] : [] });
    expect([compilation.verilog, compilation.filesRead]).toEqual([alone.verilog, alone.filesRead]);
    expect(read).toHaveLength(reads);
  },
);
