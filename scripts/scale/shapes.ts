/** Programs that grow in one direction only. Each has a top function `f(x)`, and takes its size as `n`. */
import { range } from '../../compiler/support/collections.js';

export type Shape = (n: number) => string;

const each = (n: number, text: (i: number) => string): string => range(n).map(text).join('');
const around = (n: number, open: string, core: string, close = ''): string => open.repeat(n) + core + close.repeat(n);
const body = (statements: string, before = ''): string => `${before}\nint f(int x) {\n${statements}\nreturn x;\n}\n`;

/** `n` is a depth, which the limit on nesting bounds. */
export const NESTS: Readonly<Record<string, Shape>> = {
  parentheses: (n) => body(`x = ${around(n, '(', 'x', ')')};`),
  'right operands': (n) => body(`x = ${around(n, 'x + (3 ^ ', 'x', ')\n')};`),
  negations: (n) => body(`x = ${around(n, '~', 'x')};`),
  casts: (n) => body(`x = ${around(n, '(short)', 'x')};`),
  calls: (n) => body(`x = ${around(n, 'g(', 'x', ')')};`, 'static int g(int x) { return x * 3 + 1; }'),
  subscripts: (n) => body(`x = ${around(n, 'a[', 'x & 3', ']')};`, 'int a[4] = { 1, 2, 3, 0 };'),
  'true arms': (n) => body(`x = ${each(n, (i) => `x > ${i} ?\n`)}0${' : 1'.repeat(n)};`),
  'logical operands': (n) => body(`x = ${each(n, (i) => `x != ${i} ${i % 2 ? '||' : '&&'} (\n`)}x${')'.repeat(n)};`),
  'statement expressions': (n) => body(`x = ${around(n, '({ ', 'x + 1', '; })')};`),
  blocks: (n) => body(around(n, '{ int y = x;\n', 'x = y + 1;', '}')),
  ifs: (n) => body(`${each(n, (i) => `if (x > ${i}) {\n`)}x = 0;${'}'.repeat(n)}`),
  'ifs without braces': (n) => body(`${each(n, (i) => `if (x > ${i})\n`)}x = 0;`),
  whiles: (n) => body(`${each(n, (i) => `while (x > ${i})\n`)}x--;`),
  fors: (n) => body(`${'for (int i = 0; i < 1; i++)\n'.repeat(n)}x++;`),
  dos: (n) => body(around(n, 'do {', 'x++;', '} while (0);\n')),
  switches: (n) => body(`${each(n, (i) => `switch (x >> ${i % 32} & 1) { case 0:\n`)}x++;${'}'.repeat(n)}`),
  'braces of an initialiser': (n) => body('x += y;', `int y = ${around(n, '{', '1', '}')};`),
  structs: (n) => body(`x += s${'.m'.repeat(n)};`, `${around(n - 1, 'struct {', 'struct { int m; }', ' m; }\n')} s;`),
  dimensions: (n) => body(`x += a${'[0]'.repeat(n)}++;`, `int a${'[1]'.repeat(n)};`),
  pointers: (n) => body('x += p == 0;', `int ${'*'.repeat(n)}p;`),
  declarators: (n) => body('x += y;', `int ${around(n, '(', 'y', ')')};`),
  parameters: (n) => body('x += p == 0;', `int (*p)${around(n - 2, '(int (*)', '(void)', ')')};`),
  typeofs: (n) => body('x += y;', `${around(n, 'typeof(', 'int', ')')} y;`),
};

/** `n` is a length: C that looks flat to its writer, however deep its tree. */
export const CHAINS: Readonly<Record<string, Shape>> = {
  sum: (n) => body(`x = x${each(n, (i) => ` + (x >> ${i % 32} ^ ${i})\n`)};`),
  conjunction: (n) => body(`x = x${each(n, (i) => ` && x != ${3 * i}\n`)};`),
  assignments: (n) => body(`int y; ${'y = '.repeat(n)}x + 1; x = y;`),
  commas: (n) => body(`x++${', x ^= x >> 3\n'.repeat(n)};`),
  'false arms': (n) => body(`x = ${each(n, (i) => `x == ${3 * i} ? ${i} :\n`)}0;`),
  'else ifs': (n) => body(`${each(n, (i) => `if (x == ${3 * i}) x = ${i}; else\n`)}x = 0;`),
  cases: (n) => body(`switch (x) {${each(n, (i) => `case ${3 * i}: x = ${(i * i) % 97}; break;\n`)}}`),
  'stacked cases': (n) => body(`switch (x) {${each(n, (i) => `case ${3 * i}:\n`)}x = 0; }`),
  statements: (n) => body(each(n, (i) => `x += x >> ${1 + (i % 7)} ^ ${i};\n`)),
  branches: (n) => body(each(n, (i) => `if (x & ${1 + i}) x += ${i};\n`)),
  loops: (n) => body(each(n, (i) => `while (x & ${1 << (i % 8)}) x += ${2 * i + 1};\n`)),
  stores: (n) => body(`${each(n, (i) => `a[(x + ${i}) & 255] += ${i};\n`)}x = a[0];`, 'int a[256];'),
  variables: (n) => body(each(n, (i) => `int v${i} = x ^ ${i};\n`) + each(n, (i) => `x += v${i};\n`)),
  globals: (n) =>
    body(
      each(n, (i) => `x += g${i}++;\n`),
      each(n, (i) => `int g${i};\n`),
    ),
  functions: (n) =>
    body(
      each(n, (i) => `x = g${i}(x);\n`),
      each(n, (i) => `static int g${i}(int x) { return x >> 1 ^ ${i}; }\n`),
    ),
  callers: (n) =>
    body(
      `x = g${n}(x);`,
      `int g0(int x) { return x; }\n${each(n, (i) => `int g${i + 1}(int x) { return g${i}(x >> 1) ^ ${i}; }\n`)}`,
    ),
  members: (n) =>
    body(
      each(n, (i) => `x += s.m${i};\n`),
      `struct { ${each(n, (i) => `int m${i};\n`)} } s = { 1 };`,
    ),
  typedefs: (n) =>
    body(`t${n} y = 0; x += y == 0;`, `typedef int t0;\n${each(n, (i) => `typedef t${i} *t${i + 1};\n`)}`),
  table: (n) => body(`x = a[x % ${n}u];`, `const int a[] = { ${each(n, (i) => `${(i * i) % 65_521},\n`)} };`),
  bytes: (n) => body(`a[x % ${n}u] = 1; x = a[7];`, `char a[${n}];`),
};
