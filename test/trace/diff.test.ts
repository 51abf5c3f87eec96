import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { range } from '../../compiler/support/collections.js';
import { MOST_WAITING } from '../../compiler/trace/diff/compare.js';
import { diffFiles } from '../../compiler/trace/diff/index.js';
import { writeLongTrace } from '../../scripts/traces/long-runs.js';
import { compare, outcomeOf, scratch, trace } from './support.js';

const M = { shape: [4] };
const N = { name: 'n' };

const errorAt = (line: number, message: string) =>
  expect.objectContaining({
    message: expect.stringContaining(message),
    diagnostic: expect.objectContaining({ location: expect.objectContaining({ line }) }),
  });

describe('access by access', () => {
  const between = (a: string, b: string, window = 0) => compare(trace([M, N], a), trace([M, N], b), { window });

  test.each([
    ['variables may interleave differently', 'm[0]=1 n=2 m[1]=3', 'n=2 m[0]=1 m[1]=3', 'same'],
    ['another value', 'n=1 n=2 n=3', 'n=1 n=5 n=3', 'n=2 n=5'],
    ['another word', 'm[1]=7', 'm[2]=7', 'm[1]=7 m[2]=7'],
    ['another value read', 'n=1 n?1', 'n=1 n?0', 'n?1 n?0'],
    ['a lost write', 'n=1 n=2 n=3 n=4', 'n=1 n=3 n=4', 'n=2 -'],
    ['an extra write', 'n=1', 'n=1 n=2', '- n=2'],
    ['the earlier of two', 'n=1 m[0]=2 n=3', 'n=1 n=4 m[0]=9', 'm[0]=2 m[0]=9'],
    ['a write in the wrong call', 'n=1 done n=2 done', 'n=1 n=2 done done', '- n=2'],
    ['an unknown value', 'n=12', 'n=1x', 'n=18 n=0b1xxxx'],
    ['no access at all', 'done', 'done', 'unknown'],
  ])('%s', (_, a, b, outcome) => expect(outcomeOf(between(a, b))).toBe(outcome));

  test('one lost write counts once, as the sides get back into step', () => {
    const writes = range(30).map((value) => `n=${value}`);
    const { variables } = between(writes.join(' '), writes.toSpliced(4, 1).join(' '));
    expect(variables[1].writes).toEqual({ a: 30, b: 29, matched: 29, swapped: 0, unmatched: 1, excused: 0 });
  });

  test('the window allows an access just so far out of order', () => {
    const [a, b] = ['n=1 n=2 n=3 n=4 n=5', 'n=2 n=3 n=4 n=1 n=5'];
    expect(between(a, b, 2).verdict).toBe('different');
    expect(between(a, b, 3).variables[1].writes).toMatchObject({ matched: 4, swapped: 1, unmatched: 0 });
  });

  test('the accesses before the difference are shown, from both sides', () => {
    const texts = ['n=1 m[3]=2 m[3]?2 n=4 n=5', 'm[3]=2 n=1 m[3]?2 n=9 n=5'].map((text) => trace([M, N], text));
    const { before } = compare(texts[0], texts[1], { context: 2 }).firstDifference;
    expect(before.a.map(({ kind, target }) => `${kind} ${target}`)).toEqual(['write m[3]', 'read m[3]']);
    expect(before.b.map(({ kind, target }) => `${kind} ${target}`)).toEqual(['write n', 'read m[3]']);
  });

  test.each([
    [{ width: 64 }, 'ffffffffffffffff', 'fffffffffffffffe', 'm=18446744073709551615 m=18446744073709551614'],
    [{ width: 64 }, 'ffffffff', 'ffffffffffffffff', 'm=4294967295 m=18446744073709551615'],
    [{ width: 32, notation: 'signed' }, 'ffffffff', '0', 'm=-1 m=0'],
    [{ width: 32, notation: 'float' }, '3fc00000', '0', 'm=1.5 (0x3fc00000) m=0 (0x0)'],
  ] as const)('values are exact, and read as their type does: %j', (variable, a, b, outcome) =>
    expect(outcomeOf(compare(trace([variable], `m=${a}`), trace([variable], `m=${b}`)))).toBe(outcome),
  );

  test('runs that drift too far apart are undecided, not different', () => {
    const [ms, ns] = ['m[0]=1 ', 'n=1 '].map((access) => access.repeat(MOST_WAITING + 10));
    expect(between(ms + ns, ns + ms).verdict).toBe('unknown');
  });
});

describe('word by word, for optimised hardware', () => {
  const between = (keeps, c: string, hardware: string, automatic = false, strict = false) =>
    compare(trace([{ ...M, automatic }], c), trace([{ ...M, automatic, keeps }], hardware), { strict });

  test.each([
    ['writes', 'm[0]=1 m[1]=2 m[0]?1', 'm[1]=2 m[2]?0 m[0]=1', 'same'],
    ['writes', 'm[0]=1 m[0]=2', 'm[0]=2 m[0]=1', 'm[0]=1 m[0]=2'],
    ['writes', 'm[0]=1 m[0]=2', 'm[0]=1', 'm[0]=2 -'],
    ['writes', 'm[0]=1 m[0]?1', 'm[0]=1 m[0]?3', '- m[0]?3'],
    ['writes', 'm[2]?5', 'm[2]?6', 'm[2]?5 m[2]?6'],
    ['some-writes', 'm[0]=1 m[0]=2 m[0]=3', 'm[0]=3', 'same'],
    ['some-writes', 'm[0]?4 m[0]=4 m[1]=1', 'm[1]=1', 'same'],
    ['some-writes', 'm[0]=1 m[0]=2', 'm[0]=1', 'm[0]=2 -'],
    ['some-writes', 'm[0]=1 m[0]=2', 'm[0]=7 m[0]=2', 'm[0]=1 m[0]=7'],
    ['nothing', 'm[0]=1', 'm[0]=2', 'unknown'],
  ])('keeping %s, %s beside %s', (keeps, c, hardware, outcome) =>
    expect(outcomeOf(between(keeps, c, hardware))).toBe(outcome),
  );

  test("an automatic array's first and last contents mean nothing", () =>
    expect(between('some-writes', 'm[1]?5 m[0]=1 m[0]=2', 'm[1]?6 m[0]=1', true).verdict).toBe('same'));

  test('what was reordered, added and left out is counted; --strict excuses none of it', () => {
    const [c, hardware] = ['m[0]=1 m[0]?1 m[0]?1 m[1]=2', 'm[1]=2 m[0]=1 m[0]?1 m[3]?0'];
    const [{ reads, writes }] = between('writes', c, hardware).variables;
    expect(reads).toEqual({ a: 2, b: 2, matched: 1, swapped: 0, unmatched: 0, excused: 2 });
    expect(writes).toEqual({ a: 2, b: 2, matched: 1, swapped: 1, unmatched: 0, excused: 0 });
    expect(between('writes', c, hardware, false, true).verdict).toBe('different');
  });

  test('any order of the words is alike, and any one changed write is found', () => {
    const write = fc.record({ word: fc.nat(3), value: fc.nat(9) });
    const spell = (writes) => writes.map(({ word, value }) => `m[${word}]=${value} m[${word}]?${value}`).join(' ');
    const property = fc.property(fc.array(write, { minLength: 1, maxLength: 40 }), fc.nat(), (writes, choice) => {
      const byWord = (list) => spell(list.toSorted((a, b) => a.word - b.word));
      const [{ reads }] = between('writes', spell(writes), byWord(writes)).variables;
      expect(reads).toMatchObject({ matched: writes.length, unmatched: 0 });
      const { word, value } = writes[choice % writes.length];
      const spoilt = writes.with(choice % writes.length, { word, value: 'a' });
      expect(outcomeOf(between('writes', spell(writes), byWord(spoilt)))).toBe(`m[${word}]=${value} m[${word}]=10`);
    });
    fc.assert(property, { seed: 1 });
  });

  test('the last of many accesses is found, across the pieces in which files are read', () => {
    const file = scratch();
    writeLongTrace(file('a'), 100_000);
    writeLongTrace(file('b'), 100_000, { keeps: 'writes', swapEvery: 10, lastIsWrong: true });
    const { variables, firstDifference } = diffFiles([file('a'), file('b')]);
    const total = (count: string) =>
      variables.reduce((sum, { reads, writes }) => sum + reads[count] + writes[count], 0);
    expect([total('matched') + total('swapped'), total('unmatched')]).toEqual([99_999, 1]);
    expect(firstDifference.b.value - firstDifference.a.value).toBe(1);
  });
});

describe('names', () => {
  const flags = trace([{ name: 'mode' }, { name: 'gain' }, N], 'mode=2 gain=1f mode=3 n=1');
  const packed = (last: string) =>
    trace([{ name: 'regs', width: 16, shape: [2] }], `regs[0]=7 regs[1]=2 regs[1]=1f2 ${last}`);
  const pairs = [
    { a: 'mode', b: 'regs[1][3:0]' },
    { a: 'gain', b: 'regs[1][11:4]' },
  ];

  test('a mapping pairs variables with the fields of a register', () => {
    expect(compare(flags, packed('regs[1]=1f3'), {}, pairs)).toMatchObject({ verdict: 'same', onlyInA: ['n'] });
    expect(outcomeOf(compare(flags, packed('regs[1]=1f4'), {}, pairs))).toBe('mode=3 regs[1][3:0]=4');
  });

  test('a narrower side matches the values that it can hold', () => {
    const beside = (wide: string) => compare(trace([{ width: 32 }], `m=${wide}`), trace([{}], 'm=fe')).verdict;
    expect(['fe', 'fffffffe', '1fe'].map(beside)).toEqual(['same', 'same', 'different']);
  });

  test('--only leaves the other variables out', () =>
    expect(compare(trace([M, N], 'm[0]=1 n=1'), trace([M, N], 'm[0]=2 n=1'), { only: ['n'] }).verdict).toBe('same'));

  test.each([
    [[{ a: 'mood', b: 'regs' }], "has no variable 'mood'", 5],
    [[{ a: 'mode', b: 'regs[2]' }], "'regs' has no such element", 6],
    [[{ a: 'mode', b: 'regs[0][16:9]' }], "'regs' has the bits [15:0]", 6],
    [[{ a: 'mode' }], 'expected "b"', 4],
  ])('the mapping %j is refused at its place', (wrong, message, line) =>
    expect(() => compare(flags, packed(''), {}, wrong)).toThrow(errorAt(line, message)),
  );

  test('files with nothing in common are an error', () =>
    expect(() => compare(flags, packed(''))).toThrow('no variable in common'));
});

test.each([
  ['with no end', (text: string) => text.replace('end\n', ''), 'the trace is cut off here', 4],
  ['cut in mid-line', (text: string) => text.slice(0, -8), 'the trace is cut off here', 4],
  ['of a later version', (text: string) => text.replace('trace 1', 'trace 2'), "this is version '2'", 1],
  ['with a stray variable', (text: string) => text.replace('w 0 0 2', 'w 5 0 2'), 'variable 5 is not declared', 4],
  ['with a bad value', (text: string) => text.replace('w 0 0 1', 'w 0 0 g'), 'expected a value', 3],
  ['that is none', () => 'int main;\n', 'neither a trace nor a VCD file', 1],
])('a trace %s is refused at its place', (_, damage, message, line) => {
  const whole = trace([N], 'n=1 n=2');
  expect(() => compare(whole, damage(whole))).toThrow(errorAt(line, message));
});
