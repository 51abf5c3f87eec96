import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Ledger } from '../../compiler/driver/ledger.js';
import { readSubjects } from '../../compiler/driver/subjects.js';
import { viewProgram } from '../../compiler/fsmd/view.js';
import { runProgram } from '../../compiler/sim/run.js';
import { validateFunction } from '../../compiler/validate/index.js';
import { Refuter, SHORT } from '../../compiler/validate/refutation/index.js';
import { ir } from '../support/validation.js';
import { checkTexts } from './support.js';

async function refuted(before: string, after: string) {
  const { report, inputs } = await checkTexts(before, after);
  expect(report.verdict).toBe('not-equivalent');
  return { ...report, calls: report.counterexample.calls, inputs };
}

async function search(before: string, after: string) {
  const sources = new Map([
    ['a.c', before],
    ['b.c', after],
  ]);
  const subjects = await readSubjects([...sources.keys()], { top: 'f', sources });
  return new Refuter({ before: viewProgram(subjects.before), after: viewProgram(subjects.after) }).search(SHORT);
}

async function replay(source: string, calls) {
  const folder = mkdtempSync(path.join(tmpdir(), 'hwcc-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const vectors = path.join(folder, 'calls.json');
  writeFileSync(vectors, JSON.stringify({ calls }));
  return (await runProgram(['a.c'], { top: 'f', vectors, sources: new Map([['a.c', source]]) })).calls.at(-1);
}

describe('what is found', () => {
  test('a difference on the 200th call', async () => {
    const counter = (last: number): string => `static int n; int f(int x) { if (++n == ${last}) n = 0; return n + x; }`;
    const { calls } = await refuted(counter(200), counter(201));
    expect(calls).toEqual(Array(200).fill({ args: { x: '0' }, globals: {} }));
  });

  test('the same without any input', async () => {
    const counter = (last: number): string => `static int n; int f(void) { return ++n == ${last}; }`;
    expect((await refuted(counter(300), counter(200))).calls).toHaveLength(200);
  });

  test('a magic value in an array, at an index that is an input', async () => {
    const { inputs } = await refuted(
      'int t[64]; int f(unsigned i) { return i == 37 && t[i] * 7919 == 123456789; }',
      'int t[64]; int f(unsigned i) { return 0; }',
    );
    expect(inputs).toEqual([expect.stringMatching(/^i = 37; t\[37\] = -?\d+ and 0 elsewhere$/)]);
  });

  test('a magic value behind a pointer', async () => {
    const before = 'int f(const short *p) { return p[2] * 3 + p[5] * 70001 == 210072; }';
    const { calls } = await refuted(before, 'int f(const short *p) { return 0; }');
    expect(calls[0].args.p).toHaveLength(6);
    expect(await replay(before, calls)).toEqual({ returnValue: '1' });
  });

  test('a magic value from a device', async () => {
    const before =
      'extern volatile int port; int f(void) { int a = port; return port * 5 - a == 1000003 && a > 9000; }';
    const { calls } = await refuted(before, 'extern volatile int port; int f(void) { port; port; return 0; }');
    expect((await replay(before, calls)).returnValue).toBe('1');
  });

  test('pointers that overlap, unless they are restrict', async () => {
    const pair = (qualifier: string): [string, string] => [
      `int f(int *${qualifier} a, int *${qualifier} b) { *a = 1; *b = 2; return *a; }`,
      `int f(int *${qualifier} a, int *${qualifier} b) { *a = 1; *b = 2; return 1; }`,
    ];
    const { calls } = await refuted(...pair(''));
    expect(calls[0].args).toEqual({ a: ['0'], b: '&a[0]' });
    expect((await replay(pair('')[0], calls)).returnValue).toBe('2');
    expect(await search(...pair('restrict'))).toBeUndefined();
  });

  test('a global that only one side uses, which both can replay', async () => {
    const after = 'int g; int f(void) { return 0; }';
    const { calls } = await refuted('int g; int f(void) { return g; }', after);
    expect(calls).toEqual([{ args: {}, globals: { g: '1' } }]);
    expect(await replay(after, calls)).toEqual({ returnValue: '0' });
  });

  test('members of structs, floating point, printing and traps', async () => {
    const struct = 'struct s { char c; int x : 5; } g;';
    expect(
      (await refuted(`${struct} void f(void) { g.x = -3; }`, `${struct} void f(void) { g.x = 3; }`)).before.outcome,
    ).toBe('leaves g.x = -3');
    expect(
      (await refuted('float f(float x) { return x + 0.0f; }', 'float f(float x) { return x; }')).calls[0].args,
    ).toEqual({ x: '-0' });
    const printing = (letter: string): string => `#include <stdio.h>\nvoid f(int x) { printf("%${letter}", x); }`;
    expect((await refuted(printing('d'), printing('x'))).after.outcome).toMatch(/^prints "[\da-f]+"$/);
    const { after } = await refuted('void f(int x) {}', '#include <assert.h>\nvoid f(int x) { assert(x != 5); }');
    expect(after.outcome).toMatch(/^traps with assert/);
  });

  test('a write out of bounds in the rewrite', async () => {
    const { calls, after } = await refuted(
      'static int a[5]; void f(unsigned i) {}',
      'static int a[5];\nvoid f(unsigned i) { a[i % 6] = 1; }',
    );
    expect(calls[0].args).toEqual({ i: '5' });
    expect(after).toMatchObject({ outcome: expect.stringContaining('write out of bounds'), location: { line: 2 } });
  });

  test.each(['before', 'after'])('a loop that never ends, though it counts its trips, %s', async (side) => {
    const pair = ['int f(int x) { int n = 0;\nwhile (x == 7) n++;\nreturn n; }', 'int f(int x) { return 0; }'];
    const found = await refuted(...(side === 'before' ? pair : pair.toReversed()));
    expect(found.calls[0].args).toEqual({ x: '7' });
    expect(found[side]).toMatchObject({ outcome: 'never ends', location: { line: 2 } });
  });

  test('the lines where the runs part', async () => {
    const program = (shift: number): string =>
      `int f(int x) {\nint a = x * 3 + 1000;\nint b = a >> ${shift};\nint c = b * 77;\nreturn c + 5;\n}`;
    const { before, after } = await refuted(program(1), program(2));
    expect([before.location.line, after.location.line]).toEqual([3, 3]);
  });
});

describe('what is no difference', () => {
  test.each([
    [
      'a read out of bounds',
      'int a[5]; int f(unsigned i) { return a[i]; }',
      'int a[5]; int f(unsigned i) { return i < 5 ? a[i] : 9; }',
    ],
    ['an unset variable', 'int f(int c) { int x; if (c) x = 4; return x; }', 'int f(int c) { return 4; }'],
    ['an unset element', 'int f(int c) { int x[2]; x[0] = 4; return x[c & 1]; }', 'int f(int c) { return 4; }'],
    ['a null pointer', 'int f(int *p) { return *p; }', 'int f(int *p) { return p ? *p : 1; }'],
    [
      'a run that is only long',
      'unsigned f(unsigned n) { return n; }',
      'unsigned f(unsigned n) { unsigned i = 0; while (i != n) i++; return i; }',
    ],
    [
      'a long run that counts in memory',
      'int f(int n) { return 0; }',
      'static unsigned a[2]; int f(int n) { for (a[1] = 1; a[1]; ) a[1]++; return 0; }',
    ],
    [
      'where objects lie',
      'static int a; int *f(void) { return &a; }',
      'static int b[9], a; int *f(void) { b[a]++; return &a; }',
    ],
  ])('%s', async (_, before, after) => {
    expect(await search(before, after)).toBeUndefined();
  });
});

describe('a step of the compiler', () => {
  const verdictOn = (before: string, after: string, name: string) =>
    validateFunction(viewProgram(ir(before)), viewProgram(ir(after)), name);
  const design = (limit: number, argument: string): string => `
    function @g(%x: i32): i32 {
      %c: i1 = eq %x, ${limit}
      %r: i32 = zext %c
      return %r
    }
    function @main(%a: i32): i32 {
      %b: i32 = ${argument}
      %r: i32 = call @g(%b)
      return %r
    }`;

  test('is refuted with inputs of the top function', async () => {
    const { verdict, reason } = await verdictOn(design(1000, 'add %a, 300'), design(5001, 'add %a, 300'), 'g');
    expect(verdict).toBe('refuted');
    expect(reason).toMatch(/with a = (700|4701), the old design returns [01] and the new one returns [01]/);
  });

  test('is not refuted by a value that no caller passes', async () => {
    expect((await verdictOn(design(1000, 'and %a, 255'), design(1001, 'and %a, 255'), 'g')).verdict).toBe('unknown');
  });

  test('is not refuted by what a local holds on entry', async () => {
    const reading = (result: string): string => `
      automatic @t: u32
      function @main(): i32 locals @t {
        %x: i32 = read @t[0]
        %y: i32 = ${result}
        return %y
      }`;
    expect((await verdictOn(reading('copy %x'), reading('add %x, 1'), 'main')).verdict).toBe('unknown');
  });
});

test('a refuted step is reported with both of its sides', async () => {
  const [events, warnings] = [[], []];
  const ledger = new Ledger({
    onProgress: (event) => events.push(event),
    warn: ({ message }) => warnings.push(message),
  });
  const step = {
    pass: 'fold',
    function: 'f',
    ifUnproved: 'roll-back',
    sides: () => ['hwcc-ir old', 'hwcc-ir new'],
  } as const;
  expect(await ledger.admits(step, () => ({ verdict: 'refuted', reason: 'with x = 1' }))).toBe(false);
  expect(warnings).toEqual(["a fault in hwcc: fold changed what 'f' does (with x = 1)"]);
  expect(events.find(({ kind }) => kind === 'refuted').dumps).toEqual([
    { fileName: '1-fold.before.ir', text: 'hwcc-ir old' },
    { fileName: '1-fold.after.ir', text: 'hwcc-ir new' },
  ]);
});
