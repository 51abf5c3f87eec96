import { describe, expect, it } from 'vitest';
import type { Action } from '../../compiler/fsmd/fsmd.js';
import { range } from '../../compiler/support/collections.js';
import { build, mapStates } from './support.js';

const ARRAYS = 'global @a: [16]i32; global @b: [16]i32;';

/** For each state, the kinds of its actions other than logic. */
function accesses(source: string): string[] {
  const named = (action: Action): string[] => (action.kind === 'compute' ? [] : [action.kind]);
  return build(source).schedule.machine.states.map(({ actions }) => actions.flatMap(named).join(' '));
}

describe('list scheduling', () => {
  const CHAIN = `function @f(%a, %b): i32 {
    entry: %c = mul %a, %b; %d = mul %c, %a; %e = add %d, %b; %f = xor %e, %a; %g = add %f, %b; return %g }`;

  it.each([
    [40, 1],
    [14, 2],
    [10, 3],
  ])('chains as much as fits in %i ns', async (clockPeriod, cycles) => {
    const built = build(CHAIN, { clockPeriod });
    expect(built.schedule.machine.states).toHaveLength(cycles);
    expect(await built.scheduleVerdict()).toBe('proved');
  });

  it.each([
    [{}, { A_BITS: 32, B_BITS: 32, STAGES: 1 }],
    [{ clockPeriod: 6 }, { A_BITS: 17, B_BITS: 17, STAGES: 2 }],
    [
      { target: 'ice40', clockPeriod: 15 },
      { A_BITS: 64, B_BITS: 2, STAGES: 5 },
    ],
  ] as const)('gives a product that does not fit a cycle to a pipelined unit, under %j', async (goals, parameters) => {
    const built = build('function @f(%a: i64, %b: i64): i64 { entry: %c = mul %a, %b; return %c }', goals);
    expect(built.module.units).toMatchObject([{ kind: { module: 'multiplier', parameters } }]);
    expect([await built.scheduleVerdict(), await built.bindingVerdict()]).toEqual(['proved', 'proved']);
  });

  it.each([
    [8, 1],
    [9, 2],
  ])('leaves time for the multiplexers before an adder with %i users', (users, latency) => {
    const sums = range(users).map((at) => `%s${at + 1} = fadd %s${at}, %a`);
    const { module } = build(`function @f(%s0, %a): i32 { entry: ${sums.join('; ')}; return %s${users} }`);
    expect(module.units).toMatchObject([{ kind: { module: 'float_adder', latency } }]);
  });

  it('reads two words of a memory in a cycle, and any number of memories', () => {
    const source = `${ARRAYS} function @f(%i: i4, %j: i4, %k: i4): i32 {
      entry: %w = read @a[%i]; %x = read @a[%j]; %y = read @a[%k]; %z = read @b[%i]; write @a[%k], %z
        %s = xor %w, %x; %t = xor %s, %y; return %t }`;
    expect(accesses(source)).toEqual(['read read read', 'read write', '']);
  });

  it('lets a read pass a write only where their indices differ', () => {
    const reading = (index: string): string => `${ARRAYS} function @f(%i: i4, %j: i4): i32 {
      entry: %next = add %i, 1; write @a[%i], 7; %x = read @a[${index}]; return %x }`;
    expect(accesses(reading('%next'))).toEqual(['read write', '']);
    expect(accesses(reading('%j'))).toEqual(['write', 'read', '']);
  });

  it('computes a value where it is first used, so that it needs no register', () => {
    const { module } = build(`${ARRAYS} function @f(%i: i4): i32 {
      entry: %next = add %i, 1; write volatile @a[%i], 1; write volatile @b[%next], 2; return 0 }`);
    expect(module.states).toHaveLength(2);
    expect(module.registers).toEqual([]);
  });

  it('keeps volatile accesses in order, and prints at no cost', () => {
    const source = `${ARRAYS} function @f(%i: i4): i32 {
      entry: write volatile @a[%i], 1; print "one"; print "two"; write volatile @b[%i], 2; return 0 }`;
    expect(accesses(source)).toEqual(['write print print', 'write']);
  });

  it('spends no state on a latch, nor on waiting for a read that the next block uses', async () => {
    const built = build(`${ARRAYS} function @f(%n: i4): i32 {
      entry: jump head(0)
      head(%i: i4): %x = read @a[%i]; %odd: i1 = trunc %i; branch %odd -> copy, else latch
      copy: write @b[%i], %x; jump latch
      latch: %j = add %i, 1; %more = ne %j, %n; branch %more -> head(%j), else done
      done: return 0 }`);
    expect(built.schedule.machine.states.map(({ name }) => name)).toEqual(['entry', 'head', 'copy', 'done']);
    expect([await built.scheduleVerdict(), await built.bindingVerdict()]).toEqual(['proved', 'proved']);
  });

  it('is not proved when a read is moved above the write that it depends on', async () => {
    const built = build(
      `${ARRAYS} function @f(%i: i4, %j: i4): i32 { entry: write @a[%i], 7; %x = read @a[%j]; return %x }`,
    );
    const [write, read] = built.schedule.machine.states;
    const swapped = mapStates(built.schedule.machine, (state) => ({
      ...state,
      actions: state === write ? read.actions : state === read ? write.actions : state.actions,
    }));
    expect(await built.scheduleVerdict()).toBe('proved');
    expect(await built.scheduleVerdict(swapped)).not.toBe('proved');
  });
});
