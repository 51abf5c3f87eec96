/**
 * Reads two sides in step and hands each access to the matcher of its variable. The side with fewer accesses waiting
 * is read next, so memory goes to the distance between the runs, not to their length.
 */
import { ByWord } from './by-word.js';
import { type Entry, Feed } from './feed.js';
import { InOrder } from './in-order.js';
import type { Pair } from './pairs.js';
import type { Side } from './side.js';
import { type Matcher, Tally, type Waiting } from './tally.js';

/** `order` is access by access; `word` is for optimised hardware; under `nothing` no access is wrong. */
export type Method = 'order' | 'word' | 'nothing';

interface Compared {
  readonly method: Method;
  readonly reads: Tally;
  readonly writes: Tally;
}

export interface Comparison {
  /** For each pair. */
  readonly results: readonly Compared[];
  /** For each side, its part in the first difference; empty if there is none. */
  readonly first: readonly (Entry | undefined)[];
  /** Whether every difference might come of no more than giving up on partners that were too far away. */
  readonly isDoubtful: boolean;
}

export const MOST_WAITING = 100_000;
/** Two unmatched accesses further apart than so many writes are not taken for one another's counterpart. */
const MOST_DISTANCE = 64;

export function compareSides(sides: readonly Side[], pairs: readonly Pair[], window: number): Comparison {
  const waiting: Waiting = [0, 0];
  const results = pairs.map((pair) => ({ method: methodOf(pair), reads: new Tally(), writes: new Tally() }));
  const matchers = pairs.map((pair, at) => matchersOf(pair, results[at], waiting, window));
  const tallies = results.flatMap(({ reads, writes }) => [reads, writes]);
  const distinct = new Set(matchers.flat());
  const settle = (callHasEnded: boolean): void => distinct.forEach((matcher) => matcher.settle(callHasEnded));
  const feeds = sides.map((side, position) => new Feed(side, position, pairs));
  const knowCalls = sides.every(({ kind }) => kind === 'trace');
  const mostWaiting = MOST_WAITING + 4 * window;

  let isDoubtful: boolean | undefined;
  const stops: ('done' | 'end' | undefined)[] = [undefined, undefined];
  for (let side = 1; stops[0] !== 'end' || stops[1] !== 'end';) {
    if (stops[0] || stops[1]) side = stops[0] ? 1 : 0;
    else side = waiting[0] === waiting[1] ? 1 - side : Number(waiting[1] < waiting[0]);
    const entry = feeds[side].next();
    if (typeof entry !== 'string') {
      const { reads, writes } = results[entry.pair];
      (entry.access.writes ? writes : reads).totals[side]++;
      matchers[entry.pair][entry.access.writes ? 1 : 0]?.add(side, entry);
      if (waiting[0] + waiting[1] <= mostWaiting) continue;
      const hadDiffered = tallies.some(({ unmatched }) => unmatched > 0);
      settle(false);
      // Once the other side has ended its call, no partner can come, and nothing is given up too soon.
      if (!stops[1 - side]) isDoubtful ??= !hadDiffered && results.every((result) => !hasSurelyDiffered(result));
    } else if (entry === 'end' || knowCalls) {
      stops[side] = entry;
      if (!stops[1 - side]) continue;
      settle(true);
      stops.forEach((stop, at) => (stops[at] = stop === 'end' ? stop : undefined));
    }
  }
  const first = firstDifference(tallies);
  return { results, first, isDoubtful: first.length > 0 && isDoubtful === true };
}

/** Of two accesses in the same position, at least one is wrong, whatever may follow. */
function hasSurelyDiffered({ method, reads, writes }: Compared): boolean {
  return method === 'order' && reads.differing + writes.differing > 0;
}

function methodOf({ taps }: Pair): Method {
  const promises = taps.map(({ variable }) => variable.keeps ?? 'all');
  return promises.includes('nothing') ? 'nothing' : promises.every((keeps) => keeps === 'all') ? 'order' : 'word';
}

/** That of the reads, and that of the writes. */
function matchersOf(
  { taps, startsEarly }: Pair,
  { method, reads, writes }: Compared,
  waiting: Waiting,
  window: number,
): Matcher[] {
  if (method === 'nothing') return [];
  if (method === 'order')
    return [new InOrder(reads, waiting, window), new InOrder(writes, waiting, window, startsEarly)];
  const mayOmit = taps.map(({ variable }) => variable.keeps === 'some-writes');
  const automatic = taps.some(({ variable }) => variable.automatic);
  const both = new ByWord(reads, writes, waiting, { mayOmit, automatic, startsEarly });
  return [both, both];
}

function firstDifference(tallies: readonly Tally[]): (Entry | undefined)[] {
  const progressOf = ({ first }: Tally): number => Math.min(...first.map((entry) => entry?.progress ?? Infinity));
  const earlier = (x: Tally, y: Tally): number => {
    const side = x.first[0] && y.first[0] ? 0 : 1;
    return progressOf(x) - progressOf(y) || (x.first[side]?.sequence ?? -1) - (y.first[side]?.sequence ?? -1);
  };
  const tally = tallies
    .filter(({ unmatched }) => unmatched > 0)
    .sort(earlier)
    .at(0);
  if (!tally) return [];
  const [a, b] = tally.first;
  if (!a || !b || (a.call === b.call && Math.abs(a.progress - b.progress) <= MOST_DISTANCE)) return [a, b];
  return a.progress < b.progress ? [a, undefined] : [undefined, b];
}
