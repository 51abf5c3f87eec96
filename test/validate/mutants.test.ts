import { expect, test } from 'vitest';
import {
  changesBehaviour,
  drawMutant,
  isWronglyProved,
  judgeMutant,
  type Result,
} from '../../scripts/mutation/campaign.js';
import { stepsOf } from '../../scripts/mutation/steps.js';

const MUTANTS_EACH = 20;

test.each([
  ['examples/kernels/gcd.c', 'main'],
  ['examples/kernels/histogram.c', 'main'],
  ['test/programs/storage/banks.c', 'f'],
  ['test/programs/c-cases/aliasing-and-store-order.c', 'main'],
  ['test/programs/equivalence/motion-eq-reorder-disjoint-stores/before.c', 'f'],
])('no mutant of %s that changes its behaviour is proved', async (file, top) => {
  const steps = await stepsOf(file, top, '2');
  const results: Result[] = [];
  for (let seed = 0; seed < MUTANTS_EACH; seed++) {
    const { step, mutant } = drawMutant(steps, seed);
    results.push(await judgeMutant(step, mutant, false));
  }
  expect(results.filter(isWronglyProved)).toEqual([]);
  const changing = results.filter(changesBehaviour);
  expect(changing.length).toBeGreaterThan(MUTANTS_EACH / 5);
  expect(changing.filter(({ behaviour }) => behaviour === 'refuted').length).toBeGreaterThanOrEqual(
    0.9 * changing.length,
  );
});

test.each([
  ['remove-implied', 'examples/quotient/implied-stores.c'],
  ['merge-states', 'examples/quotient/twin-channels.c'],
  ['fuse-loops', 'examples/loop-order/fusion.c', 'main'],
  ['interchange-loops', 'examples/loop-order/interchange.c', 'main'],
])('no mutant of the output of %s that changes its behaviour is proved', async (pass, file, top = 'f') => {
  const steps = (await stepsOf(file, top, '2')).filter(({ stage }) => stage === pass);
  const results: Result[] = [];
  for (let seed = 0; seed < 8; seed++) {
    const { step, mutant } = drawMutant(steps, seed);
    results.push(await judgeMutant(step, mutant, false));
  }
  expect(results.filter(isWronglyProved)).toEqual([]);
  expect(results.some(changesBehaviour)).toBe(true);
});

test('the campaign would notice a prover that believed everything', async () => {
  const steps = await stepsOf('examples/kernels/gcd.c', 'main', '2');
  const results: Result[] = [];
  for (let seed = 0; seed < 5; seed++) {
    const { step, mutant } = drawMutant(steps, seed);
    results.push(await judgeMutant(step, { ...mutant, prove: () => ({ verdict: 'proved' }) }, false));
  }
  expect(results.some(isWronglyProved)).toBe(true);
});
