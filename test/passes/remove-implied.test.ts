import { describe, expect, it } from 'vitest';
import { decide } from '../../compiler/analysis/orders.js';
import type { Compute } from '../../compiler/ir/instruction.js';
import { constant, type Operand, operandKey, value } from '../../compiler/ir/operand.js';
import { type Operator, OPERATORS } from '../../compiler/ir/operators.js';
import type { Program } from '../../compiler/ir/program.js';
import { printProgram } from '../../compiler/ir/text/printer.js';
import { removeImplied } from '../../compiler/passes/remove-implied/index.js';
import { range } from '../../compiler/support/collections.js';
import { Random } from '../../compiler/support/random.js';
import { changes, transform, withBody } from './loop-support.js';
import { expectBugCaught, provedBody } from './scalar-support.js';

/** Three nested tests, after `setUp`. */
const nested = (first: string, second: string, asked: string, setUp = ''): Program =>
  withBody(`
    entry:
      ${setUp}
      %p: i1 = ${first}
      branch %p -> second, else out(1)
    second:
      %q: i1 = ${second}
      branch %q -> third, else out(2)
    third:
      %r: i1 = ${asked}
      branch %r -> out(3), else out(4)
    out(%result: i16):
      return %result`);

describe('remove-implied', () => {
  it.each([
    ['slt %x, %y', 'slt %y, %z', 'slt %x, %z', true, ''],
    ['sle %x, %y', 'slt %y, %z', 'eq %x, %z', false, ''],
    ['sle %x, %y', 'ne %x, %y', 'slt %x, %y', true, ''],
    ['slt 10, %x', 'slt %x, %y', 'slt %y, 12', false, ''],
    ['sle 0, %x', 'slt %x, 32', 'ult %x, 32', true, ''],
    ['slt %x, %y', 'ne %z, 0', 'sle %next, %y', true, '%next: i16 = add %x, 1'],
    ['ult %x, 9', 'ne %z, 0', 'slt %wide, 9', true, '%wide: i32 = zext %x'],
  ])('decides, from %s and %s, that %s is %s', async (first, second, asked, truth, setUp) => {
    const body = await provedBody(removeImplied, printProgram(nested(first, second, asked, setUp)));
    expect(body).toContain(`branch ${truth} -> out(3)`);
  });

  it.each([
    ['sle %x, %y', 'sle %y, %z', 'slt %x, %z', ''],
    ['slt %x, %y', 'ult %y, %z', 'slt %x, %z', ''],
    ['sle %x, %y', 'ne %z, 0', 'slt %less, %y', '%less: i16 = add %x, -1'],
  ])('leaves, after %s and %s, the test %s', (first, second, asked, setUp) => {
    expect(changes(removeImplied, nested(first, second, asked, setUp))).toBe(false);
  });

  it('is not proved with a test decided the wrong way, or on too little', async () => {
    const source = printProgram(nested('slt %x, %y', 'slt %y, %z', 'slt %x, %z'));
    await expectBugCaught(removeImplied, source, /branch true/, 'branch false');
    await expectBugCaught(removeImplied, source, /slt %y, %z/, 'ult %y, %z');
  });

  it('leaves a function of which it would save next to nothing', () => {
    const products = range(100).map((n) => `%v.${n + 1}: i16 = mul %v.${n}, %v.${n}`);
    const setUp = ['%v.0: i16 = add %x, %y', ...products, 'write @a[0], %v.100'].join('\n');
    expect(changes(removeImplied, nested('slt %x, %y', 'slt %y, %z', 'slt %x, %z', setUp))).toBe(false);
  });

  it('carries a fact into a loop', async () => {
    const program = withBody(`
      entry:
        %p: i1 = ult 5, %x
        branch %p -> loop(0, 0), else out(0)
      loop(%i: i16, %sum: i16):
        %q: i1 = ult 2, %x
        %term: i16 = select %q, %y, %z
        %sum.1: i16 = add %sum, %term
        %i.1: i16 = add %i, 1
        %again: i1 = ult %i.1, 4
        branch %again -> loop(%i.1, %sum.1), else out(%sum.1)
      out(%result: i16):
        return %result`);
    const result = await transform(removeImplied, program);
    expect(result.text).not.toContain('ult 2');
  });

  it('drops the part of a conjunction that the other implies', async () => {
    const source = `function @f(%x: i16): i1 {
      entry:
        %p: i1 = slt 10, %x
        %q: i1 = slt 5, %x
        %both: i1 = and %p, %q
        return %both
      }`;
    expect(await provedBody(removeImplied, `top @f\n${source}`)).toContain('and %p, true');
  });

  it('drops x = 5 under x == 5, but not x = 6', async () => {
    const assigning = (number: number): Program =>
      withBody(`
        entry:
          %p: i1 = eq %x, 5
          branch %p -> set, else out(%x)
        set:
          write @a[0], %y
          jump out(${number})
        out(%result: i16):
          return %result`);
    const result = await transform(removeImplied, assigning(5));
    expect(result.text).toContain('return %x');
    await result.rejects('return %x', 'return 5');
    expect(changes(removeImplied, assigning(6))).toBe(false);
  });

  it('drops a store of what a test showed the word to hold, unless the word may have changed', async () => {
    const storing = (between: string): Program =>
      withBody(`
        entry:
          %i: i6 = trunc %x
          %j: i6 = trunc %y
          %word: i16 = read @a[%i]
          ${between}
          %p: i1 = eq %word, 9
          branch %p -> set, else out
        set:
          write @a[%i], 9
          jump out
        out:
          return %word`);
    expect((await transform(removeImplied, storing(''))).text).not.toContain('write');
    expect(changes(removeImplied, storing('write @a[%j], %z'))).toBe(false);
  });
});

describe('what comparisons imply', () => {
  it('agrees with trying all values of three bits', () => {
    const random = new Random(7);
    const bases = ['x', 'y', 'z'].map((name) => value(name, 3));
    let decided = 0;
    for (let trial = 0; trial < 1500; trial++) {
      const step = (name: string, operator: Operator, width: number, ...args: Operand[]): Compute => ({
        kind: 'compute',
        result: value(name, width),
        operator,
        args,
      });
      const steps = [
        step('sum', 'add', 3, bases[0], constant(random.below(8), 3)),
        step('u', 'zext', 4, bases[0]),
        step('s', 'sext', 4, bases[1]),
        step('more', 'add', 4, value('s', 4), constant(random.below(16), 4)),
        step('cut', 'trunc', 3, value('more', 4)),
      ];
      const comparison = (): { operator: Operator; args: Operand[] } => {
        const width = random.pick([3, 3, 4]);
        const values = [...bases, ...steps.map(({ result }) => result)].filter((one) => one.width === width);
        const args = [random.pick(values), random.pick([...values, constant(random.below(16), width)])];
        const operator = random.pick(['eq', 'ne', 'ult', 'ule', 'slt', 'sle'] as const);
        return { operator, args: random.chance(0.5) ? args : args.reverse() };
      };
      const [asked, ...facts] = range(4).map(comparison);
      const answer = decide(facts, asked, (operand) =>
        steps.find(({ result }) => operandKey(result) === operandKey(operand)),
      );
      if (answer === undefined) continue;
      decided++;
      const isWrongAt = (all: number): boolean => {
        const bits = new Map(bases.map(({ name }, place) => [name, BigInt((all >> (3 * place)) & 7)]));
        const evaluate = ({ operator, args }: Pick<Compute, 'operator' | 'args'>, width = 1): bigint =>
          OPERATORS[operator].evaluate(
            args.map((arg) => (arg.kind === 'constant' ? arg.value : (bits.get(arg.name) ?? 0n))),
            args.map((arg) => arg.width),
            width,
          );
        for (const one of steps) bits.set(one.result.name, evaluate(one, one.result.width));
        return facts.every((fact) => evaluate(fact)) && evaluate(asked) !== BigInt(answer);
      };
      expect(range(512).find(isWrongAt), `trial ${trial}`).toBeUndefined();
    }
    expect(decided).toBeGreaterThan(300);
  });
});
