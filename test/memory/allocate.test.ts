import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Interpreter } from '../../compiler/fsmd/interpreter/index.js';
import { viewProgram } from '../../compiler/fsmd/view.js';
import type { Program } from '../../compiler/ir/program.js';
import { printFunction } from '../../compiler/ir/text/printer.js';
import { withFunction } from '../../compiler/ir/traverse.js';
import { verifyProgram } from '../../compiler/ir/verifier.js';
import { allocateMemory } from '../../compiler/memory/allocate.js';
import { ir, runPass, verdictOf } from '../support/validation.js';

const OBJECTS = `
  global @a: [16]i32 at 0xf0000040 = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 0x11223344]
  global @b: [4]i64 at 0xf0000100 = [0x0102030405060708, -2, 3, 4]
  global @c: i32 at 0xf0000200 = 0x55667788`;

function program(body: string): Program {
  return ir(`${OBJECTS}\nfunction @f(%i, %j): i32 {\n${body}\n}`);
}

function allocated(before: Program): Program {
  const after = withFunction(before, allocateMemory.run(before.functions[0], before).fn);
  verifyProgram(after);
  return after;
}

/** Without its probes, a program has a meaning even where it strays. */
function runUnwatched(stage: Program, args: bigint[]): unknown {
  const system = viewProgram(stage);
  const machines = system.machines.map((machine) => ({
    ...machine,
    states: machine.states.map((state) => ({
      ...state,
      actions: state.actions.filter(({ kind }) => kind !== 'probe'),
    })),
  }));
  return new Interpreter({ ...system, machines }).call('f', args);
}

const ROW = '%r = mul %i, 16; %p = add 0xf0000040, %r; %o = shl %j, 2; %q = add %p, %o; %s = add %q, -4';

const CASES = {
  'an element of a matrix': `${ROW}; %x = load %s in @a; return %x`,
  'a byte at any place':
    '%p = add 0xf0000040, %i; %v: i8 = trunc %j; store %p, %v in @a; %x: i8 = load %j in @a; %y = zext %x; return %y',
  'half of a wide word':
    '%o = mul %i, 2; %p = add 0xf0000100, %o; store %p, 7:i16 in @b; %x = load %j in @b; return %x',
  'several targets': 'store %i, 5 in @a, @b, @c; %x = load %j in @c, @a, @b; return %x',
  'a predicate':
    '%c = ult %i, %j; store volatile %i, 5 in @a, @c if %c; %x = load volatile %j in @c, @a if %c; return %x',
  'inside or outside': '%x: i64 = load %i in @b, outside; store %j, %x in @b, outside; return 0',
  'no target': 'store %i, 1; %x = load %j; unset x; return %x',
};

describe('allocate-memory', () => {
  it('computes indices from the subscripts', () => {
    const text = printFunction(allocated(program(CASES['an element of a matrix'])).functions[0]);
    expect(text).not.toContain('lshr');
    expect(text).toMatch(/(%\S+): i32 = mul %i, 4[^]*(%\S+): i32 = add \1, %j[^]*add \2, -1[^]*%x: i32 = read @a/);
  });

  it('knows the lane of a field in an array of structs', () => {
    const text = printFunction(
      allocated(program('%o = mul %i, 12; %p = add 0xf0000046, %o; store %p, 1:i16 in @a; return 0')).functions[0],
    );
    expect(text).toMatch(/write @a\[%\S+\], 65536 mask 12/);
  });

  it('leaves a function in word form alone', () => {
    const before = program('%x = read @a[1]; store %i, %x in outside; return 0');
    expect(allocated(before)).toBe(before);
  });

  it('finds the same byte as the address does, however that was computed', () => {
    const step = fc.oneof(
      fc.tuple(fc.constantFrom('add', 'sub'), fc.constantFrom('%i', '%j', '%v0', '1', '4', '-8', '0xf0000040')),
      fc.tuple(fc.constant('mul'), fc.constantFrom('0', '2', '3', '6', '8', '-4', '0x80000000')),
      fc.tuple(fc.constant('shl'), fc.constantFrom('1', '2', '5', '31', '40')),
    );
    const word = fc.bigInt(0n, 2n ** 32n - 1n);
    fc.assert(
      fc.property(fc.array(step, { minLength: 1, maxLength: 5 }), word, word, (steps, i, j) => {
        const chain = steps.map(([operator, operand], at) => `%v${at + 1} = ${operator} %v${at}, ${operand}`);
        const before = program(
          `%v0 = shl %i, 1; ${chain.join('; ')}; %x: i8 = load %v${steps.length} in @b; %y = zext %x; return %y`,
        );
        const [expected, actual] = [before, allocated(before)].map((stage) => runUnwatched(stage, [i, j]));
        expect(actual).toEqual(expected);
      }),
      { seed: 1, numRuns: 400 },
    );
  });

  it.each(Object.entries(CASES))('is proved on %s', async (_, body) => {
    expect((await runPass(allocateMemory, program(body))).verdict).toBe('proved');
  });

  it.each([
    [
      'an index that ignores a carry',
      '%p = add %i, %j; %x = load %p in @a; return %x',
      '%u = lshr %i, 2; %v = lshr %j, 2; %s = add %u, %v; %k: i4 = trunc %s; %x = read @a[%k]; return %x',
    ],
    ['a wrong mask', 'store 0xf0000202, 1:i8 in @c; return 0', 'write @c[0], 0x10000 mask 12; return 0'],
    [
      'swapped halves',
      'store %i, 1:i64 in outside; return 0',
      '%h = add %i, 4; store %i, 0 in outside; store %h, 1 in outside; return 0',
    ],
  ])('is not proved with %s', async (_, before, after) => {
    expect(await verdictOf(program(before), program(after))).not.toBe('proved');
  });
});
