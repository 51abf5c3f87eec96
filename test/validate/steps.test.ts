import { describe, expect, it } from 'vitest';
import { viewProgram } from '../../compiler/fsmd/view.js';
import { value } from '../../compiler/ir/operand.js';
import { proveStep, validateSystem } from '../../compiler/validate/index.js';
import { ir } from '../support/validation.js';

async function isProved(before, after, hints = {}, name = 'main') {
  return (await proveStep(viewProgram(ir(before)), viewProgram(ir(after)), name, hints)).verdict === 'proved';
}

const counting = (test = 'ult %j, %n', step = 'add %s, %i') => `
  function @main(%n): i32 {
    jump loop(0, 0)
  loop(%i, %s):
    %t = ${step}; %j = add %i, 1; %more: i1 = ${test}
    branch %more -> loop(%j, %t), else done
  done:
    return %t
  }`;

describe('loops', () => {
  it('are proved for any number of trips', async () => {
    expect(await isProved(counting(), counting('ult %j, %n', 'add %i, %s'))).toBe(true);
  });

  it.each([
    ['make one trip more', counting('ule %j, %n')],
    ['compare with the other sign', counting('slt %j, %n')],
    [
      'differ in one late trip',
      counting().replace('%t = add %s, %i', '%e: i1 = eq %i, 1234567; %u = select %e, 0, %i; %t = add %s, %u'),
    ],
  ])('are not proved if they %s', async (_, after) => {
    expect(await isProved(counting(), after)).toBe(false);
  });

  const quiet = 'function @main(%n): i32 {\nreturn 1\n}';
  const spinning = `
    function @main(%n): i32 {
      jump loop(%n)
    loop(%i):
      %j = add %i, 2; %more: i1 = ne %j, 0
      branch %more -> loop(%j), else done
    done:
      return 1
    }`;

  it('that may run silently for ever are neither added nor removed', async () => {
    expect(await isProved(quiet, spinning)).toBe(false);
    expect(await isProved(spinning, quiet)).toBe(false);
    expect(await isProved(spinning, quiet, { unrolled: new Map([['loop', 50]]) })).toBe(false);
  });

  it('believe no bound, stride or definition that does not hold', async () => {
    const masked = counting().replace('%t = add %s, %i', '%low = and %i, 255; %t = add %s, %low');
    const bounds = { kind: 'bounds', variable: 'i', least: 0n, greatest: 255n };
    const definition = { kind: 'definition', variable: 's', formula: value('s', 32) };
    for (const hints of [[bounds], [{ ...bounds, stride: 5n }], [bounds, definition]])
      expect(await isProved(counting(), masked, { invariants: new Map([['loop', hints]]) })).toBe(false);
    const short = (text) => text.replace('ult %j, %n', 'ult %j, 256');
    expect(await isProved(short(counting()), short(masked), { invariants: new Map([['loop', [bounds]]]) })).toBe(true);
  });

  it('may not bring an event forward past a pipeline that never ends', async () => {
    const loop = (inside, after) => `
      function @main(%n): i32 {
        jump loop(1:i1)
      loop(%${inside ? 'first' : 'unused'}: i1):
        ${inside ? 'print "x" if %first' : ''}
        %more: i1 = ne %n, 0; ${inside ? '%stay: i1 = or %more, %first' : '%stay: i1 = copy %more'}
        branch %stay -> loop(0:i1), else done
      done:
        ${after ? 'print "x"' : ''}
        return 0
      }`;
    const hints = { fillTrips: new Map([['loop', 1]]) };
    const silent = (text) => text.replace(/print .*/, '');
    expect(await isProved(silent(loop(false, true)), silent(loop(true, false)), hints)).toBe(true);
    expect(await isProved(loop(false, true), loop(true, false), hints)).toBe(false);
  });
});

describe('calls', () => {
  const program = (callee, body) => `
    static @a: [4]i32
    function @g(%x): i32 {\n${callee}\n}
    function @main(%n): i32 {\n${body}; return %r\n}`;
  const [storeFirst, callFirst] = ['write @a[1], %n; %r = call @g(%n)', '%r = call @g(%n); write @a[1], %n'];

  it.each([
    ['leaves it alone', 'return %x', true],
    ['reads it', '%v = read @a[1]; return %v', false],
    ['writes it', 'write @a[1], 7; return 0', false],
    ['may trap', '%c: i1 = eq %x, 9; branch %c -> stop, else go\nstop:\ntrap exit 1\ngo:\nreturn 0', false],
  ])('with a store moved past one that %s', async (_, callee, expected) => {
    expect(await isProved(program(callee, storeFirst), program(callee, callFirst))).toBe(expected);
  });
});

describe('events', () => {
  const twice = (first, second) => `static @v: i32\nfunction @main(%p: *i32): i32 {\n${first}; ${second}; return 0\n}`;
  const [print, store, peek] = ['print "x"', 'store %p, 1 in outside', '%x = read volatile @v[0]'];

  it.each([
    [print, store],
    [store, peek],
    [peek, print],
  ])('keep their order and their number: %s, %s', async (first, second) => {
    expect(await isProved(twice(first, second), twice(first, second))).toBe(true);
    expect(await isProved(twice(first, second), twice(second, first))).toBe(false);
    expect(await isProved(twice(first, second), twice(first, '%y = copy 0'))).toBe(false);
  });

  it('show the whole object at a volatile write', async () => {
    const writing = (body) => `static @box: [2]i32\nfunction @main(%n): i32 {\n${body}; return 0\n}`;
    const [data, flag] = ['write @box[0], %n', 'write volatile @box[1], 1'];
    expect(await isProved(writing(`${data}; ${flag}`), writing(`${data}; ${flag}`))).toBe(true);
    expect(await isProved(writing(`${data}; ${flag}`), writing(`${flag}; ${data}`))).toBe(false);
  });
});

describe('a long row of calls, after events that were made conditional', () => {
  const program = (events) => `
    static @v: i32
    static @sum: i32
    function @add(%n) {
      %old = read @sum[0]; %new = add %old, %n; write @sum[0], %new; return
    }
    function @main(%n): i32 {
      %c: i1 = ult %n, 7
      ${events}
      ${Array.from({ length: 40 }, (_, at) => `call @add(${at})`).join('; ')}
      return 0
    }`;
  const branching = program(`branch %c -> peek, else rest
    peek:
      %x = read volatile @v[0]; %y = read volatile @v[0]; jump rest
    rest:`);
  const predicated = (second) =>
    program(`%d: i1 = ${second}; %x = read volatile @v[0] if %c; %y = read volatile @v[0] if %d`);

  it.each([
    ['ult %n, 7', true],
    ['ult %n, 6', false],
  ])('with the second under %s is proved: %s', async (second, expected) => {
    expect(await isProved(branching, predicated(second))).toBe(expected);
  });
});

describe('the frame of a step', () => {
  const keeping = (declaration, locals, store) =>
    `${declaration}\nfunction @main(%n): i32 ${locals} {\n%v = read @a[0]; ${store}; return %v\n}`;

  it('lets no object become a local, whose last contents would not count', async () => {
    const declaration = 'automatic @a: [2]i32';
    expect(
      await isProved(keeping(declaration, '', 'write @a[0], %n'), keeping(declaration, 'locals @a', '%x = copy 0')),
    ).toBe(false);
  });

  it('lets no initialiser change', async () => {
    const [before, after] = [1, 2].map((first) => keeping(`static @a: [2]i32 = [${first}]`, '', '%x = copy 0'));
    expect(await isProved(before, after)).toBe(false);
    expect((await validateSystem(viewProgram(ir(before)), viewProgram(ir(after)))).verdict).toBe('unknown');
  });

  it('takes no object that the host can write for a constant', async () => {
    const folded = (declaration) => `${declaration}\nfunction @main(%n): i32 {\nreturn 5\n}`;
    for (const [open, expected] of [
      ['', true],
      ['open', false],
    ]) {
      const declaration = `global ${open} @a: [2]i32 = [5]`;
      expect(await isProved(keeping(declaration, '', '%x = copy 0'), folded(declaration))).toBe(expected);
    }
  });
});

describe('division by a constant', () => {
  const divided = 'function @main(%x): i32 {\n%q = udiv %x, 7; return %q\n}';
  const multiplied = (multiplier, shift) => `
    function @main(%x): i32 {
      %w: i65 = zext %x; %p: i65 = mul %w, ${multiplier}; %h: i65 = lshr %p, ${shift}; %q: i32 = trunc %h
      return %q
    }`;

  it('is proved by the lemma, but only where its side condition holds', async () => {
    expect(await isProved(divided, multiplied(4908534053n, 35))).toBe(true);
    expect(await isProved(divided, multiplied(2454267027n, 34))).toBe(false);
  });
});

describe('arrays that are written at fixed words', () => {
  const writing = (body) => `
    static @a: [4]i32
    function @main(%n): i32 {
      %c: i1 = ult %n, 9; %old = read @a[1]; %v = select %c, %n, %old
      ${body}
      return 0
    }`;
  const before = writing('write @a[1], %n if %c; write @a[2], %n');

  it.each([
    ['write @a[2], %n; write @a[1], %v', true],
    ['write @a[2], %n; write @a[1], %n', false],
    ['write @a[2], %n if %c; write @a[1], %v', false],
    ['write @a[2], %n; write @a[1], %v; write @a[3], %n if %c', false],
  ])('are compared word by word: %s', async (body, expected) => {
    expect(await isProved(before, writing(body))).toBe(expected);
  });
});
