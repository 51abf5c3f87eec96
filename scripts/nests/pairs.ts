/** Random loop nests, each with a copy that has been through one to three transformations. */
import { Random } from '../../compiler/support/random.js';
import { generateNests } from './generate.js';
import { printNests } from './print.js';
import * as reorder from './reorder.js';
import * as rewrite from './rewrite.js';
import type { Nests } from './syntax.js';

export interface Pair {
  readonly before: string;
  readonly after: string;
  readonly globals: readonly string[];
  readonly transformations: readonly string[];
}

/** With a weight, which is higher for those that few programs admit. */
const TRANSFORMATIONS: Record<string, readonly [reorder.Transformation, number]> = {
  fusion: [reorder.fusion, 6],
  fission: [reorder.fission, 3],
  interchange: [reorder.interchange, 4],
  reversal: [reorder.reversal, 2],
  skewing: [reorder.skewing, 3],
  tiling: [reorder.tiling, 2],
  unrolling: [reorder.unrolling, 2],
  peeling: [reorder.peeling, 2],
  'removal of temporaries': [rewrite.removalOfTemporaries, 6],
  commutation: [rewrite.commutation, 1],
  reassociation: [rewrite.reassociation, 2],
  distribution: [rewrite.distribution, 4],
};
const SLIPS = { 'slip in a bound': rewrite.slipInABound, 'slip in a subscript': rewrite.slipInASubscript };
const SHARE_WITH_A_SLIP = 0.2;
/** A plain copy that has been unrolled admits nothing more. */
const MOST_DRAWS = 1000;

/** The pair follows from its number alone. */
export function pairNumbered(number: number): Pair {
  const random = new Random(number);
  const before = generateNests(random);
  const weighted = Object.entries(TRANSFORMATIONS).flatMap(([name, [transformation, weight]]) =>
    Array.from({ length: weight }, () => [name, transformation] as const),
  );
  const [count, slips] = [1 + random.below(3), random.chance(SHARE_WITH_A_SLIP)];
  const transformations: string[] = [];
  let after = before;
  for (let draws = 0; transformations.length < count && draws < MOST_DRAWS; draws++) {
    const isLast = transformations.length === count - 1;
    const [name, transformation] = random.pick(slips && isLast ? Object.entries(SLIPS) : weighted);
    // Through JSON, so that no two places share a part that a transformation changes.
    after = JSON.parse(JSON.stringify(after)) as Nests;
    const ways = transformation(after, random);
    if (ways.length === 0) continue;
    random.pick(ways)();
    transformations.push(name);
  }
  const globals = before.variables.filter(({ storage }) => storage === 'global').map(({ name }) => name);
  const texts = { before: printNests(before), after: printNests(after) };
  return texts.before === texts.after ? pairNumbered(random.word()) : { ...texts, globals, transformations };
}
