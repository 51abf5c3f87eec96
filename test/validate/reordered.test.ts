import { describe, expect, it } from 'vitest';
import { viewProgram } from '../../compiler/fsmd/view.js';
import { proveStep } from '../../compiler/validate/index.js';
import { ir } from '../support/validation.js';

const program = (region) => `
  static @a: [1024]i32
  static @b: [1024]i32
  function @main(%n): i32 {
    jump outer(0)
  outer(%round):
    %x = mul %round, %n; print "x"
    jump start
  start:
    ${region}
  done:
    %last = read @b[7]; %sum = add %last, %t; %again: i1 = ult %sum, %n
    branch %again -> outer(%sum), else end
  end:
    return %sum
  }`;

const APART = program(`jump first(0)
  first(%i):
    %p: i10 = trunc %i; %v = add %i, %x; write @a[%p], %v
    %i.1 = add %i, 1; %more: i1 = ult %i.1, 1000
    branch %more -> first(%i.1), else second(0, 0)
  second(%j, %s):
    %q: i10 = trunc %j; %w = read @a[%q]; write @b[%q], %w; %t = add %s, %w
    %j.1 = add %j, 1; %further: i1 = ult %j.1, 1000
    branch %further -> second(%j.1, %t), else done`);

const FUSED = program(`jump first(0, 0)
  first(%i, %s):
    %p: i10 = trunc %i; %v = add %i, %x; write @a[%p], %v
    %w = read @a[%p]; write @b[%p], %w; %t = add %s, %w
    %i.1 = add %i, 1; %more: i1 = ult %i.1, 1000
    branch %more -> first(%i.1, %t), else done`);

async function verdictOn(before, after, reordered = { entry: 'start', exit: 'done' }) {
  return (await proveStep(viewProgram(ir(before)), viewProgram(ir(after)), 'main', { reordered })).verdict;
}

describe('a region whose loops are reordered', () => {
  it('is proved inside a loop that is not affine', async () => {
    expect(await verdictOn(APART, FUSED)).toBe('proved');
    expect(await verdictOn(FUSED, APART)).toBe('proved');
  });

  it.each([
    ['a trip fewer', 'ult %i.1, 1000', 'ult %i.1, 999'],
    ['another value left for later', '%t = add %s, %w', '%t = xor %s, %w'],
    ['another value taken from before', 'add %i, %x', 'add %i, %n'],
    ['a store lost', 'write @b[%p], %w;', ''],
    ['an event', 'write @b[%p], %w;', 'write @b[%p], %w; print "y";'],
    ['a change before it', 'mul %round, %n', 'add %round, %n'],
    ['a change after it', 'read @b[7]', 'read @b[8]'],
    ['another way out', 'branch %more', '%out: i1 = eq %i, 5; branch %out -> outer(%t), %more'],
  ])('is not proved with %s', async (_, text, fault) => {
    expect(FUSED).toContain(text);
    expect(await verdictOn(APART, FUSED.replace(text, fault))).not.toBe('proved');
  });

  it('is not proved against a dependence', async () => {
    const ahead = (text, index) =>
      text.replace(`%w = read @a[${index}]`, `%r: i10 = add ${index}, 1; %w = read @a[%r]`);
    expect(await verdictOn(ahead(APART, '%q'), ahead(FUSED, '%p'))).not.toBe('proved');
  });

  it.each([
    ['done', 'end'],
    ['start', 'start'],
    ['start', 'second'],
  ])('is not excused by a region from %s to %s', async (entry, exit) => {
    expect(await verdictOn(APART, FUSED.replace('add %i, %x', 'add %i, %n'), { entry, exit })).not.toBe('proved');
  });
});
