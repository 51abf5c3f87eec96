import { describe, expect, it } from 'vitest';
import type { Program } from '../../compiler/ir/program.js';
import { printFunction, printProgram } from '../../compiler/ir/text/printer.js';
import { mergeStates } from '../../compiler/passes/merge-states/index.js';
import { range } from '../../compiler/support/collections.js';
import { bisimilarNodes } from '../../compiler/support/partition.js';
import { Random } from '../../compiler/support/random.js';
import { ir } from '../support/validation.js';
import { changes, transform, withBody } from './loop-support.js';
import { randomProgram } from './random-program.js';

/** A loop that sums `factor` times the words from `start` on. */
const sumLoop = (name: string, factor: string, step = '1', exit = `out(%${name}.sum.1)`): string => `
  ${name}(%${name}.i: i6, %${name}.sum: i16):
    %${name}.word: i16 = read @a[%${name}.i]
    %${name}.term: i16 = mul %${name}.word, ${factor}
    %${name}.sum.1: i16 = add %${name}.sum, %${name}.term
    write @a[%${name}.i], %${name}.sum.1
    %${name}.i.1: i6 = add %${name}.i, ${step}
    %${name}.again: i1 = ult %${name}.i.1, 20
    branch %${name}.again -> ${name}(%${name}.i.1, %${name}.sum.1), else ${exit}`;

const choosing = (left: string, right: string): Program =>
  withBody(`
    entry:
      %p: i1 = ult %x, %y
      branch %p -> left(0, 0), else right(3, %x)
    ${left}
    ${right}
    out(%sum: i16):
      %result: i16 = xor %sum, %y
      return %result`);

/** Chooses between the body of the program's function, and a copy of it that takes `%y` for `%x`, and so on. */
function twice(program: Program): Program {
  const body = printFunction(program.functions[0]).trim().split('\n').slice(1, -1).join('\n');
  const copy = (arm: string, inputs: string): string =>
    body
      .replace(/\b(entry|block)\b/g, `${arm}.$1`)
      .replace(/(?<!")%([\w.]+)/g, (_, name: string) => `%${inputs['xyz'.indexOf(name)] ?? `${arm}.${name}`}`);
  const choice = 'entry:\n%p: i1 = ult %x, %y\nbranch %p -> left.entry, else right.entry';
  return ir(printProgram(program).replace(body, () => [choice, copy('left', 'xyz'), copy('right', 'yzx')].join('\n')));
}

const count = (text: string, word: string): number => text.split(word).length - 1;

describe('merge-states', () => {
  it('makes one loop of two that work on different values, one of which is used later', async () => {
    const { text } = await transform(mergeStates, choosing(sumLoop('left', '%y'), sumLoop('right', '%z')));
    expect(count(text, 'mul')).toBe(1);
    expect(text).toContain('branch %p -> left(0, %y, 0), else left(3, %z, %x)');
  });

  it.each([
    ['the kept value for the dropped one', 'left(3, %z', 'left(3, %y'],
    ['the kept start for the dropped one', 'left(3,', 'left(0,'],
    ['a parameter that is not carried round', 'left(%left.i.1, %y.1', 'left(%left.i.1, %y'],
    ['the merged value after the loop', /(xor .*), %y$/m, '$1, %y.1'],
    ['another operator', 'add %left.sum,', 'sub %left.sum,'],
    ['another guard', '%left.i.1, 20', '%left.i.1, 19'],
    ['a lost store', /write .*/, ''],
    ['another value stored', '], %left.sum.1', '], %left.sum'],
  ])('is not proved with %s', async (_, right, wrong) => {
    const result = await transform(mergeStates, choosing(sumLoop('left', '%y'), sumLoop('right', '%z')));
    await result.rejects(right, wrong);
  });

  it('leaves loops that differ in a constant, or in how their values flow', () => {
    expect(changes(mergeStates, choosing(sumLoop('left', '%y'), sumLoop('right', '%y', '2')))).toBe(false);
    const otherResult = sumLoop('right', '%y', '1', 'out(%right.term)');
    expect(changes(mergeStates, choosing(sumLoop('left', '%y'), otherResult))).toBe(false);
  });

  it('leaves loops that would have two ways in once merged, except at -Os', async () => {
    const loop = (name: string): string => `
      ${name}.even(%${name}.i: i6):
        write @a[%${name}.i], %y
        %${name}.i.1: i6 = add %${name}.i, 1
        %${name}.low: i1 = ult %${name}.i.1, 20
        branch %${name}.low -> ${name}.odd(%${name}.i.1), else out
      ${name}.odd(%${name}.j: i6):
        write @a[%${name}.j], %z
        %${name}.j.1: i6 = add %${name}.j, 3
        %${name}.lower: i1 = ult %${name}.j.1, 19
        branch %${name}.lower -> ${name}.even(%${name}.j.1), else out`;
    const program = withBody(`
      entry:
        %p: i1 = ult %x, %y
        branch %p -> left.even(0), else right.odd(0)
      ${loop('left')}${loop('right')}
      out:
        return %x`);
    expect(changes(mergeStates, program)).toBe(false);
    expect(count((await transform(mergeStates, program, { optimization: 's' })).text, 'write')).toBe(2);
  });

  it('merges any number of copies in one run', async () => {
    const names = range(11).map((number) => `arm${number}`);
    const program = withBody(`
      entry:
        ${names.map((name, number) => `%is.${name}: i1 = eq %x, ${number}`).join('\n')}
        branch ${names.map((name, number) => `%is.${name} -> ${name}(${number}, 0), `).join('')}else out(0)
      ${names.map((name, number) => sumLoop(name, ['%x', '%y', '%z'][number % 3])).join('')}
      out(%result: i16):
        return %result`);
    expect(count((await transform(mergeStates, program)).text, 'mul')).toBe(1);
  });

  it('leaves one copy of a random function that stands in both arms', async () => {
    const large = range(24)
      .map(randomProgram)
      .filter(({ functions }) => functions[0].blocks.length > 4);
    expect(large.length).toBeGreaterThan(5);
    for (const program of large) {
      const { text } = await transform(mergeStates, twice(program), { optimization: 's' });
      expect(count(text, 'branch')).toBeLessThanOrEqual(count(printProgram(program), 'branch') + 1);
    }
  });

  it('merges mere logic, which would then need a cycle of its own, only at -Os', async () => {
    const arm = (name: string, operand: string): string => `
      ${name}:
        %${name}.1: i16 = shl ${operand}, %z
        %${name}.2: i16 = add %${name}.1, %z
        jump out(%${name}.2)`;
    const program = withBody(`
      entry:
        %p: i1 = ult %x, %y
        branch %p -> left, else right
      ${arm('left', '%x')}${arm('right', '%y')}
      out(%result: i16):
        return %result`);
    expect(changes(mergeStates, program)).toBe(false);
    expect(count((await transform(mergeStates, program, { optimization: 's' })).text, 'shl')).toBe(1);
  });
});

describe('bisimilar nodes', () => {
  it('are those that no word tells apart', () => {
    const random = new Random(3);
    for (let trial = 0; trial < 300; trial++) {
      const size = 1 + random.below(14);
      const degrees = range(size).map(() => random.pick([1, 1, 1, 2]));
      const successors = degrees.map((degree) => range(degree).map(() => random.below(size)));
      let expected = degrees.map((degree) => degrees.indexOf(degree));
      for (let round = 0; round < size; round++) {
        const classes = expected;
        const keys = successors.map((targets, node) => [node, ...targets].map((one) => classes[one]).join());
        expected = keys.map((key) => keys.indexOf(key));
      }
      expect(bisimilarNodes(degrees.map(String), successors)).toEqual(expected);
    }
  });
});

it('keeps a parameter that outlives both twins apart from the input that it starts as', async () => {
  const trip = (name: string, counter: string): string => `
    %${name}: i16 = add ${counter}, 1; %${name}.square = mul %${name}, %${name}; %${name}.cube = mul %${name}.square, %${name}
    write @a[1], %${name}.cube; %${name}.more = ult %${name}, 4
    branch %${name}.more -> body(%${name}), else next`;
  const program = withBody(
    `
      jump outer(0)
    outer(%i: i16): ${trip('first', '%i')}
    body(%k: i16):
      %old = read @a[2]; %new = add %old, %k; write @a[2], %new; jump step
    step: ${trip('later', '%k')}
    next:
      %i.1 = add %i, 1; %again = ult %i.1, 3
      branch %again -> outer(%i.1), else done
    done:
      return %i.1`.replaceAll(/: \n/g, ':\n'),
  );
  const { text } = await transform(mergeStates, program, { optimization: 's' });
  expect(count(text, 'mul')).toBe(2);
});
