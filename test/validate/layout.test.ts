import { describe, expect, test } from 'vitest';
import type { Layout } from '../../compiler/fsmd/layout.js';
import { checkRearrangement } from '../../compiler/validate/layout.js';
import { ir } from '../support/validation.js';

interface Case {
  readonly before: string;
  readonly after: string;
  readonly layout: Layout;
  readonly runs: readonly number[];
}

type Edit = readonly [what: string, side: 'before' | 'after', right: string | RegExp, wrong: string, reason: RegExp];

function check({ before, after, layout, runs }: Case): ReturnType<typeof checkRearrangement> {
  const [old, fresh] = [before, after].map((text) => ir(`${text}\n}`));
  return checkRearrangement(old, fresh, { layouts: [layout], functions: new Map([['f', { runs }]]) });
}

function accepts(step: Case, edits: readonly Edit[]): void {
  test('is proved', async () => {
    expect(await check(step)).toEqual({ verdict: 'proved' });
  });
  test.each(edits)('is refused with %s', async (_, side, right, wrong, reason) => {
    const edited = step[side].replace(right, wrong);
    expect(edited).not.toBe(step[side]);
    expect(await check({ ...step, [side]: edited })).toEqual({
      verdict: 'unknown',
      reason: expect.stringMatching(reason),
    });
  });
}

const MISSES = /may miss its word or lose bits/;
const HEAD = 'function @f(%i: i2, %x, %p: i1): i32 {\n';

describe('a narrowed array', () => {
  const step: Case = {
    before: `static @a: [4]i32 = [1, -2]
      ${HEAD} %v = ashr %x, 26; write @a[%i], %v; %y = read @a[1]; return %y`,
    after: `static @a: [4]i8 = [1, 62]
      ${HEAD} %v = ashr %x, 26; %c: i6 = trunc %v; %b: i8 = zext %c; write @a[%i], %b
        %w = read @a[1]; %n: i6 = trunc %w; %y = sext %n; return %y`,
    layout: { object: 'a', cuts: [], banks: ['a'], bits: 6, extension: 'sext' },
    runs: [3, 3],
  };
  accepts(step, [
    ['the wrong extension', 'after', '%y = sext', '%y = zext', MISSES],
    ['another word', 'after', 'read @a[1]', 'read @a[2]', MISSES],
    ['other contents', 'after', '62', '30', /word 1 of 'a' starts otherwise/],
    ['contents that do not fit', 'before', '-2', '62', /word 1 of 'a' starts otherwise/],
    ['a change elsewhere', 'after', 'ashr %x, 26', 'ashr %x, 27', /changed elsewhere/],
    ['another result', 'after', 'return %y', 'return %v', /changed elsewhere/],
    ['a write of some bytes', 'before', '%v; %y', '%v mask 3; %y', /replaced by something else/],
    ['a volatile access', 'before', 'read @a', 'read volatile @a', /replaced by something else/],
    ['an array that the host sees', 'before', 'static @a', 'static open @a', /does not fit its layout/],
  ]);

  test('is refused where a value may not fit', async () => {
    const [before, after] = [step.before, step.after].map((text) => text.replace('26', '25'));
    expect(await check({ ...step, before, after })).toMatchObject({ reason: expect.stringMatching(MISSES) });
  });
});

describe('an array whose high bits are not read', () => {
  const rest = '%t: i8 = trunc %y; %r = zext %t; return %r';
  const step: Case = {
    before: `static @a: [4]i32 = [0x101]
      ${HEAD} write @a[%i], %x; %y = read @a[0]; ${rest}`,
    after: `static @a: [4]i8 = [1]
      ${HEAD} %c: i8 = trunc %x; write @a[%i], %c; %w = read @a[0]; %y = zext %w; ${rest}`,
    layout: { object: 'a', cuts: [], banks: ['a'], bits: 8, extension: 'unread' },
    runs: [2, 2],
  };
  accepts(step, [['other contents', 'after', '[1]', '[2]', /starts otherwise/]]);

  test.each([
    ['%t: i8', '%t: i9'],
    ['return %r', 'return %y'],
  ])('is refused where they are: %s as %s', async (right, wrong) => {
    const [before, after] = [step.before, step.after].map((text) => text.replace(right, wrong));
    expect(await check({ ...step, before, after })).toMatchObject({ reason: "'f' reads dropped bits" });
  });
});

describe('an array in two banks', () => {
  const step: Case = {
    before: `static @a: [4]i32 = [1, 2, 3, 4]
      ${HEAD} %odd: i2 = or %i, 1; write @a[%odd], %x if %p; %y = read @a[%i]; return %y`,
    after: `static @a.0: [2]i32 = [1, 3]
      static @a.1: [2]i32 = [2, 4]
      ${HEAD} %odd: i2 = or %i, 1; %h: i2 = lshr %i, 1; %k: i1 = trunc %h; write @a.1[%k], %x if %p
        %b: i1 = trunc %i; %e = read @a.0[%k]; %o = read @a.1[%k]; %y = select %b, %o, %e; return %y`,
    layout: { object: 'a', cuts: [{ stride: 1, factor: 2 }], banks: ['a.0', 'a.1'], bits: 32, extension: 'zext' },
    runs: [3, 4],
  };
  accepts(step, [
    ['a write to the wrong bank', 'after', 'write @a.1', 'write @a.0', MISSES],
    ['a lost predicate', 'after', ' if %p', '', MISSES],
    ['a lost write', 'after', 'write @a.1[%k], %x if %p', '%z = copy %x', MISSES],
    ['a wrong index', 'after', 'trunc %h', 'trunc %i', MISSES],
    ['swapped banks', 'after', '%o, %e', '%e, %o', MISSES],
    ['a bank that is never read', 'after', '%e = read @a.0[%k]', '%e = copy 0', MISSES],
    ['a write in the place of a read', 'after', '%e = read @a.0[%k]', 'write @a.0[%k], 0; %e = copy 0', /./],
    ['a word in the wrong bank', 'after', '[1, 3]', '[1, 2]', /word 2 of 'a' starts otherwise/],
    ['a bank that is local', 'after', /static @a.0: \[2\]i32 = \[1, 3\]/, 'automatic @a.0: [2]i32', /does not fit/],
  ]);
});
