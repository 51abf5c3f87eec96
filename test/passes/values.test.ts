import { describe, expect, it } from 'vitest';
import { viewProgram } from '../../compiler/fsmd/view.js';
import { numberValues } from '../../compiler/passes/number-values.js';
import { propagateConstants } from '../../compiler/passes/propagate-constants.js';
import { removeDeadCode } from '../../compiler/passes/remove-dead-code.js';
import { removeUnused } from '../../compiler/passes/remove-unused.js';
import { simplify } from '../../compiler/passes/simplify/index.js';
import { DEFAULT_GOALS } from '../../compiler/support/goals.js';
import { validateSystem } from '../../compiler/validate/index.js';
import { ir } from '../support/validation.js';
import { expectBugCaught, expectUnchanged, provedBody } from './scalar-support.js';

describe('propagate-constants', () => {
  const DEAD_PATH = `
    function @f(%n): i32 {
      jump loop(4, 0, %n)
    loop(%step, %i, %limit):
      %big = ult 8, %step; branch %big -> grow, else latch(%step)
    grow:
      %double = add %step, %step; jump latch(%double)
    latch(%step.1):
      %t = add %i, %step.1; %i.1 = copy %t; %more = slt %i.1, %limit
      branch %more -> loop(%step.1, %i.1, %limit), else done
    done:
      return %i.1
    }`;

  it('sees past a path that is never taken, and keeps the name of a copy', async () => {
    expect(await provedBody(propagateConstants, DEAD_PATH)).toMatchInlineSnapshot(`
      "entry:
        jump loop(0)
      loop(%i: i32):
        jump latch
      latch:
        %i.1: i32 = add %i, 4
        %more: i1 = slt %i.1, %n
        branch %more -> loop(%i.1), else done
      done:
        return %i.1"
    `);
  });

  it('reads a table that nothing writes, but neither a variable nor a volatile one', async () => {
    const source = `
      static @table: [4]i32 = [5, 6, 7, 8]; static @variable: [4]i32 = [1]; static @port: i32 = [9]
      function @f(%x): i32 {
        %a = read @table[2]; %b = read @variable[0]; %c = read volatile @port[0]
        write @variable[0], %x
        %d = add %b, %a; %e = add %d, %c; return %e
      }`;
    expect(await provedBody(propagateConstants, source)).toMatchInlineSnapshot(`
      "entry:
        %b: i32 = read @variable[0]
        %c: i32 = read volatile @port[0]
        write @variable[0], %x
        %d: i32 = add %b, 7
        %e: i32 = add %d, %c
        return %e"
    `);
  });

  it('dissolves a loop that never goes around', async () => {
    const source = `
      function @f(%x): i32 {
        jump once(%x)
      once(%y):
        %z = mul %y, 3; %again = ne 0, 0; branch %again -> once(%z), else done
      done:
        return %z
      }`;
    expect(await provedBody(propagateConstants, source)).toMatchInlineSnapshot(`
      "entry:
        jump once
      once:
        %z: i32 = mul %x, 3
        jump done
      done:
        return %z"
    `);
  });

  it('is not proved if it takes a counter for its first value', () =>
    expectBugCaught(propagateConstants, DEAD_PATH, /add %i, 4/, 'add 0, 4'));
});

describe('simplify', () => {
  const HALVE = 'function @f(%x): i32 {\n %q = sdiv %x, 4; return %q\n}';

  it("brings C's conditions back to one bit", async () => {
    const source = `
      function @f(%x, %y): i32 {
        %a = slt %x, %y; %wa: i32 = zext %a; %b = eq %x, 0; %wb: i32 = zext %b
        %both = and %wa, %wb; %neither = eq %both, 0
        branch %neither -> no, else yes
      yes:
        return %x
      no:
        return %y
      }`;
    expect(await provedBody(simplify, source)).toMatchInlineSnapshot(`
      "entry:
        %a: i1 = slt %x, %y
        %b: i1 = eq %x, 0
        %t: i1 = and %a, %b
        branch %t -> yes, else no
      yes:
        return %x
      no:
        return %y"
    `);
  });

  it('gathers constants, and finds the subscript in an address', async () => {
    const source = `
      global @a: [64]i32
      function @f(%i, %j): i32 {
        %next = add %i, 1; %row = mul %next, 32; %column = mul %j, 4; %sum = add %row, %column
        %address = add %sum, 0xf0000100; %word = lshr %address, 2; %index: i6 = trunc %word
        write @a[%index], %i; return 0
      }`;
    expect(await provedBody(simplify, source)).toMatchInlineSnapshot(`
      "entry:
        %t.6: i32 = shl %i, 3
        %t.7: i32 = add %t.6, %j
        %t.8: i32 = add %t.7, 0x3c000048
        %index: i6 = trunc %t.8
        write @a[%index], %i
        return 0"
    `);
  });

  it('takes a field out of a struct value', async () => {
    const source = `
      function @f(%a, %b): i32 {
        %low: i64 = zext %a; %wide: i64 = zext %b; %high = shl %wide, 32; %pair = or %low, %high
        %down = lshr %pair, 32; %second: i32 = trunc %down; %first: i32 = trunc %pair
        %r = sub %second, %first; return %r
      }`;
    expect(await provedBody(simplify, source)).toMatchInlineSnapshot(`
      "entry:
        %r: i32 = sub %b, %a
        return %r"
    `);
  });

  it('divides by a power of two, rounding toward zero', async () => {
    expect(await provedBody(simplify, HALVE)).toMatchInlineSnapshot(`
      "entry:
        %t: i32 = ashr %x, 31
        %t.1: i32 = and %t, 3
        %t.2: i32 = add %x, %t.1
        %q: i32 = ashr %t.2, 2
        return %q"
    `);
  });

  it('leaves simple code alone', () =>
    expectUnchanged(simplify, 'function @f(%x): i32 {\n %y = add %x, 1; return %y\n}'));

  it('is not proved if it divides by a bare shift', () =>
    expectBugCaught(simplify, HALVE, /ashr %t\S*, 2/, 'ashr %x, 2'));
});

describe('number-values', () => {
  const READS = `
    global @a: [8]i32
    function @f(%i: i3, %j: i3): i32 {
      %first = read @a[%i]; %same = read @a[%i]; write @a[%j], 0; %later = read @a[%i]
      %sum = add %first, %same; %all = xor %sum, %later; return %all
    }`;

  it('shares operations, and knows the conditions on the way', async () => {
    const source = `
      function @f(%x, %y): i32 {
        %a = add %x, %y; %less = slt %a, %x; branch %less -> yes, else no
      yes:
        %b = add %y, %x; %other = sle %x, %b; %r = select %other, %y, %b; return %r
      no:
        return 0
      }`;
    expect(await provedBody(numberValues, source)).toMatchInlineSnapshot(`
      "entry:
        %a: i32 = add %x, %y
        %less: i1 = slt %a, %x
        branch %less -> yes, else no
      yes:
        %r: i32 = select false, %y, %a
        return %r
      no:
        return 0"
    `);
  });

  it('merges counters that keep in step', async () => {
    const source = `
      function @f(%n): i32 {
        jump loop(0, 0, 1)
      loop(%i, %j, %k):
        %i.1 = add %i, 1; %j.1 = add %j, 1; %k.1 = add %k, 1; %more = slt %i.1, %n
        branch %more -> loop(%i.1, %j.1, %k.1), else done
      done:
        %r = xor %j, %k; return %r
      }`;
    expect(await provedBody(numberValues, source)).toMatchInlineSnapshot(`
      "entry:
        jump loop(0, 1)
      loop(%i: i32, %k: i32):
        %i.1: i32 = add %i, 1
        %k.1: i32 = add %k, 1
        %more: i1 = slt %i.1, %n
        branch %more -> loop(%i.1, %k.1), else done
      done:
        %r: i32 = xor %i, %k
        return %r"
    `);
  });

  it('shares reads only up to a write', async () => {
    expect(await provedBody(numberValues, READS)).toMatchInlineSnapshot(`
      "entry:
        %first: i32 = read @a[%i]
        write @a[%j], 0
        %later: i32 = read @a[%i]
        %sum: i32 = add %first, %first
        %all: i32 = xor %sum, %later
        return %all"
    `);
  });

  it('is not proved if it shares a read across a write', () =>
    expectBugCaught(numberValues, READS, /xor %sum, %later/, 'xor %sum, %first'));
});

describe('remove-dead-code', () => {
  const IDLE = `
    automatic @scratch: [4]i32; automatic @passed: i32; global @result: i32
    function @peek(): i32 {
      %v = read @passed[0]; return %v
    }
    function @f(%n): i32 locals @scratch, @passed {
      jump loop(0, 0)
    loop(%i, %sum):
      %sum.1 = add %sum, %i; write @scratch[1], %sum.1; print "never" if false
      %i.1 = add %i, 2; %more = ne %i.1, %n
      branch %more -> loop(%i.1, %sum.1), else done
    done:
      write @passed[0], %n; write @result[0], %n; %r = call @peek(); return %r
    }`;

  it('empties a loop but keeps it, and keeps the writes that anyone reads', async () => {
    expect(await provedBody(removeDeadCode, IDLE)).toMatchInlineSnapshot(`
      "entry:
        jump loop(0)
      loop(%i: i32):
        %i.1: i32 = add %i, 2
        %more: i1 = ne %i.1, %n
        branch %more -> loop(%i.1), else done
      done:
        write @passed[0], %n
        write @result[0], %n
        %r: i32 = call @peek()
        return %r"
    `);
  });

  it('is not proved if it drops a write that a callee reads', () =>
    expectBugCaught(removeDeadCode, IDLE, /write @passed.*/, ''));

  it('is not proved if it ends a loop that may not end', () =>
    expectBugCaught(removeDeadCode, IDLE, /ne %i.1, %n/, 'ne 0, 0'));
});

describe('remove-unused', () => {
  const before = ir(`
    static @used: i32; static @unused: i32; global open @shown: i32
    function @orphan() {
      write @unused[0], 1; return
    }
    function @helper() {
      write @used[0], 1; return
    }
    function @main() {
      call @helper(); return
    }`);
  const after = removeUnused.run(before, DEFAULT_GOALS);

  it('keeps what the top reaches and what the host sees', async () => {
    expect([...after.functions, ...after.objects].map(({ name }) => name)).toEqual(['helper', 'main', 'used', 'shown']);
    expect((await validateSystem(viewProgram(before), viewProgram(after))).verdict).toBe('proved');
    expect(removeUnused.run(after, DEFAULT_GOALS)).toBe(after);
  });

  it('is not proved if it removes an object that only a callee touches', async () => {
    const faulty = { ...after, objects: after.objects.slice(1) };
    expect((await validateSystem(viewProgram(before), viewProgram(faulty))).verdict).not.toBe('proved');
  });
});
