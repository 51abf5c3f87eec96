/**
 * Values alone cannot tell two counters apart, nor find a variable in a register that others use too. Time can, though
 * the C has none: a large value is unlikely to come by chance, so its first appearance is the same moment in both runs.
 * Such anchors, as far as they agree on an order, bound when each assignment of the C happens in the waves.
 */
import { Profile, type Timed } from './series.js';

/** Smaller values are those of flags and short loops, which come everywhere. */
const LEAST_RARE_VALUE = 2 ** 8;
const MOST_ANCHORS_EACH = 4096;
/** A pipeline does things somewhat out of order, so a bound is taken some moments further out. */
const SLACK_MOMENTS = 8;

/** The starts and ends, in turn, of some periods of the waves. */
export type Periods = readonly number[];

export class Timing {
  /** Both rise. */
  private readonly inC: number[];
  private readonly inWaves: number[];

  constructor(variables: readonly Timed[], signals: readonly Timed[]) {
    const rare = variables.flatMap(({ values }) => {
      const stride = Math.ceil(values.length / MOST_ANCHORS_EACH);
      return [...values.filter((value, at) => at % stride === 0 && Math.abs(value) >= LEAST_RARE_VALUE)];
    });
    const profile = new Profile(Int32Array.from(rare), 32);
    const [inC, inWaves] = [variables, signals].map((all) => firstAppearances(profile, all));
    const anchors = [...inC.keys()].filter((number) => inWaves[number] < Infinity).sort((a, b) => inC[a] - inC[b]);
    const chain = longestRisingChain(anchors.map((number) => inWaves[number])).map((position) => anchors[position]);
    // So long a chain turns up among any numbers at all.
    const trusted = chain.length > 3 * Math.sqrt(anchors.length) ? chain : [];
    this.inC = trusted.map((number) => inC[number]);
    this.inWaves = trusted.map((number) => inWaves[number]);
  }

  /** Those in which the C's assignments at `times` may happen. */
  periodsOf(times: Timed['times']): Periods {
    const { inC, inWaves } = this;
    const periods: number[] = [];
    let next = 0;
    for (const time of times) {
      next = firstFrom(inC, time, next);
      const start = (inWaves[next - 1] ?? -Infinity) - SLACK_MOMENTS;
      const end = (inWaves[next] ?? Infinity) + SLACK_MOMENTS;
      if (periods.length > 0 && start <= periods[periods.length - 1]) periods[periods.length - 1] = end;
      else periods.push(start, end);
    }
    return periods;
  }
}

/** The values that a signal has at some time in the periods; the very same array if that is all of them. */
export function valuesDuring(signal: Timed, periods: Periods): Int32Array {
  const runs = runsDuring(signal, periods, 1);
  const length = runs.reduce((sum, [from, to]) => sum + to - from, 0);
  if (length === signal.values.length) return signal.values;
  const kept = new Int32Array(length);
  let filled = 0;
  for (const [from, to] of runs) for (let at = from; at < to; at++) kept[filled++] = signal.values[at];
  return kept;
}

/** The positions of the first `most` changes within the periods. */
export function changesDuring(signal: Timed, periods: Periods, most: number): number[] {
  const changes: number[] = [];
  for (const [from, to] of runsDuring(signal, periods, 0))
    for (let at = from; at < to && changes.length < most; at++) changes.push(at);
  return changes;
}

export function valueBefore({ values, times }: Timed, time: number): number | undefined {
  return values[firstFrom(times, time, 0) - 1];
}

/** For each period, where its changes begin and end, with `earlier` of those before it. */
function runsDuring({ times }: Timed, periods: Periods, earlier: number): [number, number][] {
  const runs: [number, number][] = [];
  for (let period = 0, to = 0; period < periods.length; period += 2) {
    const from = Math.max(to, firstFrom(times, periods[period], to) - earlier);
    to = firstFrom(times, periods[period + 1] + 1, from);
    if (to > from) runs.push([from, to]);
  }
  return runs;
}

function firstAppearances(profile: Profile, all: readonly Timed[]): Float64Array {
  const first = new Float64Array(profile.distinct.length).fill(Infinity);
  for (const { values, times } of all) {
    for (let at = 0; at < values.length; at++) {
      const number = Math.abs(values[at]) < LEAST_RARE_VALUE ? -1 : profile.numberOf(values[at]);
      if (number >= 0 && times[at] < first[number]) first[number] = times[at];
    }
  }
  return first;
}

/** The first position, from `low` on, at which a rising list reaches `least`. */
function firstFrom(list: ArrayLike<number>, least: number, low: number): number {
  for (let high = list.length; low < high;) {
    const middle = (low + high) >> 1;
    if (list[middle] < least) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The positions of a longest subsequence that rises strictly, by patience sorting. */
function longestRisingChain(numbers: readonly number[]): number[] {
  const [tops, topPositions]: number[][] = [[], []];
  const previous = numbers.map((number, position) => {
    const pile = firstFrom(tops, number, 0);
    [tops[pile], topPositions[pile]] = [number, position];
    return pile > 0 ? topPositions[pile - 1] : -1;
  });
  const chain: number[] = [];
  for (let position = topPositions.at(-1) ?? -1; position >= 0; position = previous[position]) chain.push(position);
  return chain.reverse();
}
