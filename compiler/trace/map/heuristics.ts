/**
 * How alike the values of a variable and of a signal are, by the four heuristics of Flenker and Fey (2016). Each gives
 * 0 to 1. The paper divides by the worst score among all pairs; here it is the worst that this pair could have, so that
 * a score does not depend on what else is in the waves.
 */
import type { Profile } from './series.js';

export interface Scores {
  /** Few values are taken by only one of the two. */
  readonly symmetricDifference: number;
  /** The signal takes the variable's values. */
  readonly intersection: number;
  /** It takes each about as often. */
  readonly count: number;
  /** It takes them in the same order. */
  readonly sequence: number;
}

export function score(variable: Profile, signal: Profile): Scores {
  // From the signal's numbers for its values to the variable's.
  const translation = new Int32Array(signal.distinct.length);
  let [commonValues, commonOccurrences] = [0, 0];
  for (let own = 0; own < translation.length; own++) {
    const number = (translation[own] = variable.numberOf(signal.distinct[own]));
    if (number < 0) continue;
    commonValues++;
    commonOccurrences += Math.min(variable.counts[number], signal.counts[own]);
  }
  const translated = new Int32Array(signal.sequence.length);
  for (let at = 0; at < translated.length; at++) translated[at] = translation[signal.sequence[at]];
  const lengths = variable.sequence.length + translated.length;
  const matches = matchesInOrder(variable.sequence, translated, variable.distinct.length);
  return {
    symmetricDifference: (2 * commonValues) / (variable.distinct.length + signal.distinct.length),
    intersection: commonValues / variable.distinct.length,
    count: (2 * commonOccurrences) / lengths,
    sequence: (2 * matches) / lengths,
  };
}

/**
 * Walks both sequences. Where they differ, it skips a value of the one that gets sooner to the other's value; each skip
 * is a penalty. Values are numbers below `size`, or -1 for one that `a` lacks.
 */
function matchesInOrder(a: Int32Array, b: Int32Array, size: number): number {
  const [[firstInA, nextInA], [firstInB, nextInB]] = [a, b].map((sequence) => occurrences(sequence, size));
  let matches = 0;
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    if (b[j] < 0) {
      j++;
      continue;
    }
    const waitInA = firstInA[b[j]] - i;
    const waitInB = firstInB[a[i]] - j;
    if (waitInA === 0) matches++;
    const isHopeless = firstInA[b[j]] === NEVER;
    if (waitInA === 0 || (!isHopeless && waitInA <= waitInB)) firstInA[a[i]] = nextInA[i++];
    if (waitInA === 0 || isHopeless || waitInA > waitInB) firstInB[b[j]] = nextInB[j++];
  }
  return matches;
}

const NEVER = 2 ** 29;

/** Where each value first comes, and for each position where its value comes next. */
function occurrences(sequence: Int32Array, size: number): [Int32Array, Int32Array] {
  const [first, next] = [new Int32Array(size).fill(NEVER), new Int32Array(sequence.length)];
  for (let at = sequence.length - 1; at >= 0; at--) {
    if (sequence[at] < 0) continue;
    next[at] = first[sequence[at]];
    first[sequence[at]] = at;
  }
  return [first, next];
}
