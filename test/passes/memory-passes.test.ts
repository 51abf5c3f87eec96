import { describe, expect, it } from 'vitest';
import type { Program } from '../../compiler/ir/program.js';
import { forwardStores } from '../../compiler/passes/forward-stores.js';
import { promoteAccumulators } from '../../compiler/passes/promote-accumulators.js';
import { promoteVariables } from '../../compiler/passes/promote-variables.js';
import { reuseWords } from '../../compiler/passes/reuse-words.js';
import { changes, transform, withBody } from './loop-support.js';

const INDICES = '%p: i6 = trunc %x; %q: i6 = trunc %y';
const CLOBBER = 'function @g() noinline {; write @a[1], 77; return; }';

describe('promote-variables', () => {
  const PAIR = 'automatic @pair: [2]i16';

  it('carries the words of a local array around a loop', async () => {
    const body = `
      write @pair[0], %x; write @pair[1], %y; jump loop(0)
    loop(%i: i6):
      %u = read @pair[0]; %v = read @pair[1]; %w = add %u, %v
      write @pair[0], %v; write @pair[1], %w
      %j = add %i, 1; %more = ult %j, 9
      branch %more -> loop(%j), else done
    done:
      return %w`;
    const result = await transform(promoteVariables, withBody(body, PAIR, '@pair'));
    expect(result.text).toMatchInlineSnapshot(`
      "function @f(%x: i16, %y: i16, %z: i16): i16 {
      entry:
        %pair_0: i16 = copy %x
        %pair_1: i16 = copy %y
        jump loop(0, %pair_0, %pair_1)
      loop(%i: i6, %pair_0.1: i16, %pair_1.1: i16):
        %u: i16 = copy %pair_0.1
        %v: i16 = copy %pair_1.1
        %w: i16 = add %u, %v
        %pair_0.2: i16 = copy %v
        %pair_1.2: i16 = copy %w
        %j: i6 = add %i, 1
        %more: i1 = ult %j, 9
        branch %more -> loop(%j, %pair_0.2, %pair_1.2), else done
      done:
        return %w
      }
      "
    `);
    await result.rejects('copy %v', 'copy %u');
  });

  it('merges a write of one byte, and a write that may not happen', async () => {
    const body = `%c = ult %x, %y; write @pair[0], %x; write @pair[0], %y mask 2; write @pair[0], %z if %c
      %r = read @pair[0]; return %r`;
    const result = await transform(promoteVariables, withBody(body, PAIR, '@pair'));
    expect(result.text).not.toContain('@pair');
    await result.rejects('select %c', 'select true');
  });

  it('leaves a local with a computed index, a volatile one, and one that a callee touches', () => {
    const promotes = (body: string, callee = ''): boolean =>
      changes(promoteVariables, withBody(`${body}; %r = read @pair[0]; return %r`, `${PAIR}\n${callee}`, '@pair'));
    expect(promotes('write @pair[0], %x')).toBe(true);
    expect(promotes('%i: i1 = trunc %x; write @pair[%i], %x')).toBe(false);
    expect(promotes('write volatile @pair[0], %x')).toBe(false);
    expect(promotes('call @g()', 'function @g() {; write @pair[0], 1; return; }')).toBe(false);
  });
});

describe('forward-stores', () => {
  it('forwards past a write to another word, and drops what is overwritten', async () => {
    const body = `${INDICES}; %n = add %p, 1
      write @a[%p], %x; write @a[%p], %y; write @a[%n], %z; %r = read @a[%p]; return %r`;
    const result = await transform(forwardStores, withBody(body));
    expect(result.text).toMatchInlineSnapshot(`
      "function @f(%x: i16, %y: i16, %z: i16): i16 {
      entry:
        %p: i6 = trunc %x
        %q: i6 = trunc %y
        %n: i6 = add %p, 1
        write @a[%p], %y
        write @a[%n], %z
        %r: i16 = copy %y
        return %r
      }
      "
    `);
    await result.rejects('copy %y', 'copy %z');
  });

  it('merges predicated writes to one word, but not past a read that may see it', async () => {
    const writes = (between: string): string => `${INDICES}; %c = ult %x, %y; %d = ult %y, %z
      write @a[%p], %x if %c; ${between}; write @a[%p], %z if %d; return %r`;
    const result = await transform(forwardStores, withBody(writes('%r = copy %y')));
    expect(result.text.match(/write/g)).toHaveLength(1);
    await result.rejects('or %c, %d', 'and %c, %d');
    expect(changes(forwardStores, withBody(writes('%r = read @a[%q]')))).toBe(false);
  });

  it('reuses a read after a branch that leaves the word alone', async () => {
    const body = `${INDICES}; %n = add %p, 1; %u = read @a[%p]; %c = ult %x, %y
      branch %c -> arm, else join
    arm:
      write @a[%n], %z; jump join
    join:
      %v = read @a[%p]; %r = add %u, %v; return %r`;
    expect((await transform(forwardStores, withBody(body))).text).toContain('%v: i16 = copy %u');
  });

  it('compares the indices in a loop, where a write may have hit the word', async () => {
    const body = `${INDICES}; jump loop(0)
    loop(%i: i6):
      %u = read @a[%i]; %w = add %u, %z; write @a[%q], %w; %v = read @a[%i]; print "%u", %v
      %j = add %i, 1; %more = ult %j, 20
      branch %more -> loop(%j), else done
    done:
      return %v`;
    const result = await transform(forwardStores, withBody(body));
    expect(result.text.match(/read/g)).toHaveLength(1);
    await result.rejects('eq %q, %i', 'copy false');
  });

  it('drops the writes to a local that nothing reads, unless a callee touches it', async () => {
    const scratch = 'automatic @scratch: [2]i16\nfunction @g() noinline {; write @scratch[1], 7; return; }';
    const program = (code: string): Program => withBody(`write @scratch[0], %x; ${code}`, scratch, '@scratch');
    expect((await transform(forwardStores, program('return %y'))).text).not.toContain('write');
    expect(changes(forwardStores, program('call @g(); return %y'))).toBe(false);
  });

  it.each([
    ['a write that may be to the same word', 'write @a[%p], %x; write @a[%q], %y; %r = read @a[%p]'],
    ['a call that writes the object', 'write @a[%p], %x; call @g(); %r = read @a[%p]'],
    ['a volatile write', 'write volatile @a[%p], %x; write volatile @a[%p], %y; %r = read @a[%p]'],
    ['a write of one byte', 'write @a[%p], %x; write @a[%p], %y mask 1; %r = read @a[%p]'],
    ['a read between two writes', 'write @a[%p], %x; %r = read @a[%q]; write @a[%p], %y'],
  ])('stops at %s', (_, code) => {
    expect(changes(forwardStores, withBody(`${INDICES}; ${code}; return %r`, CLOBBER))).toBe(false);
  });
});

describe('promote-accumulators', () => {
  const accumulate = (more = ''): string => `${INDICES}; jump loop(0)
    loop(%i: i6):
      %s = read @a[%p]; %v = read @a[%i]; %t = add %s, %v; write @a[%p], %t; ${more}
      %j = add %i, 1; %more = ult %j, 20
      branch %more -> loop(%j), else done
    done:
      return %t`;

  it('reads the word once, and keeps writing it for other reads to see', async () => {
    const result = await transform(promoteAccumulators, withBody(accumulate()));
    expect(result.text).toMatchInlineSnapshot(`
      "function @f(%x: i16, %y: i16, %z: i16): i16 {
      entry:
        %p: i6 = trunc %x
        %q: i6 = trunc %y
        %a: i16 = read @a[%p]
        jump loop(0, %a)
      loop(%i: i6, %a.1: i16):
        %s: i16 = copy %a.1
        %v: i16 = read @a[%i]
        %t: i16 = add %s, %v
        write @a[%p], %t
        %a.2: i16 = copy %t
        %j: i6 = add %i, 1
        %more: i1 = ult %j, 20
        branch %more -> loop(%j, %a.2), else done
      done:
        return %t
      }
      "
    `);
    await result.rejects('read @a[%p]', 'read @a[%q]');
  });

  it('leaves a word that another write or a call may reach', () => {
    expect(changes(promoteAccumulators, withBody(accumulate('write @a[%i], %z')))).toBe(false);
    expect(changes(promoteAccumulators, withBody(accumulate('call @g()'), CLOBBER))).toBe(false);
  });
});

describe('reuse-words', () => {
  const sweep = (code: string, step = 1): string => `${INDICES}; write @a[%q], %z; jump loop(%p, 0, 0)
    loop(%i: i6, %n: i8, %sum: i16):
      %i1 = add %i, 1; %i2 = add %i, 2; %u = read @a[%i]; %v = read @a[%i1]; ${code}
      %next = add %sum, %w; %j = add %i, ${step}; %m = add %n, 1; %more = ult %m, 200
      branch %more -> loop(%j, %m, %next), else done
    done:
      return %next`;
  const FILTER = '%t = read @a[%i2]; %d = sub %u, %v; %w = xor %d, %t';
  /** Its RAMs are not copied for more ports. */
  const ICE40 = { target: 'ice40', clockPeriod: 20 } as const;

  it('slides a window, around the end of the array too', async () => {
    const result = await transform(reuseWords, withBody(sweep(FILTER)), ICE40);
    expect(result.text).toMatchInlineSnapshot(`
      "function @f(%x: i16, %y: i16, %z: i16): i16 {
      entry:
        %p: i6 = trunc %x
        %q: i6 = trunc %y
        write @a[%q], %z
        %t.1: i6 = add %p, 0
        %a.2: i16 = read @a[%t.1]
        %t.2: i6 = add %p, 1
        %a.3: i16 = read @a[%t.2]
        jump loop(%p, 0, 0, %a.2, %a.3)
      loop(%i: i6, %n: i8, %sum: i16, %a: i16, %a.1: i16):
        %i1: i6 = add %i, 1
        %i2: i6 = add %i, 2
        %u: i16 = copy %a
        %v: i16 = copy %a.1
        %t: i16 = read @a[%i2]
        %d: i16 = sub %u, %v
        %w: i16 = xor %d, %t
        %next: i16 = add %sum, %w
        %j: i6 = add %i, 1
        %m: i8 = add %n, 1
        %more: i1 = ult %m, 200
        branch %more -> loop(%j, %m, %next, %a.1, %t), else done
      done:
        return %next
      }
      "
    `);
    await result.rejects(/add %p, 1\b/, 'add %p, 2');
  });

  it('slides backwards', async () => {
    const { text } = await transform(reuseWords, withBody(sweep(FILTER, -1)), ICE40);
    expect(text.slice(text.indexOf('\nloop')).match(/read @a\S*/g)).toEqual(['read @a[%i]']);
  });

  it('takes the word that a recurrence has just written', async () => {
    const result = await transform(
      reuseWords,
      withBody(sweep('%s = add %u, %v; %w = add %s, %z; write @a[%i2], %w')),
      ICE40,
    );
    expect(result.text.slice(result.text.indexOf('\nloop'))).not.toContain('read');
    await result.rejects(/%next, (%a[.\d]*), %w\)/, '%next, %w, $1)');
  });

  it('leaves a window that an unrelated or conditional write may change', () => {
    expect(changes(reuseWords, withBody(sweep(`${FILTER}; write @a[%q], %w`)), ICE40)).toBe(false);
    expect(changes(reuseWords, withBody(sweep(`${FILTER}; %c = ult %u, %v; write @a[%i2], %w if %c`)), ICE40)).toBe(
      false,
    );
  });
});
