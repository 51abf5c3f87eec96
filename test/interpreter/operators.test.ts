import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Interpreter } from '../../compiler/fsmd/interpreter/index.js';
import { isFloatOperator } from '../../compiler/ir/float-operators.js';
import { constant, value } from '../../compiler/ir/operand.js';
import { fitsShape } from '../../compiler/ir/operator-definition.js';
import { isOperator, OPERATORS } from '../../compiler/ir/operators.js';
import { ones, unsigned } from '../../compiler/support/bits.js';
import { compute, machine, returning, system } from './machines.js';

const WIDTHS = [1, 2, 5, 8, 16, 31, 32, 33, 64, 96];

function bits(width: number): fc.Arbitrary<bigint> {
  const edges = [0n, 1n, 2n, -1n, -2n, 31n, 32n, 33n, 63n, 64n, ones(width - 1), ~ones(width - 1), 1n << 32n];
  const anything = fc.bigInt({ min: 0n, max: ones(width) });
  return fc
    .oneof(fc.constantFrom(...edges), fc.bigInt({ min: 0n, max: 100n }), anything)
    .map((n) => unsigned(n, width));
}

test.each(Object.keys(OPERATORS).filter(isOperator))('the fast form of %s agrees with its definition', (operator) => {
  const { shape, evaluate } = OPERATORS[operator];
  const all = isFloatOperator(operator) ? [32, 64] : WIDTHS;
  const forms = all
    .flatMap((first) => [[first], [1, first, first], ...all.map((second) => [first, second])])
    .flatMap((widths) => [...new Set([1, ...all])].map((width) => ({ widths, width })))
    .filter(({ widths, width }) => fitsShape(shape, widths, width) && (shape !== 'conversion' || width > 1));
  expect(forms).not.toHaveLength(0);
  for (const { widths, width } of forms) {
    const parameters = widths.map((size, position) => value(`p${position}`, size));
    const result = value('result', width);
    const [literals] = fc.sample(fc.tuple(...widths.map(bits)), { seed: width, numRuns: 1 });
    const constants = literals.map((literal, position) => constant(literal, widths[position]));
    // Comparing inside the machine also shows that the result is held in its one canonical form.
    const [wanted, same] = [value('wanted', width), value('same', 1)];
    const check = compute(same, 'eq', result, wanted);
    const interpreter = new Interpreter(
      system([
        machine(
          'f',
          [...parameters, wanted],
          [returning('s', [compute(result, operator, ...parameters), check], same)],
        ),
        machine('g', [], [returning('s', [compute(result, operator, ...constants)], result)]),
      ]),
    );
    expect(interpreter.call('g')).toEqual({ kind: 'return', value: evaluate(literals, widths, width) });
    const agrees = (args: bigint[]): boolean => {
      const outcome = interpreter.call('f', [...args, evaluate(args, widths, width)]);
      return outcome.kind === 'return' && outcome.value === 1n;
    };
    fc.assert(fc.property(fc.tuple(...widths.map(bits)), agrees), { seed: 1, numRuns: 300 });
  }
});
