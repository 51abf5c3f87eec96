import { describe, expect, it } from 'vitest';
import { SmtScript } from '../../compiler/validate/prover/smt-script.js';
import { satisfiable, withSolver } from '../../compiler/validate/prover/solver.js';
import { Valuation } from '../../compiler/validate/terms/evaluate.js';
import { foldTerm } from '../../compiler/validate/terms/term.js';
import { Terms } from '../../compiler/validate/terms/terms.js';
import { randomExpressions, randomSource, randomValues } from './expressions.js';

const WIDTHS = [
  [1, 2, 3, 4],
  [4, 5, 8],
  [8, 16, 32],
  [1, 8, 32, 64],
];

function sample(seed, count = 40) {
  const random = randomSource(seed);
  const terms = new Terms();
  const expressions = randomExpressions(terms, random, count, random.pick(WIDTHS));
  return { terms, ...expressions, values: () => randomValues(expressions, random) };
}

describe('the normaliser', () => {
  it('keeps the value of random expressions, within the extents that it claims', () => {
    const faults = [];
    for (let seed = 0; seed < 1500; seed++) {
      const { nodes, values } = sample(seed);
      for (const known of [values(), values(), values(), values()]) {
        const valuation = new Valuation((symbol) => known.get(symbol));
        for (const node of nodes) {
          const [value, { least, greatest, mask }] = [known.get(node), node.term];
          if (valuation.of(node.term) !== value || value < least || value > greatest || value & ~mask)
            faults.push(`seed ${seed}: ${node.text}`);
        }
      }
    }
    expect(faults).toEqual([]);
  });

  it('keeps their value when it rebuilds them with a symbol replaced by its value', () => {
    const faults = [];
    for (let seed = 0; seed < 1500; seed++) {
      const { terms, nodes, symbols, values } = sample(seed);
      const known = values();
      const valuation = new Valuation((symbol) => known.get(symbol));
      const rebuilt = new Map([[symbols[0], terms.table.constant(known.get(symbols[0]))]]);
      for (const node of nodes) {
        const term = foldTerm(node.term, rebuilt, (old, args) => terms.rebuild(old, args));
        if (valuation.of(term) !== known.get(node)) faults.push(`seed ${seed}: ${node.text}`);
      }
    }
    expect(faults).toEqual([]);
  });

  it('reads from an array what was last written there', () => {
    for (let seed = 0; seed < 400; seed++) {
      const { terms, nodes, values } = sample(seed, 24);
      const { pick, below } = randomSource(seed + 1);
      const known = values();
      const valuation = new Valuation((symbol) => known.get(symbol));
      const words = [3n, 1n, 4n, 1n, 5n, 9n, 2n, pick([6n, 130n, 250n])];
      let array = terms.arrays.table([...words], { greatest: 255n, indexWidth: 3 });
      const cut = (node, bits) => [terms.low(node.term, bits), known.get(node) & ((1n << BigInt(bits)) - 1n)];
      for (let step = 0; step < 16; step++) {
        const [[index, at], [word, value], [condition, holds]] = [3, 8, 1].map((bits) => cut(pick(nodes), bits));
        expect(valuation.of(terms.arrays.select(array, index))).toBe(words[Number(at)]);
        const always = below(3) > 0;
        const written = terms.arrays.store(array, index, word);
        array = always ? written : terms.logic.ite(condition, written, array);
        if (always || holds) words[Number(at)] = value;
      }
    }
  });

  it.each([
    ['(x + y) − y', (f, x, y) => [f('sub', f('add', x, y), y), x]],
    ['x·10 as shifts', (f, x, _, c) => [f('mul', x, c(10)), f('add', f('shl', x, c(3)), f('shl', x, c(1)))]],
    ['(x + 1)·y', (f, x, y, c) => [f('mul', f('add', x, c(1)), y), f('add', f('mul', y, x), y)]],
    ['x % 8', (f, x, _, c) => [f('urem', x, c(8)), f('and', x, c(7))]],
    ['~x + 1', (f, x, _, c) => [f('add', f('xor', x, c(0xffffffff)), c(1)), f('sub', c(0), x)]],
  ])('gives one term for %s', (_, build) => {
    const terms = new Terms();
    const [x, y] = ['x', 'y'].map((name) => terms.table.symbol(name, { greatest: 0xffffffffn }));
    const operate = (operator, a, b) => terms.compute(operator, [a, b], [32, 32], 32);
    const [a, b] = build(operate, x, y, (number) => terms.table.constant(BigInt(number)));
    expect(a.id).toBe(b.id);
  });
});

describe('terms as SMT-LIB', () => {
  it('have, for given symbols, the value of their expressions and no other', async () => {
    for (let seed = 0; seed < 20; seed++) {
      const { nodes, symbols, values } = sample(seed);
      const known = values();
      const script = new SmtScript(() => true);
      const equation = (term, value) => `(= ${script.fitted(term, 64)} (_ bv${value} 64))`;
      const given = symbols.map((symbol) => equation(symbol, known.get(symbol))).join(' ');
      const expected = `(and ${nodes.map((node) => equation(node.term, known.get(node))).join(' ')})`;
      const ask = (claim) => withSolver(() => satisfiable(`${script} (assert (and ${given} ${claim}))`, 10_000_000));
      expect([await ask(expected), await ask(`(not ${expected})`)], `seed ${seed}`).toEqual(['sat', 'unsat']);
    }
  });
});
