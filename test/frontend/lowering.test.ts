/** The shape of what the front end hands on, where later stages depend on it. */
import { describe, expect, test } from 'vitest';
import { preprocess } from '../../compiler/frontend/preprocessor/index.js';
import { parse } from '../../compiler/frontend/syntax/parse.js';
import { loadTreeSitter } from '../../compiler/frontend/syntax/tree-sitter.js';
import { instructionsOf } from '../../compiler/ir/traverse.js';
import { read } from './read.js';

/** Each access of the top function `f`, as its kind and its width. */
async function accessesOf(source: string): Promise<string> {
  const { functions } = await read(source, { top: 'f' });
  return instructionsOf(functions[0])
    .flatMap((instruction) => {
      if (instruction.kind !== 'load' && instruction.kind !== 'store') return [];
      const { width } = instruction.kind === 'load' ? instruction.result : instruction.value;
      return `${instruction.volatile ? 'volatile-' : ''}${instruction.kind}${width}`;
    })
    .join(' ');
}

describe('accesses', () => {
  test.each([
    ['int f(int a) { int b = a; return b++; }', ''],
    ['void f(volatile short *p) { *p; *p += 1; }', 'volatile-load16 volatile-load16 volatile-store16'],
    ['int f(volatile int *p) { return *p = 1; }', 'volatile-store32'],
    ['struct s { short a, b; }; void f(struct s *p) { p[0] = p[1]; }', 'load16 store16 load16 store16'],
    ['struct __attribute__((packed)) s { short a; }; int f(struct s *p) { return p->a; }', 'load8 load8'],
    [
      'struct s { unsigned a : 3, b : 5; }; void f(volatile struct s *p) { p->b = 1; }',
      'volatile-load32 volatile-store32',
    ],
    ['struct s { char c; int b : 8; }; void f(struct s *p) { p->b = 1; }', 'store8'],
    ['void f(int *p, int *q, int n) { __builtin_memcpy(p, q, n * sizeof *p); }', 'load32 store32'],
    ['void f(int *p, int n) { __builtin_memset(p, 0, n); }', 'store8'],
    ['int f(int i) { const int table[] = {1, 2}; return table[i]; }', 'load32'],
    ['int f(int i) { int a[3] = {i}; return a[i]; }', 'store32 store32 store32 load32'],
  ])('%s', async (source, expected) => {
    expect(await accessesOf(source)).toBe(expected);
  });
});

test('values and blocks carry names from the source, and instructions their places', async () => {
  const source = 'int f(int n) {\n int sum;\n sum = 0;\n for (int i = 0; i < n; i++)\n sum += i;\n return sum; }';
  const [{ blocks }] = (await read(source, { top: 'f' })).functions;
  expect(blocks.map(({ name }) => name)).toEqual(['entry', 'for.test', 'for.body', 'for.step', 'for.end']);
  expect(blocks[2].instructions).toMatchObject([{ operator: 'add', result: { name: 'sum.2' }, location: { line: 5 } }]);
  expect(blocks[4].instructions).toEqual([]);
});

test('only what the roots reach is kept, unless more is asked for', async () => {
  const source = `int used, unused; static int hidden; extern int outside; int missing(int);
    int other(void) { return missing(1); } int main(void) { return used + outside; }`;
  const names = async (options: Parameters<typeof read>[1]): Promise<string[]> => {
    const { functions, objects, externals } = await read(source, options);
    return [functions, objects, externals].map((list) => list.map(({ name }) => name).join());
  };
  expect(await names({})).toEqual(['main', 'used', 'outside']);
  expect(await names({ keepGlobals: true })).toEqual(['main', 'used,unused', 'outside']);
  expect(await names({ extraRoots: ['other'], allowUndefined: true })).toEqual([
    'main,other',
    'used',
    'outside,missing',
  ]);
});

test('a signature keeps what the ports and the test bench need', async () => {
  const source = '__attribute__((noinline)) _Bool f(const short a[restrict 8], unsigned long long n) { return n; }';
  const [{ signature, attributes }] = (await read(source, { top: 'f' })).functions;
  expect(attributes).toEqual(['noinline']);
  expect(signature).toEqual({
    parameters: [
      {
        name: 'a',
        type: { kind: 'pointer', pointee: { kind: 'integer', size: 2, signed: true }, restrict: true, length: 8 },
      },
      { name: 'n', type: { kind: 'integer', size: 8, signed: false } },
    ],
    result: { kind: 'bool' },
  });
});

test('an HLS pragma stays with the statement after it', async () => {
  const sources = new Map([['a.c', 'void f(void) { for (;;)\n#pragma HLS PIPELINE II = 2 rewind\nbreak; }']]);
  const { tokens } = preprocess('a.c', { sources, warn: () => undefined });
  const pragma = { directive: 'pipeline', options: new Map(Object.entries({ ii: '2', rewind: '' })) };
  expect(parse(tokens, 'a.c', await loadTreeSitter())).toMatchObject([
    { body: { statements: [{ kind: 'for', body: { kind: 'pragmas', pragmas: [pragma], body: { kind: 'break' } } }] } },
  ]);
});
