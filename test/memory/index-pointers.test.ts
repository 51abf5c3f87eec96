import { describe, expect, it } from 'vitest';
import { printFunction } from '../../compiler/ir/text/printer.js';
import { indexPointers } from '../../compiler/passes/index-pointers.js';
import { DEFAULT_GOALS } from '../../compiler/support/goals.js';
import { ir, runPass, verdictOf } from '../support/validation.js';

/** Sums an array through a pointer, until `test` fails. */
const walk = (test: string): string => `
  global open @a: [16]i32 at 0xf0000040
  function @f(%n): i32 {
    jump loop(0xf0000048, 0, 0)
  loop(%p, %i, %sum):
    %word = lshr %p, 2; %at: i4 = trunc %word; %x = read @a[%at]
    %total = add %sum, %x; %q = add %p, 4; %j = add %i, 1
    %more = ${test}
    branch %more -> loop(%q, %j, %total), else done
  done:
    return %total
  }`;

describe('index-pointers', () => {
  it('replaces a pointer that only walks an array by an index', async () => {
    const { fn, after, verdict } = await runPass(indexPointers, walk('ult %j, %n'));
    expect(fn.blocks[1].parameters.map(({ name, width }) => `${name}:${width}`)).toEqual([
      'i:32',
      'sum:32',
      'p.index:4',
    ]);
    expect(printFunction(fn)).toContain('jump loop(0, 0, 2)');
    expect(indexPointers.run(fn, after, DEFAULT_GOALS).fn).toBe(fn);
    expect(verdict).toBe('proved');
  });

  it('adds an index beside a pointer that is compared, unless area comes first', async () => {
    const source = walk('ne %q, %n');
    const small = await runPass(indexPointers, source, { ...DEFAULT_GOALS, optimization: 's' });
    expect(small.fn).toBe(small.before.functions[0]);
    const { fn, verdict } = await runPass(indexPointers, source);
    expect(fn.blocks[1].parameters.map(({ name }) => name)).toEqual(['p', 'sum', 'p.index']);
    expect(verdict).toBe('proved');
  });

  it.each([
    ['ne %q, 0xf0000070', 'ne %p.count, 9'],
    ['ult %q, 0xf0000071', 'slt %p.count, 10'],
    ['ule %p, 0xf0000071', 'sle %p.count, 10'],
  ])('counts a pointer whose loop ends on %s', async (test, expected) => {
    const { fn, verdict } = await runPass(indexPointers, walk(test));
    expect(printFunction(fn)).toContain(`%more: i1 = ${expected}`);
    expect(printFunction(fn)).not.toContain('%p:');
    expect(verdict).toBe('proved');
  });

  it('counts a pointer that walks down', async () => {
    const { fn, verdict } = await runPass(indexPointers, walk('ule 0xf0000040, %q').replace('%p, 4', '%p, -4'));
    expect(printFunction(fn)).toMatch(/jump loop\(2, 0\)[^]*sle 1, %p.count/);
    expect(verdict).toBe('proved');
  });

  it('sees through an address that inlining has brought into view', async () => {
    const { fn, verdict } = await runPass(
      indexPointers,
      `global open @a: [16]i32 at 0xf0000040
       function @f(%row, %i): i32 {
         %o = shl %row, 4; %p = add %o, 0xf0000040
         %word = lshr %p, 2; %sum = add %word, %i; %at: i4 = trunc %sum; %x = read @a[%at]; return %x
       }`,
    );
    expect(printFunction(fn)).toMatch(/(%\S+): i32 = mul %row, 4\n.* = add \1, %i\n/);
    expect(verdict).toBe('proved');
  });

  it('leaves a lookup by the high bits of a checksum alone', () => {
    const program = ir(`
      global const @table: [256]i32 = [1, 2, 3]
      function @f(): i32 {
        jump loop(1)
      loop(%crc):
        %high = lshr %crc, 24; %at: i8 = trunc %high; %x = read @table[%at]; %next = xor %crc, %x
        %more = ne %x, 0; branch %more -> loop(%next), else done
      done:
        return %next
      }`);
    expect(indexPointers.run(program.functions[0], program, DEFAULT_GOALS).fn).toBe(program.functions[0]);
  });

  it('is not proved where the index starts in the wrong place', async () => {
    const { before, fn, hints } = await runPass(indexPointers, walk('ult %j, %n'));
    const wrong = `global open @a: [16]i32 at 0xf0000040\n${printFunction(fn).replace('loop(0, 0, 2)', 'loop(0, 0, 8)')}`;
    expect(await verdictOf(before, wrong, hints)).not.toBe('proved');
  });
});
