import { describe, expect, test } from 'vitest';
import { Random } from '../../compiler/support/random.js';
import { Affine, contains } from '../../compiler/validate/polyhedra/affine.js';
import { cases } from '../../compiler/validate/polyhedra/cases.js';
import { Maximum } from '../../compiler/validate/polyhedra/maximum.js';
import { Space } from '../../compiler/validate/polyhedra/space.js';
import { OutOfBudget } from '../../compiler/validate/unproved.js';

const [p, x, y] = ['p', 'x', 'y'].map((key) => ({ kind: 'variable', key }) as const);
const SIDE = [-4n, -3n, -2n, -1n, 0n, 1n, 2n, 3n, 4n];
const sideOf = (variable) => [Affine.of(variable).plus(4n), Affine.of(4n).minus(Affine.of(variable))];
const BOX = [p, x, y].flatMap(sideOf);
/** In lexicographic order. */
const POINTS = SIDE.flatMap((p) => SIDE.flatMap((x) => SIDE.map((y) => new Map(Object.entries({ p, x, y })))));

function randomRegion(random: Random) {
  const number = (most) => BigInt(random.below(2 * most + 1) - most);
  const sum = () => [p, x, y].reduce((total, v) => total.plus(Affine.of(v), number(4)), Affine.of(number(9)));
  const constraint = () =>
    random.chance(0.3) ? sum().plus(sum().over(BigInt(2 + random.below(4))), number(3)) : sum();
  const constraints = Array.from({ length: 1 + random.below(3) }, constraint);
  return [...BOX, ...constraints.flatMap((one) => (random.chance(0.25) ? [one, one.times(-1n)] : [one]))];
}

/** For each point of the box, in how many of the regions it lies. */
const cover = (regions) => POINTS.map((point) => regions.filter((region) => contains(region, point)).length).join('');
const trials = (count) => Array.from({ length: count }, (_, seed) => [new Random(seed + 1), new Space(1e6)] as const);

describe('integer sets, against the enumeration of a box', () => {
  test('a point is found just where there is one', () => {
    const outcomes = trials(300).map(([random, space]) => {
      const region = randomRegion(random);
      const point = space.pointIn(region);
      expect(point ? contains(region, point) : !POINTS.some((other) => contains(region, other))).toBe(true);
      return point !== undefined;
    });
    expect(new Set(outcomes).size).toBe(2);
  });

  test('a difference is exact and disjoint, and stays so when it is coalesced', () => {
    for (const [random, space] of trials(60)) {
      const [whole, hole] = [randomRegion(random), randomRegion(random)];
      const expected = POINTS.map((point) => Number(contains(whole, point) && !contains(hole, point))).join('');
      const parts = space.subtract(whole, [hole]);
      expect(cover(parts)).toBe(expected);
      expect(cover(space.coalesce(parts))).toBe(expected);
    }
  });

  test('the greatest point is right for every value of the parameter', () => {
    let givenUp = 0;
    for (const [random, space] of trials(120)) {
      const region = randomRegion(random);
      let pieces;
      try {
        const maximum = new Maximum(space, region, [x, y], sideOf(p));
        pieces = cases(space, sideOf(p), (inCase) => maximum.in(inCase));
      } catch (error) {
        expect(error).toBeInstanceOf(OutOfBudget);
        givenUp++;
        continue;
      }
      for (const value of SIDE) {
        const at = new Map([['p', value]]);
        const last = POINTS.findLast((point) => point.get('p') === value && contains(region, point));
        const found = pieces.filter(({ where }) => contains(where, at)).map(({ value }) => value?.map((v) => v.at(at)));
        expect(found).toEqual([last && [last.get('x'), last.get('y')]]);
      }
    }
    expect(givenUp).toBeLessThan(6);
  });
});
