/**
 * Values alone cannot tell two counters apart, nor find a variable in a register that others use too. Time can, though
 * the C has none: a large value is unlikely to come by chance, so its first appearance is the same moment in both runs.
 * Such anchors, as far as they agree on an order, bound when each assignment of the C happens in the waves.
 */
import { Profile, type Timed } from './series.js';

/** Smaller values are those of flags and short loops, which come everywhere. */
const LEAST_RARE_VALUE = 2 ** 8;
/** The variables with more than a few values share so many anchors among them. */
const MOST_ANCHORS = 2 ** 16;
const FEW_VALUES = 64;
/** A pipeline does things somewhat out of order, so a bound is taken some moments further out. */
const SLACK_MOMENTS = 8;

/** The starts and ends, in turn, of some periods of the waves. */
export type Periods = readonly number[];

export class Timing {
  /** Both rise. */
  private readonly inC: number[];
  private readonly inWaves: number[];

  constructor(variables: readonly Timed[], signals: readonly Timed[]) {
    const rare: number[] = [];
    const share = MOST_ANCHORS / variables.filter(({ values }) => values.length > FEW_VALUES).length;
    for (const { values } of variables) {
      const stride = Math.ceil(values.length / share) || 1;
      for (let at = 0; at < values.length; at += stride)
        if (Math.abs(values[at]) >= LEAST_RARE_VALUE) rare.push(values[at]);
    }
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
export function valuesDuring({ values, times }: Timed, periods: Periods): Int32Array {
  const kept = new Int32Array(values.length);
  let length = 0;
  for (let at = 0, period = 0; at < values.length; at++) {
    while (period < periods.length && periods[period + 1] < times[at]) period += 2;
    if (period === periods.length) break;
    if (at + 1 === values.length || times[at + 1] >= periods[period]) kept[length++] = values[at];
  }
  return length === values.length ? values : kept.subarray(0, length);
}

/** The positions of the first `most` changes within the periods. */
export function changesDuring({ times }: Timed, periods: Periods, most: number): number[] {
  const changes: number[] = [];
  for (let period = 0; period < periods.length && changes.length < most; period += 2) {
    const isWithin = (at: number): boolean => at < times.length && times[at] <= periods[period + 1];
    for (let at = firstFrom(times, periods[period], 0); isWithin(at) && changes.length < most; at++) changes.push(at);
  }
  return changes;
}

export function valueBefore({ values, times }: Timed, time: number): number | undefined {
  return values[firstFrom(times, time, 0) - 1];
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
