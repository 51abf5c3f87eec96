import { describe, expect, it } from 'vitest';
import type { Module } from '../../compiler/bind/netlist.js';
import { build } from './support.js';

const count = ({ cells }: Module, wanted: string): number =>
  cells.filter((cell) => (cell.kind === 'compute' ? cell.operator : cell.kind) === wanted).length;

/** Two states apply `operator` to different words, and write the results to `first` and to `second`. */
const twice = (operator: string, first: string, second: string): string => `global @a: [16]i32; global @b: [16]i32
  function @f(%x, %y, %m, %n, %i: i4): i32 {
  entry: %p = ${operator} %x, %m; write @${first}[%i], %p; write @b[%i], %x; jump next
  next: %q = ${operator} %y, %n; write @${second}[%i], %q; write @a[%i], %y; return 0 }`;

/** The same loop over two arrays. */
const sums = (second: string): string => `global @a: [16]i32; global @b: [16]i32; function @f(%n): i32 {
  entry: write @a[0], %n; write @b[0], %n; jump first(0, 0)
  first(%i: i4, %s: i32): %x = read @a[%i]; %h = shl %s, 5; %u = sub %h, %s; %s2 = add %u, %x; %i2 = add %i, 1
    %c = ne %i, 15; branch %c -> first(%i2, %s2), else between
  between: write @a[1], %s2; jump second(0, 0)
  second(%j: i4, %t: i32): %y = read @b[%j]; %g = shl %t, 5; %v = sub %g, %t; %t2 = add %v, %y; %j2 = add %j, 1
    %d = ne %j, 15; branch %d -> second(%j2, %t2), else done
  done: return ${second} }`;

describe('sharing', () => {
  it('lets states take turns at a shifter, which is larger than its multiplexers', async () => {
    const built = build(twice('shl', 'a', 'b'));
    expect(count(built.module, 'shl')).toBe(1);
    expect(await built.bindingVerdict()).toBe('proved');
  });

  it('leaves adders apart where that would save nothing', () => {
    expect(count(build(twice('add', 'a', 'b')).module, 'add')).toBe(2);
  });

  it('moves a multiplexer from the results of adders to their operands', async () => {
    const built = build(`global @a: [16]i32; function @f(%x, %y, %n, %i: i4): i32 {
      entry: %p = add %x, %n; write @a[%i], %p; jump next
      next: %q = add %y, %n; write @a[0], %q; return 0 }`);
    expect(count(built.module, 'add')).toBe(1);
    expect(built.module.memoryPorts[0].writer.data).toHaveLength(1);
    expect(await built.bindingVerdict()).toBe('proved');
  });

  it('gives two loops of one shape one datapath, with a multiplexer where their words come in', async () => {
    const built = build(sums('%t2'));
    expect([count(built.module, 'sub'), count(built.module, 'multiplexer')]).toEqual([1, 1]);
    expect(built.module.registers.filter(({ output }) => output.width === 32)).toHaveLength(1);
    expect(await built.bindingVerdict()).toBe('proved');
  });

  it('keeps registers apart that are live together', async () => {
    const built = build(sums('%r').replace('done:', 'done: %r = xor %s2, %t2;'));
    const holderOf = (name: string): number => built.module.registers.findIndex(({ holds }) => holds.includes(name));
    expect(holderOf('s2')).not.toBe(holderOf('t'));
    expect(await built.bindingVerdict()).toBe('proved');
  });

  it('builds no loop of logic, though each state by itself would have none', async () => {
    const built = build(
      `global @a: [16]i32; function @f(%x, %y, %m, %n, %i: i4): i32 {
      entry: %p = shl %x, %m; %q = lshr %p, %n; write @a[%i], %q; jump next
      next: %r = lshr %y, %n; %s = shl %r, %m; write @a[0], %s; return 0 }`,
      { clockPeriod: 100, optimization: 's' },
    );
    expect(count(built.module, 'shl') + count(built.module, 'lshr')).toBe(3);
    expect(await built.bindingVerdict()).toBe('proved');
  });

  it('shares nothing where the multiplexers would not fit the clock', () => {
    expect(count(build(twice('shl', 'a', 'b'), { clockPeriod: 5 }).module, 'shl')).toBe(2);
  });

  it('builds one multiplexer for two ports that choose between the same nets in different states', async () => {
    const built = build(`global @a: [16]i32; global @b: [16]i32; function @f(%x, %y, %i: i4, %j: i4): i32 {
      entry: write @a[%i], %x; jump second
      second: write @a[%i], %y; jump third
      third: write @b[%j], %y; jump fourth
      fourth: write @b[%j], %x; return 0 }`);
    const [first, second] = built.module.memoryPorts.map(({ writer }) => writer.data.map(({ value }) => value));
    expect(first).toEqual(second);
    expect(count(built.module, 'multiplexer')).toBe(1);
    expect(await built.bindingVerdict()).toBe('proved');
  });
});
