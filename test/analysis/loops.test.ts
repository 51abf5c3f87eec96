import { describe, expect, it } from 'vitest';
import { compareIndices, meetingDistance } from '../../compiler/analysis/alias.js';
import { footprintOf, isConstantObject } from '../../compiler/analysis/footprint.js';
import { livenessOf } from '../../compiler/analysis/liveness.js';
import { loopsOf } from '../../compiler/analysis/loops.js';
import { tripCountOf } from '../../compiler/analysis/trip-count.js';
import { value } from '../../compiler/ir/operand.js';
import type { SsaFunction } from '../../compiler/ir/program.js';
import { ir } from '../support/validation.js';

const functionOf = (body: string): SsaFunction => ir(`function @f(%x, %y, %c: i1) {; ${body}; }`).functions[0];

/** `code` defines `%j`, the next `%i`, and may define `%more`. */
const looping = (code: string, start = '%x', more = '%c'): SsaFunction =>
  functionOf(`jump loop(${start}); loop(%i):; ${code}; branch ${more} -> loop(%j), else done; done:; return`);

describe('loops', () => {
  const NEST = `jump outer(%x); outer(%i):; jump inner; inner:; branch %c -> inner, else next
    next:; %j = add %i, %y; branch %c -> outer(%j), else done; done:; return`;

  it('finds a nest', () => {
    const [outer, inner] = loopsOf(functionOf(NEST)).loops;
    expect(outer.blocks.map(({ name }) => name)).toEqual(['outer', 'inner', 'next']);
    expect([outer.isInnermost, inner.isInnermost, inner.depth]).toEqual([false, true, 2]);
    expect(inner.parent).toBe(outer);
  });

  it('takes a cycle with two ways in for no loop, nor the loop around it for innermost', () => {
    const body = `jump outer; outer:; branch %c -> left, else right; left:; jump right
      right:; branch %c -> left, %c -> outer, else done; done:; return`;
    expect(loopsOf(functionOf(body)).loops.map((loop) => [loop.header.name, loop.isInnermost])).toEqual([
      ['outer', false],
    ]);
  });

  it('keeps a value live through the loop that it crosses', () => {
    const liveness = livenessOf(functionOf(NEST));
    expect([...liveness.liveIn('inner')].sort()).toEqual(['c', 'i', 'y']);
    expect([...liveness.liveOut('next')].sort()).toEqual(['c', 'y']);
  });

  it.each([
    ['0', '%j = add %i, 3; %more = slt %j, 10', 4],
    ['1', '%j = shl %i, 1; %more = ult %j, 256', 8],
    ['0x7ffffffe', '%j = add %i, 1; %more = slt 0, %j', 2],
    ['0', '%j = add %i, 2; %more = ne %j, 7', undefined],
    ['%x', '%j = add %i, 1; %more = slt %j, 10', undefined],
  ])('counts the trips from %s by %s', (start, code, trips) => {
    const fn = looping(code, start, '%more');
    expect(tripCountOf(fn, loopsOf(fn).loops[0])?.trips).toBe(trips);
  });
});

describe('alias', () => {
  const [P, Q] = [value('p', 6), value('q', 6)];

  it.each([
    ['%u = add %x, %y; %v = add %y, %x', 'same'],
    ['%u = copy %x; %v = add %x, 64', 'same'],
    ['%u = copy %x; %v = add %x, 1', 'different'],
    ['%u = shl %x, 1; %w = shl %y, 1; %v = or %w, 1', 'different'],
    ['%b = mul %x, 12; %u = lshr %b, 2; %v = mul %x, 3', 'same'],
    ['%n: i4 = trunc %x; %m = add %n, 1; %u: i32 = zext %n; %v: i32 = zext %m', 'different'],
    ['%n: i4 = trunc %x; %m = add %n, 1; %w: i32 = zext %n; %u = add %w, 1; %v: i32 = zext %m', 'unknown'],
    ['%u = copy %x; %v = or %x, 1', 'unknown'],
    ['%u = copy %x; %v = add %x, %y', 'unknown'],
  ])('%s: %s', (code, aliasing) => {
    expect(compareIndices(functionOf(`${code}; %p: i6 = trunc %u; %q: i6 = trunc %v; return`), P, Q)).toBe(aliasing);
  });

  it.each([
    ['%v = add %i, -3; %j = add %i, 1', 3],
    ['%v = add %i, 1; %j = add %i, 1', 63],
    ['%v = copy %i; %j = add %i, 16', 4],
    ['%v = add %i, 1; %j = add %i, 2', Infinity],
    ['%v = copy %i; %j = add %i, %y', 1],
    ['%v = mul %i, %i; %j = add %i, 1', 1],
  ])('with %s, v comes to where i was after %d trips', (code, distance) => {
    const fn = looping(`${code}; %p: i6 = trunc %i; %q: i6 = trunc %v`);
    expect(meetingDistance(fn, loopsOf(fn).loops[0], P, Q, 100)).toBe(distance);
  });
});

describe('footprint', () => {
  const program = ir(`
    static @table: [2]i32 = [1, 2]; static @count: i32; static @port: i32; global open @setting: i32
    function @leaf() {; %v = read @table[0]; write @count[0], %v; return; }
    function @middle() {; call @leaf(); return; }
    function @main() {; call @middle(); %p = read volatile @port[0]; %s = read @setting[0]; trap exit %s; }`);

  it('includes the callees', () => {
    const quiet = { reads: new Set(['table']), writes: new Set(['count']), hasEvents: false, mayTrap: false };
    expect(footprintOf(program, 'middle')).toEqual(quiet);
    expect(footprintOf(program, 'main')).toMatchObject({ hasEvents: true, mayTrap: true });
  });

  it('takes for constant only what nothing can change', () => {
    expect(program.objects.map(({ name }) => name).filter((name) => isConstantObject(program, name))).toEqual([
      'table',
    ]);
  });
});
