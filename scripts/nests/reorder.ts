/** Transformations of loops. None looks at dependences: each does the same trips, in an order that may be wrong. */
import { isDeepStrictEqual } from 'node:util';
import { range } from '../../compiler/support/collections.js';
import type { Random } from '../../compiler/support/random.js';
import {
  binary,
  distance,
  type Linear,
  linear,
  type Loop,
  loopsIn,
  type Nests,
  type Statement,
  Substitution,
  sum,
  times,
} from './syntax.js';

/** Lists the ways in which it can change a program, in place. */
export type Transformation = (nests: Nests, random: Random) => (() => void)[];

/** Loops whose bounds differ by constants are fused over both ranges, with a test around each body. */
export const fusion: Transformation = ({ body }) =>
  loopsIn(body).flatMap(({ statement: first, list, position }) => {
    const second = list.at(position + 1);
    if (second?.kind !== 'loop' || second.remainder || first.step !== second.step) return [];
    if (first.counter !== second.counter) return [];
    const [lowers, uppers] = (['lowers', 'uppers'] as const).map((end) => {
      if (isDeepStrictEqual(first[end], second[end])) return first[end];
      const gap = distance(first[end][0], second[end][0]);
      if (gap === undefined || first.step > 1 || first[end].length + second[end].length > 2) return undefined;
      return (gap < 0 === (end === 'lowers') ? first : second)[end];
    });
    if (!lowers || !uppers) return [];
    const within = (loop: Loop): Statement[] => {
      const started = isDeepStrictEqual(loop.lowers, lowers)
        ? loop.body
        : ifLess(sum(loop.lowers[0], -1), sum(loop.counter), loop.body);
      return isDeepStrictEqual(loop.uppers, uppers) ? started : ifLess(sum(loop.counter), loop.uppers[0], started);
    };
    return () => list.splice(position, 2, { ...first, lowers, uppers, body: [first, second].flatMap(within) });
  });

export const fission: Transformation = ({ body }) =>
  loopsIn(body).flatMap(({ statement: loop, list, position }) =>
    range(loop.body.length - 1).map(
      (last) => () => list.splice(position + 1, 0, { ...structuredClone(loop), body: loop.body.splice(last + 1) }),
    ),
  );

export const interchange: Transformation = ({ body }) =>
  perfectPairsIn(body).flatMap(({ outer, inner, replace }) => {
    const swapped = interchanged(outer, inner);
    return swapped ? () => replace(swapped) : [];
  });

export const reversal: Transformation = ({ body }) =>
  loopsIn(body).flatMap(({ statement: loop }) => (loop.step > 1 ? [] : () => (loop.step = -loop.step)));

/** Half of the skewed nests are then run by diagonals. */
export const skewing: Transformation = ({ body }, random) =>
  perfectPairsIn(body).map(({ outer, inner, replace }) => () => {
    const shift = times(outer.counter, random.pick([1, 1, 1, 2, -1]));
    inner.lowers = inner.lowers.map((bound) => sum(bound, shift));
    inner.uppers = inner.uppers.map((bound) => sum(bound, shift));
    inner.body = at(inner, sum(inner.counter, times(shift, -1)));
    if (random.chance(0.5)) replace(interchanged(outer, inner) ?? outer);
  });

export const tiling: Transformation = ({ body }, random) => {
  const canTile = ({ step, counter }: Loop): boolean =>
    step === 1 && !loopsIn(body).some(({ statement }) => statement.counter === counter + counter);
  const size = (): number => random.pick([2, 3, 4, 7, 8, 16]);
  const strips = loopsIn(body).flatMap(({ statement: loop, list, position }) =>
    canTile(loop)
      ? () => {
          list[position] = stripsOf(loop, size());
          loop.lowers = loop.lowers.slice(-1);
        }
      : [],
  );
  const tiles = perfectPairsIn(body)
    .filter(({ outer, inner }) => canTile(outer) && canTile(inner))
    .map(({ outer, inner, replace }) => () => {
      // The tiles of a triangle are those of the square around it.
      const around = boundsOverAll(outer, inner);
      const [rows, columns] = [stripsOf(outer, size()), stripsOf(inner, size())];
      if (!mentions(columns, outer.counter)) inner.lowers = [sum(columns.counter)];
      outer.lowers = [sum(rows.counter)];
      replace({ ...rows, body: [{ ...columns, ...around, body: [outer] }] });
    });
  return tiles.length > 0 && random.chance(0.7) ? tiles : strips;
};

export const unrolling: Transformation = ({ body }, random) =>
  loopsIn(body)
    .filter(({ statement }) => statement.step === 1)
    .map(({ statement: loop }) => () => {
      const factor = 2 + random.below(3);
      loop.remainder = { uppers: loop.uppers, body: loop.body };
      loop.body = range(factor).flatMap((copy) => at(loop, sum(loop.counter, copy)));
      loop.uppers = loop.uppers.map((bound) => sum(bound, 1 - factor));
      loop.step = factor;
    });

export const peeling: Transformation = ({ body }, random) =>
  loopsIn(body)
    .filter(({ statement: { step, lowers, uppers } }) => step === 1 && lowers.length + uppers.length === 2)
    .map(({ statement: loop, list, position }) => () => {
      const [[lower], [upper], isFirst] = [loop.lowers, loop.uppers, random.chance(0.5)];
      list.splice(position + Number(!isFirst), 0, ...ifLess(lower, upper, at(loop, isFirst ? lower : sum(upper, -1))));
      if (isFirst) loop.lowers = [sum(lower, 1)];
      else loop.uppers = [sum(upper, -1)];
    });

function perfectPairsIn(body: Statement[]): { outer: Loop; inner: Loop; replace: (loop: Loop) => void }[] {
  return loopsIn(body).flatMap(({ statement: outer, list, position }) => {
    const [inner, ...others] = outer.body;
    if (inner?.kind !== 'loop' || inner.remainder || others.length > 0) return [];
    return { outer, inner, replace: (loop: Loop) => (list[position] = loop) };
  });
}

/** By Fourier–Motzkin elimination, where that needs no division. */
function interchanged(outer: Loop, inner: Loop): Loop | undefined {
  const { counter } = outer;
  if (!mentions(inner, counter)) return { ...inner, body: [{ ...outer, body: inner.body }] };
  const constraints = [...constraintsOf(outer), ...constraintsOf(inner)].filter((one) => counter in one);
  if (outer.step > 1 || inner.step > 1 || constraints.some((one) => Math.abs(one[counter]) > 1)) return undefined;
  return {
    ...inner,
    ...boundsOverAll(outer, inner),
    body: [{ ...outer, ...boundsIn(constraints, counter), body: inner.body }],
  };
}

/** Bounds of the inner counter that hold in every trip of the outer loop. */
function boundsOverAll(outer: Loop, inner: Loop): Pick<Loop, 'lowers' | 'uppers'> {
  const { counter } = outer;
  const projected = constraintsOf(inner).flatMap((constraint) => {
    const factor = constraint[counter];
    if (!factor) return [constraint];
    const opposite = constraintsOf(outer).filter((other) => other[counter] * factor < 0);
    return opposite.map((other) => sum(constraint, times(other, Math.abs(factor))));
  });
  return boundsIn(projected, inner.counter);
}

/** Each is zero or more in every trip. */
function constraintsOf({ counter, lowers, uppers }: Loop): Linear[] {
  return [
    ...lowers.map((lower) => sum(counter, times(lower, -1))),
    ...uppers.map((upper) => sum(upper, times(counter, -1), -1)),
  ];
}

function boundsIn(constraints: readonly Linear[], counter: string): Pick<Loop, 'lowers' | 'uppers'> {
  return {
    lowers: constraints.filter((one) => one[counter] === 1).map((one) => sum(counter, times(one, -1))),
    uppers: constraints.filter((one) => one[counter] === -1).map((one) => sum(one, counter, 1)),
  };
}

/** Confines a loop to one strip, and gives the loop over the strips. */
function stripsOf(loop: Loop, size: number): Loop {
  const strips = { ...loop, counter: loop.counter + loop.counter, step: size, body: [loop] };
  loop.lowers = [...loop.lowers, sum(strips.counter)];
  loop.uppers = [...loop.uppers, sum(strips.counter, size)];
  return strips;
}

function mentions({ lowers, uppers }: Loop, counter: string): boolean {
  return [...lowers, ...uppers].some((bound) => counter in bound);
}

function at({ counter, body }: Loop, value: Linear): Statement[] {
  return new Substitution({ [counter]: value }).body(body);
}

function ifLess(a: Linear, b: Linear, body: Statement[]): Statement[] {
  return [{ kind: 'if', test: binary(linear(a), '<', linear(b)), body }];
}
