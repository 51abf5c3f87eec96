import { describe, expect, test } from 'vitest';
import { compileDesign } from '../../compiler/driver/compile.js';
import { parseMachine } from '../../compiler/fsmd/text/parser.js';
import { checkTexts } from './support.js';

const verdictOf = async (before: string, after: string, extension = 'fsmd'): Promise<string> =>
  (await checkTexts(before, after, extension)).report.verdict;

describe('the .fsmd format', () => {
  const writing = (expression: string): string => `"m" q0 1 - | write(P, ${expression}) q0 ;`;

  test.each([
    ['1 + 2 * 3 - 4', '3'],
    ['-7 / 2', '-3'],
    ['-7 % 2', '-1'],
    ['1 << 4 | 3 & 1 ^ 8', '25'],
    ['-8 >> 1', '-4'],
    ['2147483647 + 1', '-2147483648'],
    ['0xffffffff < 0', '1'],
    ['(3 > 2) + (2 >= 2) + (1 != 1) + !5 + ~0', '1'],
    ['2 && 0 || 4', '1'],
  ])('%s is %s', async (expression, expected) => {
    const { report } = await checkTexts(writing(expression), writing('12345'), 'fsmd');
    expect(report.before.outcome).toBe(`writes ${expected} to P as event 1`);
  });

  test('takes files as people save them', async () => {
    const saved = '\ufeff“m”\r\n// a comment\r\nq0\t1 - | write (P, x) /* more */ q1;\r\nq1 0;';
    expect(await verdictOf(saved, writing('x'))).toBe('equivalent');
  });

  test('makes the operations of a transition at once, and says so', async () => {
    const swap = 'q0 1 - | a = b, b = a q0 ;';
    expect(await verdictOf(swap, 'q0 1 - | t = a q1 ; q1 1 - | a = b q2 ; q2 1 - | b = t q0 ;')).toBe('equivalent');
    const warnings = [];
    parseMachine(swap, 'm.fsmd', (warning) => warnings.push(warning));
    expect(warnings).toMatchObject([
      { message: "'a' here has its value from before the transition", location: { column: 21 } },
    ]);
  });

  test('compares what carries over to the next computation, and not what is dead', async () => {
    const counter = (step: number): string => `q0 1 - | write(P, c), c = c + ${step} q0 ;`;
    expect(await verdictOf(counter(1), counter(2))).toBe('not-equivalent');
    const scratch = (value: number): string => `q0 1 - | write(P, c), t = ${value} q0 ;`;
    expect(await verdictOf(scratch(1), scratch(2))).toBe('equivalent');
  });

  test('compares the common variables where no port is written', async () => {
    const { report } = await checkTexts('q0 1 - | m[i][2] = 1 q1 ; q1 0 ;', 'q0 1 - | m[2][i] = 1 q1 ; q1 0 ;', 'fsmd');
    expect(report.before.outcome).toBe('leaves m[0][2] = 1');
  });

  test('traps where no condition holds', async () => {
    const { report } = await checkTexts(
      'q0 1 - | write(P, 1) q0 ;',
      'q0 2 x > 3 | write(P, 1) q0 x < 3 | write(P, 1) q0 ;',
      'fsmd',
    );
    expect(report.counterexample.calls[0].args).toEqual({ x: '3' });
  });

  test.each([
    ['', '1:1: expected the name of a state, not the end of the file'],
    ['"m\nq0 0 ;', '1:1: this name has no closing quote'],
    ['q0 - | - q0 ;', "1:4: expected the number of transitions of 'q0', not '-'"],
    ['q0 2 x | - q0 ;', "1:4: 'q0' announces 2 transitions and has 1"],
    ['q0 1 x | - q0\n !x | - q0 ;', "2:2: expected ';', not '!'"],
    ['q0 1 x = 1 | - q0 ;', "1:8: expected '|', not '='"],
    ['q0 1 - | - q9 ;', "1:12: there is no state 'q9'"],
    ['q0 0 ;\nq0 0 ;', "2:1: state 'q0' is already defined on line 1"],
    ['q0 1 - | x = 1, x = 2 q0 ;', "1:17: 'x' is assigned twice in one transition"],
    ['q0 1 - | x = g(1) q0 ;', "1:14: 'g' is called, but there are no functions"],
    ['q0 1 - | x = 4294967296 q0 ;', '1:14: 4294967296 does not fit in 32 bits'],
    ['q0 1 - | x = y × 2 q0 ;', "1:16: '×' has no meaning here"],
    ['q0 1 - | a[1] = a q0 ;', "1:10: 'a' has another number of subscripts"],
    ['q0 1 - | a[5000] = 1 q0 ;', "1:10: a subscript of 'a' must lie between 0 and 4095"],
    ['q0 1 - | read(P, P) q0 ;', "1:18: 'P' names both a port and a variable"],
  ])('refuses %j', async (text, message) => {
    await expect(checkTexts(text, 'q0 0 ;', 'fsmd')).rejects.toThrow(`before.fsmd:${message}`);
  });
});

describe('two C files', () => {
  test.each([
    [
      'int f(int x) { return x; }',
      'int f(int x, int y) { return x; }',
      "after.c:1:5: 'f' has another number of parameters",
    ],
    ['int f(int x) { return x; }', 'int f(unsigned x) { return x; }', "after.c:1:5: 'f' has another type for 'x'"],
    ['int f(int x) { return x; }', 'char f(int x) { return x; }', "after.c:1:6: 'f' has another result type"],
    ['int g; void f(void) {}', 'void f(void) {}', "before.c:1:5: 'after.c' has no global 'g'"],
    ['int g[4]; void f(void) {}', 'int g[5]; void f(void) {}', "after.c:1:5: 'g' has another type at before.c:1:5"],
    ['int g(void); void f(void) { g(); }', 'void g(void); void f(void) { g(); }', "'g' has another type"],
  ])('must fit: %s and %s', async (before, after, message) => {
    await expect(checkTexts(before, after)).rejects.toThrow(message);
  });
});

describe('IR dumps', () => {
  const sources = new Map([
    ['a.c', 'static int t[4] = { 3, 1, 4, 1 }; int f(int i, int x) { t[i & 3] += x; return t[1] * 8; }'],
  ]);
  const compiled = compileDesign(['a.c'], { top: 'f', sources, dumpAfter: ['all'], validate: false });

  test('of the first and the last stage are compared', async () => {
    const texts = (await compiled).dumps.filter(({ fileName }) => fileName.endsWith('.ir')).map(({ text }) => text);
    expect(await verdictOf(texts[0], texts.at(-1), 'ir')).toBe('equivalent');
    expect(await verdictOf(texts[0], texts[0].replace('[3, 1, 4, 1]', '[3, 2, 4, 1]'), 'ir')).toBe('not-equivalent');
  });

  test('are followed by the machines of the schedule and the netlist', async () => {
    const last = (await compiled).dumps.slice(-2);
    expect(last.map(({ fileName }) => fileName.replace(/\d+/, 'N'))).toEqual(['f.N-schedule.txt', 'f.N-bind.txt']);
    for (const { text } of last)
      expect(text).toMatch(/machine @f\(%i: i32, %x: i32\): i32 \{\n[^]*; a\.c:1\n[^]*write @t\[/);
  });
});
