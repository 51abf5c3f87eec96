import { describe, expect, it } from 'vitest';
import { cleanControlFlow } from '../../compiler/passes/clean-control-flow.js';
import { ifConvert } from '../../compiler/passes/if-convert/index.js';
import { expectBugCaught, expectUnchanged, provedBody } from './scalar-support.js';

describe('clean-control-flow', () => {
  const SHORT_CIRCUIT = `
    function @f(%x, %y): i32 {
      %a = slt %x, 0; branch %a -> right, else test(false)
    right:
      %b = slt %y, 0; jump test(%b)
    test(%c: i1):
      branch %c -> yes, else empty
    empty:
      jump no
    yes:
      print "both"; return %x
    no:
      return %y
    }`;

  it('threads a known condition, and merges blocks and returns', async () => {
    expect(await provedBody(cleanControlFlow, SHORT_CIRCUIT)).toMatchInlineSnapshot(`
      "entry:
        %a: i1 = slt %x, 0
        branch %a -> right, else return(%y)
      right:
        %b: i1 = slt %y, 0
        branch %b -> yes, else return(%y)
      yes:
        print "both"
        jump return(%x)
      return(%result: i32):
        return %result"
    `);
  });

  it('selects where both edges lead to one block', async () => {
    const source = `
      function @f(%x, %y): i32 {
        %less = slt %x, %y; branch %less -> first, else second
      first:
        return %x
      second:
        return %y
      }`;
    expect(await provedBody(cleanControlFlow, source)).toMatchInlineSnapshot(`
      "entry:
        %less: i1 = slt %x, %y
        %result.1: i32 = select %less, %x, %y
        return %result.1"
    `);
  });

  it('threads nothing through a loop header', () =>
    expectUnchanged(
      cleanControlFlow,
      `function @f() {
        jump loop(true)
      loop(%again: i1):
        branch %again -> body, else spin
      body:
        print "once"; jump loop(false)
      spin:
        jump spin
      }`,
    ));

  it('is not proved if it threads to the wrong side', () =>
    expectBugCaught(cleanControlFlow, SHORT_CIRCUIT, /-> right, else .*/, '-> right, else yes'));
});

describe('if-convert', () => {
  const SEARCH = `
    global @a: [16]i32
    function @f(%key): i32 {
      jump loop(0)
    loop(%i: i4):
      %v = read @a[%i]; %hit = eq %v, %key; branch %hit -> done(%v), else miss
    miss:
      %negative = slt %v, 0; branch %negative -> clear, else latch
    clear:
      write @a[%i], 0; print "cleared"; jump latch
    latch:
      %i.1 = add %i, 1; %more = ne %i.1, 0; branch %more -> loop(%i.1), else done(-1)
    done(%r):
      return %r
    }`;

  it('makes one block of a loop with an early exit', async () => {
    expect(await provedBody(ifConvert, SEARCH)).toMatchInlineSnapshot(`
      "entry:
        jump loop(0)
      loop(%i: i4):
        %v: i32 = read @a[%i]
        %hit: i1 = eq %v, %key
        %negative: i1 = slt %v, 0
        %t: i1 = xor %hit, true
        %t.1: i1 = and %t, %negative
        write @a[%i], 0 if %t.1
        print "cleared" if %t.1
        %i.1: i4 = add %i, 1
        %more: i1 = ne %i.1, 0
        %t.2: i1 = xor %more, true
        %t.3: i1 = and %t, %t.2
        %t.4: i1 = or %hit, %t.3
        %t.5: i32 = select %hit, %v, -1
        branch %t.4 -> done, else loop(%i.1)
      done:
        return %t.5"
    `);
  });

  it('gives the reads of two arms one port, and their writes another', async () => {
    const source = `
      global @a: [16]i32
      function @f(%c: i1, %i: i4, %j: i4) {
        branch %c -> left, else right
      left:
        %x = read @a[%i]; write @a[%j], %x; jump done
      right:
        %y = read @a[%j]; %z = add %y, 1; write @a[%i], %z; jump done
      done:
        return
      }`;
    expect(await provedBody(ifConvert, source)).toMatchInlineSnapshot(`
      "entry:
        %t: i1 = xor %c, true
        %t.4: i4 = select %t, %j, %i
        %x: i32 = read @a[%t.4]
        %z: i32 = add %x, 1
        %t.1: i1 = or %c, %t
        %t.2: i4 = select %c, %j, %i
        %t.3: i32 = select %c, %x, %z
        write @a[%t.2], %t.3 if %t.1
        return"
    `);
  });

  it('lets a read see the write before it on its own path', async () => {
    const source = `
      global @a: i32
      function @f(%c: i1, %x): i32 {
        branch %c -> set, else join
      set:
        write @a[0], %x; jump join
      join:
        %v = read @a[0]; jump done
      done:
        return %v
      }`;
    expect(await provedBody(ifConvert, source)).toMatchInlineSnapshot(`
      "entry:
        write @a[0], %x if %c
        %v: i32 = read @a[0]
        return %v"
    `);
  });

  it('lets the one word that a switch reads from a RAM pass a single select', async () => {
    const source = `
      global @a: [16]i32
      function @f(%i: i4, %x, %y) {
        jump loop(0)
      loop(%op):
        %p = eq %op, 0; %q = eq %op, 1; %r = eq %op, 2; %s = eq %op, 3
        branch %p -> done(%x), %q -> fetch, %r -> done(%y), %s -> done(1), else done(0)
      fetch:
        %word = read @a[%i]; jump done(%word)
      done(%next):
        print "%d", %next; jump loop(%next)
      }`;
    expect(await provedBody(ifConvert, source)).toMatch(/(\S+): i32 = select %q, %word, [^]*jump loop\(\1\)/);
  });

  it.each(['%q = udiv %x, %y', '%q = call @g(%x)'])('leaves %s behind its branch', (costly) =>
    expectUnchanged(
      ifConvert,
      `function @g(%x): i32 {
        return %x
      }
      function @f(%c: i1, %x, %y): i32 {
        branch %c -> slow, else done(0)
      slow:
        ${costly}; jump done(%q)
      done(%r):
        return %r
      }`,
    ),
  );

  it('is not proved if a write forgets the exit before it', () =>
    expectBugCaught(ifConvert, SEARCH, /(write .*) if .*/, '$1 if %negative'));
});
