import { describe, expect, test } from 'vitest';
import { run, scratchFile, vectorFile } from './support.js';

describe('--arg', () => {
  const STRUCT = 'struct s { signed char c; int bits : 3; short a[2]; }; struct empty {};';
  test.each([
    ['int', '-5', '-5'],
    ['int', '0xffffffff', '-1'],
    ['unsigned char', '-1', '255'],
    ['_Bool', 'true', '1'],
    ['long long', '-9223372036854775808', '-9223372036854775808'],
    ['unsigned long long', '18446744073709551615', '18446744073709551615'],
    ['float', '0.1', '0.1'],
    ['double', '-inf', '-inf'],
    ['double', '-0.0', '-0'],
    ['struct empty', '{}', {}],
    ['struct empty', '0', {}],
    ['struct s', '{"c": -1, "bits": -4, "a": [7]}', { c: '-1', bits: '-4', a: ['7', '0'] }],
  ])('%s takes %s', async (type, x, returnValue) => {
    const result = await run(`${STRUCT} ${type} f(${type} x) { return x; }`, { top: 'f', args: { x } });
    expect(result).toEqual({ calls: [{ returnValue }], stdout: '' });
  });

  test.each([
    ['long long *p', '[1, 9007199254740993]', 'p[1]', '9007199254740993'],
    ['int p[2][2]', '[[1], [3, 4]]', 'p[0][1] + p[1][1]', '4'],
    ['int p[2][2]', '[1, 2, 3]', 'p[1][0] + p[1][1]', '3'],
    ['const char *p', 'hi', 'p[1] + p[2]', '105'],
    ['short *p', 'zeros(9)', 'p[8]', '0'],
    ['struct s *p', '{"bits": 3}', 'p->bits', '3'],
    ['int **p', '[[1], [2, 3]]', 'p[1][1]', '3'],
    ['int *p', 'null', '!p', '1'],
  ])('%s takes %s', async (parameter, p, expression, returnValue) => {
    const warn = (): never => expect.unreachable();
    const result = await run(`${STRUCT} long long f(${parameter}) { return ${expression}; }`, {
      top: 'f',
      args: { p },
      warn,
    });
    expect(result.calls).toEqual([{ returnValue }]);
  });

  test('buffers and extern objects that the call writes are reported', async () => {
    const source = 'extern int in[], out; int k; void f(short p[2]) { p[1] = in[1] * k; out = -1; }';
    const { calls } = await run(source, { top: 'f', args: { in: '[1, 2]', k: '3' } });
    expect(calls).toEqual([{ args: { p: ['0', '6'] }, globals: { out: '-1' } }]);
  });

  test.each([
    [{ p: '[0]' }, "no value is given for parameter 'n' of 'f'"],
    [{ p: '[0]', n: '256' }, '--arg n: 256 does not fit in 8 bits'],
    [{ p: '[0]', n: '1.5' }, "--arg n: expected an integer, not '1.5'"],
    [{ p: '[0', n: '0' }, '--arg p: not valid JSON'],
    [{ p: '[0]', n: '0', m: '1' }, "'f' has no parameter 'm'"],
    [{ p: '0xf0000000', n: '0' }, "are the design's own"],
    [{ p: '&q[0]', n: '0' }, "no buffer is named 'q'"],
    [{ p: '[0, 0]', n: '2' }, 'design.c:2:'],
    [{ p: '[0, 0]', n: '255' }, 'write out of bounds'],
    [{ p: 'null', n: '1' }, 'write through a null pointer'],
  ])('%j is refused', async (args, message) => {
    await expect(run('void f(int *p, unsigned char n) {\np[n] = 1; }', { top: 'f', args })).rejects.toThrow(message);
  });
});

describe('--vectors', () => {
  test('storage lasts from call to call, past a trap too', async () => {
    const source =
      '#include <stdlib.h>\nint step = 1; int f(int stop) { static int n; n += step; if (stop) exit(-n); return n; }';
    const vectors = vectorFile([
      { args: { stop: 0 } },
      { args: { stop: 1 }, globals: { step: '10' } },
      { args: { stop: 0 } },
    ]);
    const { calls } = await run(source, { top: 'f', vectors });
    expect(calls).toEqual([{ returnValue: '1' }, { trap: { kind: 'exit', code: '-11' } }, { returnValue: '21' }]);
  });

  test('references make overlaps and lists, and name the buffer of an earlier call', async () => {
    const source =
      'struct n { int v; struct n *next; }; int f(struct n *head, struct n *all) { return ++head->next->v; }';
    const all = [{ v: 5 }, { v: 7, next: '&all[0]' }];
    const vectors = vectorFile([{ args: { head: '&all[1]', all } }, { args: { head: '&all[1]', all: '&all' } }]);
    expect((await run(source, { top: 'f', vectors })).calls.map(({ returnValue }) => returnValue)).toEqual(['6', '7']);
  });

  test.each([
    [{ returnValue: 2, args: { p: [0, 2] }, stdout: 'ok\n' }, undefined],
    [{ returnValue: 3 }, 'the return value is 2 in the C, but 3 is expected'],
    [{ args: { p: [0, 1] } }, 'p[1] is 2 in the C, but 1 is expected'],
    [{ stdout: 'no\n' }, 'the C prints "ok\\n" on line 1, but "no\\n" is expected'],
    [{ trap: { kind: 'abort' } }, 'the C returns 2, but the trap {"kind":"abort"} is expected'],
  ])('expecting %j', async (expected, message) => {
    const vectors = vectorFile([{ args: { p: [0, 1] }, expect: expected }]);
    const { mismatch } = await run('#include <stdio.h>\nint f(int *p) { puts("ok"); return ++p[1]; }', {
      top: 'f',
      vectors,
    });
    expect(mismatch).toEqual(message && { call: 0, message });
  });

  test.each([
    ['', '1:1: the file is empty'],
    ['{ "calls": [\n  { "args": { "n": 1 } }\n  {} ] }', '3:3: not valid JSON: comma expected'],
    ['{ "version": 2, "more": 1 }', '1:14: this hwcc reads version 1'],
    ['{ "calls": [] }', '1:12: no calls are given'],
    ['{ "calls": [\n { "arg": {} } ] }', "2:4: unknown name 'arg'"],
    ['{ "calls": [\n {} ] }', "2:2: no value is given for parameter 'n'"],
    ['{ "calls": [ { "args": {\n "n": [1] } } ] }', '2:7: expected an integer, not an array'],
    ['{ "calls": [ { "args": { "n": 1,\n "n": 2 } } ] }', "2:2: 'n' is given twice"],
    ['{ "calls": [ { "args": { "n": 1 }, "globals": {\n "s": 2 } } ] }', "2:7: the design uses no global 's'"],
    ['['.repeat(1_000_000), '1:1: the JSON is nested too deeply'],
  ])('bad file %#', async (text, message) => {
    const running = run('static int s; int f(int n) { return s += n; }', {
      top: 'f',
      vectors: scratchFile('v.json', text),
    });
    await expect(running).rejects.toThrow(`v.json:${message}`);
  });
});

describe('--testbench', () => {
  test("the bench sees the design's globals change, and the design's own main is set aside", async () => {
    const testbench = scratchFile(
      'bench.c',
      '#include <stdio.h>\nextern int n; void f(void); int main(void) { f(); n *= 10; f(); printf("%d", n); }',
    );
    const result = await run('int n = 1; void f(void) { n++; } int main(void) { return 9; }', { top: 'f', testbench });
    expect(result).toEqual({ calls: [{}, {}], stdout: '21' });
  });

  test('a bench that fails is reported', async () => {
    const warnings: string[] = [];
    const testbench = scratchFile('bench.c', 'int f(void); int main(void) { return f(); }');
    await run('int f(void) { return 3; }', { top: 'f', testbench, warn: ({ message }) => warnings.push(message) });
    expect(warnings).toEqual(['the test bench ended with status 3']);
  });

  test.each([
    ['int main(void) { return 0; }', "never calls 'f'"],
    ['int main(void) { int a[1]; set(); f(a); }', "changes 's', which is private to the design"],
    ['int main(void) { int a[1]; f(a + 1); }', 'write out of bounds'],
  ])('%s is refused', async (main, message) => {
    const testbench = scratchFile('bench.c', `void f(int *), set(void); ${main}`);
    const running = run('static int s; void set(void) { s = 1; } void f(int *p) { *p = s; }', { top: 'f', testbench });
    await expect(running).rejects.toThrow(message);
  });
});
