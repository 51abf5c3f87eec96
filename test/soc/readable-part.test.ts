import { expect, test } from 'vitest';
import { preprocess } from '../../compiler/frontend/preprocessor/index.js';
import { parse } from '../../compiler/frontend/syntax/parse.js';
import { loadTreeSitter } from '../../compiler/frontend/syntax/tree-sitter.js';
import { parseReadablePart } from '../../compiler/soc/readable-part.js';
import { itemOf } from '../../compiler/soc/slice.js';

const NESTED = '{ void inner(void) {} }';

test.each([
  ['int a; void f(void) {}', 'a f', ''],
  [`typedef int T; T *f(T x) ${NESTED} T g(T x) { T * y; return (T) x; }`, 'T g', 'f'],
  [`int f(a, b) int a; char b; ${NESTED} int g(a) int a; { return a; }`, 'g', 'f a b'],
  [`struct __attribute__((packed)) { int n; } s; void f(void) ${NESTED} int *p = (int[]){1}, q;`, 's p q', 'f'],
  ['asm(".text"); int a; _Atomic(int) b, d[a] = {a};', 'a', 'asm _Atomic b d'],
  [
    `void f(void) ${NESTED}\n#pragma pack(push, 1)\nvoid g(void) ${NESTED} int a;\n#pragma pack(pop)\nint b;`,
    'a b',
    'f g',
  ],
])('of %j, what is read declares "%s" and the rest "%s"', async (source, read, unread) => {
  const treeSitter = await loadTreeSitter();
  const { tokens } = preprocess('a.c', { sources: new Map([['a.c', source]]), warn: () => {} });
  const { declarations, unreadable } = parseReadablePart(tokens, (part) => parse(part, 'a.c', treeSitter));
  expect(declarations.flatMap((declaration) => itemOf(declaration).declares).join(' ')).toBe(read);
  expect(unreadable.flatMap(({ declares }) => declares).join(' ')).toBe(unread);
});
