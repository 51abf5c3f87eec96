import { execa } from 'execa';
import { describe, expect, it } from 'vitest';
import { compileDesign } from '../../compiler/driver/compile.js';
import { readSubjects } from '../../compiler/driver/subjects.js';
import { viewProgram } from '../../compiler/fsmd/view.js';
import { proveEquivalent } from '../../compiler/validate/equivalence/index.js';

/** The proof alone, with no search for a counterexample that could hide a wrong "proved". */
async function prove(common, before, after) {
  const sources = new Map([
    ['before.c', `${common}\n${before}`],
    ['after.c', `${common}\n${after}`],
  ]);
  const programs = await readSubjects([...sources.keys()], { top: 'f', sources });
  const [a, b] = [programs.before, programs.after].map((program) => ({ program, system: viewProgram(program) }));
  return proveEquivalent(a, b);
}

const SUM = 'int f(int n) { int s = 0; for (int i = 0; i < n; i++) s = s * 3 + i; return s; }';
const ARRAYS = 'int a[64], b[64];';
const ACCUMULATE = 'void f(int n, int k) { for (int i = 0; i < n; i++) b[k] += a[i]; }';
const FIRST = 'int f(int n) { int s = 0; for (int i = 1; i < 64; i++) a[i] = a[0] + i; return s; }';
const COPY = 'void f(int *p, int *q) { *p = 1; *q = 2; }';
const TOTAL = 'int f(int x) { static int total; total += x; return total; }';

describe('without hints, it proves', () => {
  it.each([
    [
      'a count down for a count up',
      '',
      SUM,
      'int f(int n) { int s = 0; for (int m = n; m > 0; m--) s = s * 3 + (n - m); return s; }',
    ],
    [
      '!= for <',
      '',
      SUM,
      'int f(int n) { int s = 0; if (n > 0) for (int i = 0; i != n; i++) s = s * 3 + i; return s; }',
    ],
    [
      'a loop moved into a function',
      '',
      SUM,
      'static int g(int n) { int s = 0, i = 0; while (i < n) s = s * 3 + i++; return s; } int f(int n) { return g(n); }',
    ],
    [
      'a pointer for an index',
      ARRAYS,
      'int f(int n) { int s = 0; for (int i = 0; i < n; i++) s ^= a[i]; return s; }',
      'int f(int n) { int s = 0, *p = a; for (int i = 0; i < n; i++) s ^= *p++; return s; }',
    ],
    [
      'an accumulator kept in a variable',
      ARRAYS,
      ACCUMULATE.replace('[k]', '[k & 63]'),
      'void f(int n, int k) { int t = b[k & 63]; for (int i = 0; i < n; i++) t += a[i]; b[k & 63] = t; }',
    ],
    [
      'a read hoisted over writes to other words',
      ARRAYS,
      FIRST,
      'int f(int n) { int t = a[0]; for (int i = 1; i < 64; i++) a[i] = t + i; return 0; }',
    ],
    [
      'a short loop unrolled',
      ARRAYS,
      'int f(void) { int s = 0; for (int i = 0; i < 3; i++) s += a[i]; return s; }',
      'int f(void) { return a[2] + a[1] + a[0]; }',
    ],
    [
      'a speculated read that may stray',
      ARRAYS,
      'int f(unsigned i) { return i < 64 ? a[i] : 0; }',
      'int f(unsigned i) { int t = a[i]; return i < 64 ? t : 0; }',
    ],
    [
      'a store forwarded through a pointer parameter',
      '',
      'int f(int *p) { p[0] = 4; p[1] = 5; return p[0]; }',
      'int f(int *p) { p[1] = 5; p[0] = 4; return 4; }',
    ],
    [
      'a renamed local array',
      '',
      'int f(int x) { int t[40]; for (int i = 0; i < 40; i++) t[i] = x * i; return t[x & 31]; }',
      'int f(int x) { int u[40]; for (int k = 0; k < 40; k++) u[k] = k * x; return u[x & 31]; }',
    ],
    [
      'renamed private state',
      '',
      TOTAL,
      'static int sum; int f(int x) { int next = x + sum; sum = next; return next; }',
    ],
    [
      'a store moved across a loop that writes other words',
      ARRAYS,
      'void f(int n) { a[63] = n; for (int i = 0; i < n && i < 63; i++) a[i] = i; }',
      'void f(int n) { for (int i = 0; i < n && i < 63; i++) a[i] = i; a[63] = n; }',
    ],
    [
      'a sum that is added only at the end',
      'int g;',
      'void f(int n) { for (int i = 0; i < n; i++) g += i * i; }',
      'void f(int n) { int s = 0; for (int i = 0; i < n; i++) s += i * i; g += s; }',
    ],
    [
      'an unswitched loop',
      '',
      'int f(int n, int m) { int s = 0; for (int i = 0; i < n; i++) s = m ? s + i : s ^ i; return s; }',
      'int f(int n, int m) { int s = 0; if (m) for (int i = 0; i < n; i++) s += i; else for (int i = 0; i < n; i++) s ^= i; return s; }',
    ],
  ])('%s', async (_, common, before, after) => {
    expect(await prove(common, before, after)).toMatchObject({ verdict: 'proved' });
  });
});

it('proves forty ifs in a row without following each path', async () => {
  const chain = (step) =>
    `int f(int x, int y) { int r = 0; ${Array.from({ length: 40 }, (_, k) => step(k)).join(' ')} return r; }`;
  const before = chain((k) => `if (x > ${k}) r = r * 3 + y; else r ^= ${k};`);
  const after = chain((k) => `{ int a = y + r + 2 * r; r = x <= ${k} ? ${k} ^ r : a; }`);
  expect(await prove('', before, after)).toMatchObject({ verdict: 'proved' });
});

describe('it does not prove', () => {
  it.each([
    [
      '!= for <, where the bound may be negative',
      '',
      SUM,
      'int f(int n) { int s = 0; for (int i = 0; i != n; i++) s = s * 3 + i; return s; }',
    ],
    [
      'a read hoisted over a write to its word',
      ARRAYS,
      FIRST.replace('i = 1', 'i = 0').replace('+ i', '+ 1'),
      'int f(int n) { int t = a[0]; for (int i = 0; i < 64; i++) a[i] = t + 1; return 0; }',
    ],
    [
      'a write that may stray, even of what is there',
      ARRAYS,
      ACCUMULATE,
      'void f(int n, int k) { int t = b[k]; for (int i = 0; i < n; i++) t += a[i]; b[k] = t; }',
    ],
    [
      'a result that rests on a stray read',
      ARRAYS,
      'int f(unsigned i) { return a[i & 63]; }',
      'int f(unsigned i) { return a[i]; }',
    ],
    [
      'a result that rests on an unset variable',
      '',
      'int f(int c) { return c ? 1 : 0; }',
      'int f(int c) { int r; if (c) r = 1; return r; }',
    ],
    ['stores exchanged through pointers that may be equal', '', COPY, 'void f(int *p, int *q) { *q = 2; *p = 1; }'],
    [
      'state that differs only from the second call on',
      '',
      TOTAL,
      'int f(int x) { static int total; int r = total + x; total = x; return r; }',
    ],
    [
      'a store moved across a loop that may write its word',
      ARRAYS,
      'void f(int n) { a[63] = n; for (int i = 0; i < n && i < 64; i++) a[i] = i; }',
      'void f(int n) { for (int i = 0; i < n && i < 64; i++) a[i] = i; a[63] = n; }',
    ],
    [
      'an unswitched loop that lost a copy',
      '',
      'int f(int n, int m) { int s = 0; for (int i = 0; i < n; i++) s += i; return s; }',
      'int f(int n, int m) { int s = 0; if (m > 0) for (int i = 0; i < n; i++) s += i; else if (m) for (int i = 0; i < n; i++) s += i; return s; }',
    ],
    ...[
      ['for (int i = 0; i < 64; i++) s += a[i];', ''],
      ['int i = 0; do s += a[i]; while (++i < 64);', 's = 64 * a[63];'],
    ].map((loops) => [
      `that a sum has a fixed step, after an array whose subscript is data: ${loops[0]}`,
      'int a[64], h[8];',
      ...loops.map(
        (loop) => `int f(void) { int s = 0; h[a[0] & 7] = h[1] + h[2] + h[3] + h[4] + h[5] + h[6]; ${loop} return s; }`,
      ),
    ]),
    ['state with another initialiser', '', TOTAL, TOTAL.replace('total;', 'total = 1;')],
  ])('%s', async (_, common, before, after) => {
    expect(await prove(common, before, after)).toMatchObject({ verdict: 'unknown' });
  });
});

describe('where an address leaves the program, it does not prove', () => {
  const EXTERNAL = 'void ext(const void *);';
  it.each([
    [
      'that the callee leaves a local alone',
      EXTERNAL,
      'int f(void) { int x = 0; ext(&x); return x; }',
      'int f(void) { int x = 0; ext(&x); return 0; }',
    ],
    [
      'that it sees the same in a local',
      EXTERNAL,
      'void f(void) { int x = 1; ext(&x); }',
      'void f(void) { int x = 2; ext(&x); }',
    ],
    [
      'that it sees the same through a table',
      EXTERNAL,
      'static char *t[] = { "a", "b" }; void f(int i) { ext(t[i & 1]); }',
      'static char *t[] = { "a", "c" }; void f(int i) { ext(t[i & 1]); }',
    ],
    [
      'that it sees the same through an integer',
      EXTERNAL,
      'static char t[] = "a"; static unsigned p = (unsigned)t; void f(void) { ext((void *)p); }',
      'static char t[] = "b"; static unsigned p = (unsigned)t; void f(void) { ext((void *)p); }',
    ],
    [
      'that two callbacks are one',
      'void take(int (*)(int));',
      'static int g(int x) { return x + 1; } void f(void) { take(g); }',
      'static int g(int x) { return x - 1; } void f(void) { take(g); }',
    ],
    [
      'that two handlers are one',
      'int (*handler)(int);',
      'static int g(int x) { return x + 1; } void f(void) { handler = g; }',
      'static int g(int x) { return x - 1; } void f(void) { handler = g; }',
    ],
    [
      'that two callbacks are one, where they leave as numbers',
      '',
      'static int g(int x) { return x + 1; } unsigned f(void) { return (unsigned)g; }',
      'static int g(int x) { return x - 1; } unsigned f(void) { return (unsigned)g; }',
    ],
    ['that two strings are one', '', 'const char *f(void) { return "abc"; }', 'const char *f(void) { return "xyz"; }'],
    [
      'that two globals are one',
      '',
      'int g, h; void f(int **p) { *p = &g; }',
      'int h, g; void f(int **p) { *p = &h; }',
    ],
  ])('%s', async (_, common, before, after) => {
    expect(await prove(common, before, after)).toMatchObject({
      verdict: 'unknown',
      reason: expect.stringMatching(/may leave/),
    });
  });

  it('unless that of a global which both sides have in one place', async () => {
    const passing = (sum) => `int g; void f(int x) { g = ${sum}; ext(&g); }`;
    expect(await prove(EXTERNAL, passing('x + x'), passing('2 * x'))).toMatchObject({ verdict: 'proved' });
  });
});

describe('the evidence', () => {
  const answersOf = async (input) =>
    new Set((await execa('cvc5', ['--incremental', '--lang=smt2'], { input })).stdout.split('\n'));

  it('of a check is a relation, and obligations that cvc5 confirms', async () => {
    const proof = await prove(
      '',
      SUM,
      'int f(int m) { int t = 0; for (int k = 0; k < m; k++) t = k + (t << 1) + t; return t; }',
    );
    expect(proof.relation.join('\n')).toMatch(/before s\S* = after t/);
    expect(await answersOf(proof.obligations())).toEqual(new Set(['unsat']));
  });

  it('of a compilation is a file for each step, which cvc5 confirms', async () => {
    const source =
      'char a[8]; int main(void) { volatile int n = 5; for (int i = 0; i < n; i++) a[i] = i < 3 ? i : -i; return a[4]; }';
    const { dumps } = await compileDesign(['a.c'], { sources: new Map([['a.c', source]]), dumpProofs: true });
    expect(dumps.map(({ fileName }) => fileName).join()).toMatch(
      /allocate-memory-main\.smt2.*schedule-main\.smt2.*bind-main\.smt2/,
    );
    expect(await answersOf(dumps.map(({ text }) => text).join(''))).toEqual(new Set(['unsat']));
  });
});

it('takes a mask for no address, where no function has its address taken', async () => {
  const [before, after] = ['x & 0xf0000000', 'x >> 28 << 28'].map(
    (bits) => `unsigned f(unsigned x) { return ${bits}; }`,
  );
  expect((await prove('', before, after)).verdict).toBe('proved');
});
