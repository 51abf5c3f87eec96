import { expect, test } from 'vitest';
import type { Action, State, System } from '../../compiler/fsmd/fsmd.js';
import { Interpreter } from '../../compiler/fsmd/interpreter/index.js';
import { OUTSIDE } from '../../compiler/ir/memory-object.js';
import { constant, FALSE, TRUE, value } from '../../compiler/ir/operand.js';
import { range } from '../../compiler/support/collections.js';
import { BudgetError } from '../../compiler/support/diagnostics.js';
import { array, compute, goingTo, machine, returning, system } from './machines.js';

const [a, b, n, more] = [value('a', 32), value('b', 32), value('n', 32), value('more', 1)];

/** Swaps `a` and `b`, `n` times, and returns `a`. */
function swapper(): System {
  const swap = [
    { variable: a, value: b },
    { variable: b, value: a },
  ];
  const transitions = [
    { guard: more, updates: swap, target: 'loop' },
    { guard: TRUE, updates: [], target: 'exit' },
  ];
  const actions = [compute(more, 'ne', n, constant(0, 32)), compute(n, 'sub', n, constant(1, 32))];
  const loop: State = { name: 'loop', actions, next: { kind: 'choice', transitions } };
  return system([machine('f', [a, b, n], [goingTo('entry', [], 'loop'), loop, returning('exit', [], a)])]);
}

test('the updates of a transition happen in parallel', () => {
  const interpreter = new Interpreter(swapper());
  expect(interpreter.call('f', [1n, 2n, 3n])).toEqual({ kind: 'return', value: 2n });
  expect(interpreter.call('f', [1n, 2n, 4n])).toEqual({ kind: 'return', value: 1n });
  expect(interpreter.steps).toBe(7);
});

test('each call has the whole budget, and no more', () => {
  const interpreter = new Interpreter(swapper(), { maxSteps: 7 });
  expect(() => interpreter.call('f', [1n, 2n, 5n])).toThrow(BudgetError);
  expect(interpreter.call('f', [1n, 2n, 4n]).kind).toBe('return');
});

test('an observer sees states and assignments in order', () => {
  const seen: string[] = [];
  new Interpreter(swapper(), {
    observer: {
      state: (_, state) => seen.push(state.name),
      assignment: (_, variable, bits) => seen.push(`${variable.name}=${bits}`),
    },
  }).call('f', [1n, 2n, 1n]);
  expect(seen.join(' ')).toBe('entry loop more=1 n=0 a=2 b=1 loop more=0 n=4294967295 exit');
});

test.each([
  [2, 0b10, 0xffaan],
  [4, 0b1001, 0xffaa_aaffn],
  [8, 0b1000_0010, 0xffaa_aaaa_aaaa_ffaan],
])('a write to a word of %i bytes keeps those outside its mask', (size, mask, expected) => {
  const word = value('word', 8 * size);
  const place = { object: 'm', index: constant(1, 1), volatile: false, predicate: TRUE };
  const actions: Action[] = [
    { kind: 'write', ...place, value: constant(-1, word.width), mask: constant(mask, size) },
    { kind: 'write', ...place, value: constant(0, word.width), mask: constant(-1, size), predicate: FALSE },
    { kind: 'read', ...place, result: word },
  ];
  const seen: string[] = [];
  const interpreter = new Interpreter(
    system([machine('f', [], [returning('s', actions, word)])], [array('m', 2, size)]),
    {
      observer: { access: (_, action, index, bits) => seen.push(`${action.kind} ${index} ${bits}`) },
    },
  );
  interpreter.contents('m').fill(0xaa);
  expect(interpreter.call('f')).toEqual({ kind: 'return', value: expected });
  expect(seen).toEqual([`write 1 ${expected}`, `read 1 ${expected}`]);
});

test('outside memory is little endian, and a load whose predicate is clear gives zero', () => {
  const place = { targets: [OUTSIDE], volatile: false };
  const actions: Action[] = [
    { kind: 'store', ...place, address: constant(0x8000_0000, 32), value: constant(-2n << 32n, 64), predicate: TRUE },
    { kind: 'load', ...place, address: constant(0x8000_0004, 32), result: a, predicate: more },
  ];
  const interpreter = new Interpreter(system([machine('f', [more], [returning('s', actions, a)])]));
  expect(interpreter.call('f', [1n])).toEqual({ kind: 'return', value: 0xffff_fffen });
  expect(interpreter.call('f', [0n])).toEqual({ kind: 'return', value: 0n });
});

test('a trap in an external function ends the whole call', () => {
  const calling = (callee: string): State[] => [returning('s', [{ kind: 'call', callee, args: [a], result: b }], b)];
  const interpreter = new Interpreter(system([machine('f', [a], calling('g')), machine('g', [a], calling('host'))]), {
    callExternal: (_, [code]) => (code ? { kind: 'trap', reason: 'exit', code } : { kind: 'return', value: 9n }),
  });
  expect(interpreter.call('f', [3n])).toEqual({ kind: 'trap', reason: 'exit', code: 3n });
  expect(interpreter.call('f', [0n])).toEqual({ kind: 'return', value: 9n });
});

test('a machine with a state of 100,000 actions and 10,000 more states runs', () => {
  const sum = (index: number): typeof a => value(`sum.${index}`, 64);
  const step = (index: number): Action => compute(sum(index + 1), 'add', sum(index), constant(1, 64));
  const states = [
    goingTo('entry', range(100_000).map(step), 's0'),
    ...range(10_000)
      .map((index) => goingTo(`s${index}`, [step(100_000 + index)], `s${index + 1}`))
      .reverse(),
    returning('s10000', [], sum(110_000)),
  ];
  const outcome = new Interpreter(system([machine('f', [sum(0)], states)])).call('f', [1n << 40n]);
  expect(outcome).toEqual({ kind: 'return', value: (1n << 40n) + 110_000n });
}, 30_000);
