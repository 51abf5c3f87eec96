import { describe, expect, it } from 'vitest';
import type { Fsmd } from '../../compiler/fsmd/fsmd.js';
import { TRUE, value } from '../../compiler/ir/operand.js';
import { significantBitsAmong } from '../../compiler/schedule/significant-bits.js';
import { build, mapActions, mapStates, mapTransitions } from './support.js';

/** A loop over %i that carries %s to %t; the body may end it early by a clear %go. */
function loop(body: string, exit = '%go: i1 = copy true'): string {
  return `global @a: [64]i32; global @b: [64]i32; global @table: [64]i32 = [3, 1, 4, 1, 5];
    function @f(%n: i6, %p: *i32): i32 {
      entry: jump loop(0, 0)
      loop(%i: i6, %s: i32): ${body}; ${exit}; %j = add %i, 1; %more = ne %j, %n; %again = and %more, %go
        branch %again -> loop(%j, %t), else done
      done: return %t }`;
}

const DOT = loop('%x = read @a[%i]; %y = read @b[%i]; %m = mul %x, %y; %t = add %s, %m');
const HISTOGRAM = loop('%k = read @b[%i]; %bin: i6 = trunc %k; %c = read @a[%bin]; %t = add %c, 1; write @a[%bin], %t');
const SEARCH = loop('%x = read @a[%i]; write @b[%i], 5; %y = mul %x, %x; %t = mul %y, %x', '%go = ne %x, 0');
const recurrence = (distance: number): string =>
  loop(`%x = read @a[%i]; %y = mul %x, %x; %t = mul %y, %x; %far = add %i, ${distance}; write @a[%far], %t`);

describe('modulo scheduling', () => {
  it.each([
    ['a dot product', DOT, 1, undefined],
    ['a histogram, by forwarding', HISTOGRAM, 1, undefined],
    ['a search that writes until it ends', SEARCH, 1, undefined],
    ['a chase of indices, by a bypass', loop('%k: i6 = trunc %s; %t = read @a[%k]'), 1, undefined],
    ['a dependence at distance 4', recurrence(4), 1, undefined],
    ['a dependence at distance 2', recurrence(2), 2, 'successive iterations may access the same word of a'],
    [
      'a pipelined multiplier',
      loop(
        '%x = read @a[%i]; %w: i64 = sext %x; %v = shl %w, 9; %m = mul %v, %v; %h = lshr %m, 32; %u: i32 = trunc %h; %t = xor %s, %u',
      ),
      1,
      undefined,
    ],
    [
      'three reads of a table',
      loop(
        '%k = add %i, 7; %l = xor %i, 9; %x = read @table[%i]; %y = read @table[%k]; %z = read @table[%l]; %u = xor %x, %y; %v = xor %u, %z; %t = add %s, %v',
      ),
      1,
      undefined,
    ],
    [
      'two writes of a memory',
      loop('%t = read @b[%i]; %u = mul %t, %t; %k = add %i, 32; write @a[%i], %u; write @a[%k], %u'),
      1,
      undefined,
    ],
    [
      'two writes that may meet',
      loop('%t = read @b[%i]; %u = mul %t, %t; %k: i6 = trunc %t; write @a[%i], %u; write @a[%k], 1'),
      2,
      'the ports of a',
    ],
    [
      'outside memory',
      loop(
        '%o: i32 = zext %i; %d = shl %o, 2; %q = add %p, %d; %x: i32 = load %q in outside; %m = mul %x, %x; %t = add %s, %m',
      ),
      1,
      undefined,
    ],
  ])('pipelines %s', async (_, source, interval, limit) => {
    const built = build(source);
    expect(built.schedule.loops).toMatchObject([
      { header: 'loop', pipelined: true, initiationInterval: interval, limit },
    ]);
    expect([await built.scheduleVerdict(), await built.bindingVerdict()]).toEqual(['proved', 'proved']);
  });

  it('extends a factor where it is used, so that synthesis sees how narrow it is', async () => {
    const built = build(
      loop(`%x = read @a[%i]; %h: i10 = trunc %x; %u: i32 = sext %h; %k: i6 = trunc %x; %y = read @b[%k]
        %l: i16 = trunc %y; %v: i32 = zext %l; %m = mul %u, %v; %t = xor %s, %m`),
    );
    const logic = built.module.cells.filter((cell) => cell.kind === 'compute');
    expect(logic.filter(({ operator }) => operator === 'mul').map(significantBitsAmong(logic))).toEqual([[10, 16]]);
    expect([await built.scheduleVerdict(), await built.bindingVerdict()]).toEqual(['proved', 'proved']);
  });

  it('leaves loops alone at -O0 and in the plain schedule', () => {
    expect(build(DOT, { optimization: '0' }).schedule.loops).toMatchObject([{ pipelined: false }]);
    expect(build(DOT, { effort: 'plain' }).schedule.loops).toMatchObject([{ pipelined: false }]);
  });
});

describe('a faulty pipeline is not proved', () => {
  it('with the schedule of a longer dependence distance', async () => {
    const tooEager = mapActions(build(recurrence(4)).schedule.machine, (action) =>
      action.kind === 'compute' && action.result.name === 'far'
        ? { ...action, args: [action.args[0], { kind: 'constant', value: 1n, width: 6 }] }
        : action,
    );
    expect(await build(recurrence(1)).scheduleVerdict(tooEager)).not.toBe('proved');
  });

  it('without its epilogue: left as soon as the last iteration starts', async () => {
    const built = build(DOT);
    const early = mapTransitions(built.schedule.machine, (transition) =>
      transition.target === 'loop' && transition.guard !== TRUE
        ? { ...transition, guard: value('again', 1) }
        : transition,
    );
    expect(await built.scheduleVerdict(early)).not.toBe('proved');
  });

  it('without its prologue: every stage at work from the first trip', async () => {
    const built = build(DOT);
    const full = mapTransitions(built.schedule.machine, (transition) => ({
      ...transition,
      updates: transition.updates.map((update) =>
        update.variable.name.endsWith('.valid') ? { ...update, value: TRUE } : update,
      ),
    }));
    expect(await built.scheduleVerdict(full)).not.toBe('proved');
  });

  it('where an iteration writes after an older one has left', async () => {
    const built = build(SEARCH);
    const reckless = mapTransitions(built.schedule.machine, (transition) => ({
      ...transition,
      updates: transition.updates.map((update) =>
        update.variable.name === 'alive' ? { ...update, value: TRUE } : update,
      ),
    }));
    expect(await built.scheduleVerdict(reckless)).not.toBe('proved');
  });

  it('where the stored word is not forwarded', async () => {
    const built = build(HISTOGRAM);
    const stale: Fsmd = mapStates(built.schedule.machine, (state) => ({
      ...state,
      actions: state.actions.toSorted((a, b) => Number(a.kind === 'write') - Number(b.kind === 'write')),
    }));
    expect(await built.scheduleVerdict(stale)).not.toBe('proved');
    const memoryPorts = built.module.memoryPorts.map((port) => ({ ...port, forwardsIn: [] }));
    expect(await built.bindingVerdict({ ...built.module, memoryPorts })).not.toBe('proved');
  });
});
