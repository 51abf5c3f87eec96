import { expect, it } from 'vitest';
import { range } from '../../compiler/support/collections.js';
import { differInExecution } from '../../scripts/nests/judge.js';
import { pairNumbered } from '../../scripts/nests/pairs.js';
import { isWrong, type Result, tryPair } from '../../scripts/nests/trial.js';

it('proves the legal ones among some random pairs of loop nests, and no other', async () => {
  const results: Result[] = [];
  for (const offset of range(24)) results.push(await tryPair(pairNumbered(521 + offset), false));
  expect(results.filter(isWrong)).toEqual([]);
  const legal = results.filter(({ isLegal }) => isLegal);
  expect(results.length - legal.length).toBeGreaterThan(2);
  expect(legal.filter(({ isProved }) => isProved).length).toBeGreaterThan(0.8 * legal.length);
}, 120_000);

it('has a judge that sees a difference in one word of the longest run', () => {
  const pair = pairNumbered(2);
  expect(differInExecution({ ...pair, after: pair.before })).toBe(false);
  expect(differInExecution({ ...pair, after: pair.before.replace('int k) {', 'int k) { x[7] += n == 100;') })).toBe(
    true,
  );
});
