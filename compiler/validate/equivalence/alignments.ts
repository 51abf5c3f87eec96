/**
 * Guesses, as hints, at which loops belong together and at where to cut them, since names say nothing here. Loops are
 * paired in order. A loop is cut at its top or just after one of its exit tests, which undoes any rotation.
 */
import { type Fsmd, transitionsOf } from '../../fsmd/fsmd.js';
import type { Hints } from '../../fsmd/hints.js';
import { isEvent } from '../../ir/instruction.js';
import { lookup } from '../../support/collections.js';
import { type Cycle, type Nest, nestOf } from '../execution/cycles.js';
import { type Variables, variablesOf } from '../execution/variables.js';
import { both, type Both } from '../relation/relation.js';

/** A loop with no partner must end within this many trips. */
const UNPAIRED_TRIPS = 16;
const MOST_CUTS = 3;

interface Loop {
  readonly top: string;
  /** The likeliest first. */
  readonly cuts: readonly string[];
  readonly inner: readonly Loop[];
}

/** The likeliest first; some come more than once. */
export function* alignmentsOf(machines: Both<Fsmd>): Generator<Hints> {
  const loops = both((side) => loopsOf(machines[side]));
  const all = (list: readonly Loop[]): Loop[] => list.flatMap((loop) => [loop, ...all(loop.inner)]);
  const variants: Hints[] = [];
  for (const pairs of pairings(loops.before, loops.after)) {
    const unpaired = (side: keyof typeof loops): Map<string, number> =>
      new Map(
        all(loops[side]).flatMap((loop) =>
          pairs.some((pair) => pair[side] === loop) ? [] : [[loop.top, UNPAIRED_TRIPS]],
        ),
      );
    const choices = pairs.map(({ before, after }) =>
      after.cuts
        .flatMap((fresh, i) =>
          before.cuts.map((old, j) => ({ cut: [fresh, old] as const, rank: i + j + 2 * Number(i !== j) })),
        )
        .sort((a, b) => a.rank - b.rank)
        .map(({ cut }) => cut),
    );
    const hints = (cuts: readonly (readonly [string, string])[]): Hints => ({
      heads: cuts.map(([head]) => head),
      cutPoints: new Map(cuts),
      unrolled: unpaired('before'),
      unrolledAfter: unpaired('after'),
    });
    const likeliest = choices.map(([first]) => first);
    yield hints(likeliest);
    variants.push(hints(choices.map((list) => list.at(1) ?? list[0])));
    for (const [position, list] of choices.entries())
      for (const cut of list.slice(1)) variants.push(hints(likeliest.with(position, cut)));
    yield variants[0];
  }
  yield* variants;
}

/** All loops in order; then with one copied, or two neighbours exchanged, as the arms of a branch may be; then with fewer paired. */
function* pairings(olds: readonly Loop[], news: readonly Loop[]): Generator<Both<Loop>[]> {
  const inOrder = (a: readonly Loop[], b: readonly Loop[]): Both<Loop>[] =>
    a
      .slice(0, b.length)
      .flatMap((before, position) => [{ before, after: b[position] }, ...inOrder(before.inner, b[position].inner)]);
  yield inOrder(olds, news);
  for (const [position, loop] of news.length > olds.length ? olds.entries() : [])
    yield inOrder(olds.toSpliced(position, 0, loop), news);
  for (let position = 1; position < news.length; position++)
    yield inOrder(olds, news.with(position - 1, news[position]).with(position, news[position - 1]));
  for (const loop of olds.length > news.length ? olds.slice(0, -1) : [])
    yield inOrder(
      olds.filter((other) => other !== loop),
      news,
    );
  for (const loop of news.length > olds.length ? news.slice(0, -1) : [])
    yield inOrder(
      olds,
      news.filter((other) => other !== loop),
    );
  const outermost = olds.slice(0, news.length).map((before, position) => ({ before, after: news[position] }));
  if (outermost.some(({ before, after }) => before.inner.length > 0 && after.inner.length > 0)) yield outermost;
  if (outermost.length > 0) yield [];
}

function loopsOf(machine: Fsmd): Loop[] {
  const variables = variablesOf(machine);
  const within = (nest: Nest): Loop[] =>
    [...new Set(nest.inner.values())].map((cycle) => ({
      top: cycle.head,
      cuts: cutsOf(cycle, variables),
      inner: within(cycle),
    }));
  return within(nestOf(variables, machine.states[0].name, ([head]) => ({ head, cut: true, trips: 1 })));
}

/**
 * First the state after the tests with which the loop starts, then its top, then the states after other tests, and one
 * further on, in case some of the next trip's work was moved to the end of this one.
 */
function cutsOf({ head, members, inner }: Cycle, variables: Variables): string[] {
  const targetsOf = (state: string): string[] =>
    transitionsOf(lookup(variables.states, state)).map(({ target }) => target);
  const isOnEveryTrip = (state: string): boolean => {
    const avoiding = new Set([head]);
    for (const member of avoiding) {
      for (const target of targetsOf(member)) {
        if (target === head) return false;
        if (target !== state && members.has(target)) avoiding.add(target);
      }
    }
    return true;
  };
  const afterTests = [...members]
    .filter((member) => !inner.has(member) && targetsOf(member).some((target) => !members.has(target)))
    .flatMap(targetsOf)
    .filter((state) => members.has(state) && state !== head && !inner.has(state))
    .slice(0, 4 * MOST_CUTS)
    .filter(isOnEveryTrip);
  const isMereTest = (state: string): boolean =>
    targetsOf(state).some((target) => !members.has(target)) &&
    !lookup(variables.states, state).actions.some((action) => action.kind === 'write' || isEvent(action));
  const work = afterTests.find((state) => !isMereTest(state)) ?? afterTests.at(-1) ?? head;
  const further = targetsOf(work).filter((state) => members.has(state) && !inner.has(state) && isOnEveryTrip(state));
  return [...new Set([work, head, ...afterTests, ...further])].slice(0, MOST_CUTS);
}
