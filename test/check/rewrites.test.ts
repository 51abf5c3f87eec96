import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { readSubjects } from '../../compiler/driver/subjects.js';
import { viewProgram } from '../../compiler/fsmd/view.js';
import { proveEquivalent } from '../../compiler/validate/equivalence/index.js';
import { FULL, Refuter } from '../../compiler/validate/refutation/index.js';
import { NEST_PAIRS } from '../validate/nest-pairs.js';
import { STATE_PAIRS } from '../validate/state-pairs.js';
import { checkTexts } from './support.js';

describe.each([
  ['loops', NEST_PAIRS],
  ['state', STATE_PAIRS],
])('a rewrite of %s', (_, pairs) => {
  test.each(Object.entries(pairs))('is proved: %s', async (_, { before, after }) => {
    expect((await checkTexts(before, after)).report).toEqual({ verdict: 'equivalent' });
  });

  test.each(Object.entries(pairs))('is not proved with a fault: %s', async (_, { before, after, fault }) => {
    expect(after).toContain(fault[0]);
    const sources = new Map([
      ['before.c', before],
      ['after.c', after.replace(...fault)],
    ]);
    const programs = await readSubjects([...sources.keys()], { sources, top: 'f' });
    const [old, fresh] = [programs.before, programs.after].map((program) => ({
      program,
      system: viewProgram(program),
    }));
    const refuter = new Refuter({ before: old.system, after: fresh.system });
    // The prover goes first here, so that it meets the faults that a few runs would show.
    let difference;
    const refutes = (witnesses) => (difference = refuter.follow(witnesses)) !== undefined;
    expect((await proveEquivalent(old, fresh, { refutes })).verdict).toBe('unknown');
    expect(difference ?? (await refuter.search(FULL))).toBeDefined();
  });
});

describe('a counterexample', () => {
  const faulty = ({ before, after, fault }) => checkTexts(before, after.replace(...fault));

  test('has the fewest calls', async () => {
    const { report } = await faulty(STATE_PAIRS['a difference on the 200th call with one magic value']);
    expect(report.counterexample.calls.map(({ args }) => args.x)).toEqual(Array(200).fill('12345'));
  });

  test('to a run that is too long to make is computed, and says so', async () => {
    const { report } = await faulty(NEST_PAIRS['a tiled matrix product']);
    const { a, b } = report.counterexample.calls[0].globals;
    const [, row, column, value] = /^leaves c\[(\d+)\]\[(\d+)\] = (\d+)$/.exec(report.before.outcome).map(Number);
    const sum = (isKept) => a[row].reduce((total, factor, k) => total + (isKept(k) ? factor * b[k][column] : 0), 0);
    expect(value).toBe(sum(() => true));
    expect(report.after.outcome).toBe(`leaves c[${row}][${column}] = ${sum((k) => k % 16 < 15)}`);
    expect(report.computed).toBe(true);
  });
});

describe('--assume', () => {
  const BINARY = 'static unsigned char n; unsigned f(int up) { n += !!up; return n ^ n >> 1; }';
  const GRAY = `static struct { short spare; unsigned char code; } g; unsigned f(int up) {
    unsigned char b = g.code; b ^= b >> 1; b ^= b >> 2; b ^= b >> 4; 
    b += !!up; return g.code = b ^ b >> 1; }`;
  const SQUARES = [
    'static int n; int f(void) { n++; return n * n; }',
    'static int n, s; int f(void) { s += 2 * n++ + 1; return s; }',
  ];

  test('gives a proof where none is found without it', async () => {
    expect((await checkTexts(...SQUARES)).report.verdict).toBe('unknown');
    expect((await checkTexts(...SQUARES, 'c', { assume: 's == before.n * before.n' })).report.verdict).toBe(
      'equivalent',
    );
  });

  test('may name the members of a struct', async () => {
    const { report, warnings } = await checkTexts(BINARY, GRAY, 'c', { assume: 'g.code == (n ^ n >> 1)' });
    expect([report.verdict, warnings]).toEqual(['equivalent', []]);
  });

  test('may name a variable that is called as a member is, or as a function of the library', async () => {
    const texts = [
      'static int n, round; int f(void) { round ^= 1; return n += round; }',
      'static struct { int n, round; } s; int f(void) { s.round ^= 1; return s.n += s.round; }',
    ] as const;
    const { report, warnings } = await checkTexts(...texts, 'c', {
      assume: 'n == after.s.n && before.round == s.round',
    });
    expect([report.verdict, warnings]).toEqual(['equivalent', []]);
  });

  test.each(['0', 'before.n < 1000000', 'n == 0'])('is not believed: %s', async (assume) => {
    const late = 'static int k; int f(void) { return ++k == 2000000; }';
    const { report, warnings } = await checkTexts('static int n; int f(void) { n++; return 0; }', late, 'c', {
      assume,
    });
    expect(report.verdict).toBe('unknown');
    expect(warnings.map(({ message }) => message)).toEqual([expect.stringMatching(/^the assumption gave no proof/)]);
  });

  test('with an unknown name is an error at its column', async () => {
    await expect(checkTexts(...SQUARES, 'c', { assume: 's == before.m' })).rejects.toMatchObject({
      diagnostic: {
        location: { file: '--assume', line: 1, column: 6 },
        advice: expect.stringContaining('before.n, after.n, after.s'),
      },
    });
  });
});

describe('several entries', () => {
  const UP = `static int s[4], top; void push(int x) { if (top < 4) s[top++] = x; }
    int pop(void) { return top > 0 ? s[--top] : -1; } unsigned char size(void) { return top; }`;
  const DOWN = `static int s[4], room = 4; void push(int v) { if (room) s[--room] = v; }
    int pop(void) { return room == 4 ? -1 : s[room++]; } unsigned char size(void) { return 4 - room; }`;
  const options = { top: 'push,pop,size' };

  test('are proved in any order of calls', async () => {
    expect((await checkTexts(UP, DOWN, 'c', options)).report.verdict).toBe('equivalent');
  });

  test('are refuted by the shortest sequence, which names them', async () => {
    const { report, inputs } = await checkTexts(UP, DOWN.replace('if (room)', 'if (room > 1)'), 'c', options);
    const { calls } = report.counterexample;
    expect(calls.map((call) => call.function)).toEqual([...Array(4).fill('push'), expect.stringMatching(/pop|size/)]);
    expect([Object.keys(calls[0].args), inputs[0]]).toEqual([['x'], `push: x = ${calls[0].args.x}`]);
  });
});

test('another solver confirms the integer sets of a proof to be empty', async () => {
  const { before, after } = NEST_PAIRS['a skewed wavefront'];
  const { obligations } = await checkTexts(before, after, 'c', { obligations: true });
  const input = obligations.slice(obligations.indexOf('(set-logic QF_LIA)'));
  const answers = (await execa('cvc5', ['--incremental', '--tlimit-per=500'], { input })).stdout.split('\n');
  expect(answers.filter((answer) => answer === 'unsat').length).toBeGreaterThan(Math.max(100, answers.length / 2));
  expect(answers).not.toContain('sat');
});
