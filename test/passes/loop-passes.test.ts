import { describe, expect, it } from 'vitest';
import { flattenLoops } from '../../compiler/passes/flatten-loops.js';
import { hoistInvariants } from '../../compiler/passes/hoist-invariants.js';
import { reduceStrength } from '../../compiler/passes/reduce-strength.js';
import { loopRotation } from '../../compiler/passes/rotate-loops.js';
import { unrollLoops } from '../../compiler/passes/unroll-loops.js';
import { unrollPartly } from '../../compiler/passes/unroll-partly.js';
import { runPass } from '../support/validation.js';
import { changes, transform, withBody } from './loop-support.js';

/** Sums `%v` over a loop that tests at the bottom. */
const summing = (code: string, trips: number): string => `%p: i6 = trunc %x; jump loop(0, %y)
  loop(%i: i16, %sum: i16):
    %k: i6 = trunc %i; ${code}; %next = add %sum, %v
    %j = add %i, 1; %more = slt %j, ${trips}
    branch %more -> loop(%j, %next), else done
  done:
    return %next`;

describe('rotate-loops', () => {
  const [isolateLoopBodies, rotateLoops] = loopRotation('all');

  it('leaves a guard in front of a loop that may run no trip', async () => {
    const body = `%n: i6 = trunc %x; jump test(0, %y)
    test(%i: i6, %sum: i16):
      %more = ult %i, %n; branch %more -> body, else done
    body:
      %v = read @a[%i]; %next = add %sum, %v; %j = add %i, 1; jump test(%j, %next)
    done:
      return %sum`;
    const result = await transform(rotateLoops, withBody(body));
    expect(result.text).toMatchInlineSnapshot(`
      "function @f(%x: i16, %y: i16, %z: i16): i16 {
      entry:
        %n: i6 = trunc %x
        jump test(0, %y)
      test(%i: i6, %sum: i16):
        %more: i1 = ult %i, %n
        branch %more -> body(%i, %sum), else done(%sum)
      test.1(%i.2: i6, %sum.2: i16):
        %more.1: i1 = ult %i.2, %n
        branch %more.1 -> body(%i.2, %sum.2), else done(%sum.2)
      body(%i.1: i6, %sum.1: i16):
        %v: i16 = read @a[%i.1]
        %next: i16 = add %sum.1, %v
        %j: i6 = add %i.1, 1
        jump test.1(%j, %next)
      done(%sum.3: i16):
        return %sum.3
      }
      "
    `);
    await result.rejects('ult %i, %n', 'copy true');
    expect(changes(rotateLoops, withBody(body), { optimization: 's' })).toBe(false);
  });

  it('rotates both loops of a nest, once the outer body has a block of its own', async () => {
    const body = `jump outer(0, %x)
    outer(%i: i6, %s: i16):
      %again = ult %i, 5; branch %again -> inner(%i, %s), else done
    inner(%k: i6, %t: i16):
      %more = ult %k, 9; %j = add %i, 1; branch %more -> work, else outer(%j, %t)
    work:
      %v = read @a[%k]; %u = add %t, %v; %l = add %k, 1; jump inner(%l, %u)
    done:
      return %s`;
    const { after } = await runPass(isolateLoopBodies, withBody(body));
    await (await transform(isolateLoopBodies, withBody(body))).rejects('jump inner(%i, %s)', 'jump inner(0, %s)');
    expect((await transform(rotateLoops, after)).text).toMatch(/^body\(.*^work\(/ms);
  });

  it('leaves a loop that tests at the bottom', () => {
    expect(changes(rotateLoops, withBody(summing('%v = read @a[%k]', 9)))).toBe(false);
  });
});

describe('hoist-invariants', () => {
  it('moves a read and what follows from it', async () => {
    const result = await transform(
      hoistInvariants,
      withBody(summing('%w = read @a[%p]; %u = mul %w, %z; %v = xor %u, %i', 9)),
    );
    expect(result.text).toMatchInlineSnapshot(`
      "function @f(%x: i16, %y: i16, %z: i16): i16 {
      entry:
        %p: i6 = trunc %x
        %w: i16 = read @a[%p]
        %u: i16 = mul %w, %z
        jump loop(0, %y)
      loop(%i: i16, %sum: i16):
        %k: i6 = trunc %i
        %v: i16 = xor %u, %i
        %next: i16 = add %sum, %v
        %j: i16 = add %i, 1
        %more: i1 = slt %j, 9
        branch %more -> loop(%j, %next), else done
      done:
        return %next
      }
      "
    `);
    await result.rejects('%v: i16 = xor %u, %i', '%v: i16 = xor %u, %i; write @a[%k], %v');
  });

  it('moves a read past writes to other words only', async () => {
    await transform(
      hoistInvariants,
      withBody(summing('%n = add %p, 1; %w = read @a[%p]; %v = xor %w, %z; write @a[%n], %sum', 9)),
    );
    expect(changes(hoistInvariants, withBody(summing('%v = read @a[%p]; write @a[%k], %sum', 9)))).toBe(false);
    expect(changes(hoistInvariants, withBody(summing('%v = read volatile @a[%p]', 9)))).toBe(false);
  });

  it('leaves a division that most trips skip', () => {
    const code =
      '%rare = eq %i, %x; branch %rare -> arm, else join(1); arm:; %d = udiv %y, %z; jump join(%d); join(%v: i16):; ';
    expect(changes(hoistInvariants, withBody(summing(`${code} %w = copy %v`, 9)))).toBe(false);
  });
});

describe('unroll-loops', () => {
  const TABLE = 'static const @table: [64]i16 = [0, 1, 0, 4]';

  it('leaves a long recurrence alone if it mixes bits', () => {
    const loop = (shifted: string) =>
      withBody(summing(`%w = read @table[%k]; %h = lshr ${shifted}, 3; %v = mul %h, %w`, 20), TABLE);
    const unrolls = (shifted: string): boolean => changes(unrollLoops, loop(shifted), { optimization: '3' });
    expect([unrolls('%z'), unrolls('%sum')]).toEqual([true, false]);
  });

  it('folds a table away', async () => {
    const result = await transform(unrollLoops, withBody(summing('%w = read @table[%k]; %v = mul %z, %w', 4), TABLE));
    expect(result.text).toMatchInlineSnapshot(`
      "function @f(%x: i16, %y: i16, %z: i16): i16 {
      entry:
        %p: i6 = trunc %x
        jump loop(0, %y)
      loop(%i.1: i16, %sum.1: i16):
        %v.1: i16 = mul %z, 0
        %next.1: i16 = add %sum.1, %v.1
        jump loop.1(1, %next.1)
      loop.1(%i.2: i16, %sum.2: i16):
        %v.2: i16 = mul %z, 1
        %next.2: i16 = add %next.1, %v.2
        jump loop.2(2, %next.2)
      loop.2(%i.3: i16, %sum.3: i16):
        %v.3: i16 = mul %z, 0
        %next.3: i16 = add %next.2, %v.3
        jump loop.3(3, %next.3)
      loop.3(%i.4: i16, %sum.4: i16):
        %v.4: i16 = mul %z, 4
        %next.4: i16 = add %next.3, %v.4
        jump loop.exit
      loop.exit:
        %next: i16 = copy %next.4
        jump done
      done:
        return %next
      }
      "
    `);
    await result.rejects('mul %z, 4', 'mul %z, 0');
  });

  it('keeps an early exit in every copy', async () => {
    const code = '%stop = eq %i, %x; branch %stop -> found, else on; found:; return %sum; on:; %v = copy %i';
    const { text } = await transform(unrollLoops, withBody(summing(code, 3)), { optimization: '3' });
    expect(text.match(/eq \d+(:i16)?, %x/g)).toHaveLength(3);
  });

  it('hands a value from one unrolled loop straight to the next', async () => {
    const body = `jump first(0, %x)
    first(%i: i2, %s: i16):
      %t = shl %s, 1; %j = add %i, 1; %more = ult %j, 3; branch %more -> first(%j, %t), else second(0, %t)
    second(%k: i2, %u: i16):
      %v = lshr %u, 2; %l = add %k, 1; %again = ult %l, 2; branch %again -> second(%l, %v), else done
    done:
      return %v`;
    expect((await transform(unrollLoops, withBody(body))).text).not.toContain('branch');
  });

  it('leaves a long loop, and at -Os one that would grow', () => {
    expect(changes(unrollLoops, withBody(summing('%v = read @a[%k]', 1000)))).toBe(false);
    expect(changes(unrollLoops, withBody(summing('%v = mul %sum, %z', 8)), { optimization: 's' })).toBe(false);
  });
});

describe('unroll-partly', () => {
  it('puts both ports of a RAM to work', async () => {
    const result = await transform(unrollPartly, withBody(summing('%v = read @a[%k]', 30)));
    expect(result.text).toMatchInlineSnapshot(`
      "function @f(%x: i16, %y: i16, %z: i16): i16 {
      entry:
        %p: i6 = trunc %x
        jump loop(0, %y)
      loop(%i: i16, %sum: i16):
        %k: i6 = trunc %i
        %v: i16 = read @a[%k]
        %next: i16 = add %sum, %v
        %j: i16 = add %i, 1
        %more: i1 = slt %j, 30
        %k.1: i6 = trunc %j
        %v.1: i16 = read @a[%k.1]
        %next.1: i16 = add %next, %v.1
        %j.1: i16 = add %j, 1
        %more.1: i1 = slt %j.1, 30
        branch %more.1 -> loop(%j.1, %next.1), else done
      done:
        return %next.1
      }
      "
    `);
    await result.rejects(/(%more\.\d+: i1 = slt \S+) 30/, '$1 31');
  });

  it('needs a factor that divides the trip count, and idle ports', () => {
    expect(changes(unrollPartly, withBody(summing('%v = read @a[%k]', 63)))).toBe(false);
    expect(changes(unrollPartly, withBody(summing('%v = read @a[%k]; write @a[%k], %sum', 62)))).toBe(false);
  });
});

describe('reduce-strength', () => {
  it('counts in steps of the factor, once for products that differ by a constant', async () => {
    const code = '%row = mul %i, 105; %h = add %i, -1; %above = mul %h, 105; %v = xor %row, %above';
    const result = await transform(reduceStrength, withBody(summing(code, 9)));
    expect(result.text).toMatchInlineSnapshot(`
      "function @f(%x: i16, %y: i16, %z: i16): i16 {
      entry:
        %p: i6 = trunc %x
        jump loop(0, %y, 0)
      loop(%i: i16, %sum: i16, %stride: i16):
        %k: i6 = trunc %i
        %row: i16 = add %stride, 0
        %h: i16 = add %i, 65535
        %above: i16 = add %stride, 65431
        %v: i16 = xor %row, %above
        %next: i16 = add %sum, %v
        %j: i16 = add %i, 1
        %more: i1 = slt %j, 9
        %stride.1: i16 = add %stride, 105
        branch %more -> loop(%j, %next, %stride.1), else done
      done:
        return %next
      }
      "
    `);
    await result.rejects('add %stride, 105', 'add %stride, 104');
  });

  it('leaves a product that takes one adder, or has no counter', () => {
    expect(changes(reduceStrength, withBody(summing('%v = mul %i, 33', 9)))).toBe(false);
    expect(changes(reduceStrength, withBody(summing('%v = mul %sum, 105', 9)))).toBe(false);
  });
});

describe('flatten-loops', () => {
  const nest = (between: string): string => `jump outer(0, %x)
    outer(%i: i6, %s: i16):
      %base = add %i, 3; jump inner(0, %s)
    inner(%k: i6, %t: i16):
      %at = add %base, %k; %v = read @a[%at]; %u = add %t, %v
      %l = add %k, 1; %more = ult %l, 3; branch %more -> inner(%l, %u), else next
    next:
      ${between}; %j = add %i, 1; %again = ult %j, 50; branch %again -> outer(%j, %w), else done
    done:
      return %w`;

  it('threads the outer back edge into the inner header', async () => {
    const result = await transform(flattenLoops, withBody(nest('%w = xor %u, %y')));
    expect(result.text).toMatchInlineSnapshot(`
      "function @f(%x: i16, %y: i16, %z: i16): i16 {
      entry:
        jump outer(0, %x)
      outer(%i: i6, %s: i16):
        %base: i6 = add %i, 3
        jump inner(0, %s, %i, %base)
      outer.1(%i.2: i6, %s.1: i16):
        %base.2: i6 = add %i.2, 3
        jump inner(0, %s.1, %i.2, %base.2)
      inner(%k: i6, %t: i16, %i.1: i6, %base.1: i6):
        %at: i6 = add %base.1, %k
        %v: i16 = read @a[%at]
        %u: i16 = add %t, %v
        %l: i6 = add %k, 1
        %more: i1 = ult %l, 3
        branch %more -> inner(%l, %u, %i.1, %base.1), else next
      next:
        %w: i16 = xor %u, %y
        %j: i6 = add %i.1, 1
        %again: i1 = ult %j, 50
        branch %again -> outer.1(%j, %w), else done
      done:
        return %w
      }
      "
    `);
    await result.rejects(/(outer\.1\(.*?add \S+) 3/s, '$1 2');
  });

  it('leaves a nest whose outer work would slow every trip', () => {
    expect(changes(flattenLoops, withBody(nest('%w = udiv %u, %y')))).toBe(false);
  });
});
