import { describe, expect, it } from 'vitest';
import { inline } from '../../compiler/passes/inline.js';
import { range } from '../../compiler/support/collections.js';
import { changes, transform, withBody } from './loop-support.js';

const difference = (attribute = ''): string =>
  `function @g(%p: i16, %q: i16): i16 ${attribute} {; %d = sub %p, %q; return %d; }`;

/** A looping callee of about 1,300 LUTs, unless its second argument is zero. */
const large = (attribute = ''): string => `
  function @g(%v0: i16, %mode: i16): i16 ${attribute} {
    %idle = eq %mode, 0
    branch %idle -> quick, else slow(0)
  quick:
    return %v0
  slow(%i: i8):
    ${range(80)
      .map((n) => `%v${n + 1} = add %v${n}, %mode`)
      .join('\n')}
    %j = add %i, 1; %again = ult %j, 100
    branch %again -> slow(%j), else done
  done:
    return %v80
  }`;

const TWO_CALLS = '%r = call @g(%x, %y); %s = call @g(%r, %z); return %s';

describe('inline', () => {
  it('copies a small callee to each call', async () => {
    const result = await transform(inline, withBody(TWO_CALLS, difference()));
    expect(result.text).toMatchInlineSnapshot(`
      "function @f(%x: i16, %y: i16, %z: i16): i16 {
      entry:
        %g$1.p: i16 = copy %x
        %g$1.q: i16 = copy %y
        jump g$1.entry
      g$1.entry:
        %g$1.d: i16 = sub %g$1.p, %g$1.q
        jump entry.1(%g$1.d)
      entry.1(%r: i16):
        %g$2.p: i16 = copy %r
        %g$2.q: i16 = copy %z
        jump g$2.entry
      g$2.entry:
        %g$2.d: i16 = sub %g$2.p, %g$2.q
        jump entry.2(%g$2.d)
      entry.2(%s: i16):
        return %s
      }
      "
    `);
    await result.rejects('%g$2.p: i16 = copy %r', '%g$2.p: i16 = copy %x');
  });

  it('takes over the loops and the locals of the callee', async () => {
    const callee = `
      automatic @last: i16
      function @g(%p: i16): i16 locals @last {
        write @last[0], %p; jump loop(0)
      loop(%i: i6):
        %old = read @last[0]; %v = read @a[%i]; %new = xor %old, %v; write @last[0], %new
        %j = add %i, 1; %more = ult %j, 40
        branch %more -> loop(%j), else done
      done:
        return %new
      }`;
    const { text } = await transform(inline, withBody('%r = call @g(%x); return %r', callee));
    expect(text).toContain('locals @last');
    expect(text).not.toContain('call');
  });

  it('drops what follows a callee that never returns', async () => {
    const { text } = await transform(inline, withBody('call @g(); return %x', 'function @g() {; trap abort 0; }'));
    expect(text).not.toContain('return');
  });

  it('copies a large callee only for a sole call, at -O3, or where constant arguments make it small', () => {
    expect(changes(inline, withBody(TWO_CALLS, large()))).toBe(false);
    expect(changes(inline, withBody(TWO_CALLS, large()), { optimization: '3' })).toBe(true);
    expect(changes(inline, withBody('%r = call @g(%x, %y); return %r', large()), { optimization: 's' })).toBe(true);
    expect(changes(inline, withBody('%r = call @g(%x, 0); %s = call @g(%r, %z); return %s', large()))).toBe(true);
  });

  it('obeys attributes', () => {
    expect(changes(inline, withBody(TWO_CALLS, large('always_inline')))).toBe(true);
    expect(changes(inline, withBody(TWO_CALLS, difference('noinline')))).toBe(false);
    expect(changes(inline, withBody(TWO_CALLS, difference('hwcall')))).toBe(false);
  });
});
