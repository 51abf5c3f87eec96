import { expect, test } from 'vitest';
import { Random } from '../../compiler/support/random.js';
import { mayHold } from '../../compiler/validate/prover/feasibility.js';
import { Terms } from '../../compiler/validate/terms/terms.js';

test('chains of comparisons are called impossible just where they are', () => {
  const outcomes = Array.from({ length: 1500 }, (_, seed) => {
    const random = new Random(seed + 1);
    const terms = new Terms();
    const symbols = [0, 1, 2].map((name) => terms.table.symbol(`${name}`, { greatest: 3n }));
    const literals = Array.from({ length: 2 + random.below(3) }, () => ({
      operator: random.pick(['ult', 'ule', 'eq'] as const),
      sides: [random.below(3), random.below(6)],
    }));
    const operands = [...symbols, ...[0n, 1n, 2n].map((value) => terms.table.constant(value))];
    const atoms = literals.map(({ operator, sides: [a, b] }) =>
      terms.compute(operator, [operands[a], operands[b]], [2, 2], 1),
    );
    const holdsAt = (bits) =>
      literals.every(({ operator, sides }) => {
        const [a, b] = sides.map((side) => (side < 3 ? (bits >> (2 * side)) & 3 : side - 3));
        return { ult: a < b, ule: a <= b, eq: a === b }[operator];
      });
    const expected = Array.from({ length: 64 }, (_, bits) => bits).some(holdsAt);
    expect(mayHold(atoms.reduce((a, b) => terms.logic.and(a, b)))).toBe(expected);
    return expected;
  });
  expect(new Set(outcomes).size).toBe(2);
});
