/**
 * Spares the heuristics nearly all pairs. A sample of each variable's values goes into an index, and one pass over the
 * values of each signal counts its hits, from which the intersection with every variable is estimated at once.
 */
import { obtain, range } from '../../support/collections.js';
import { lowBits, Profile } from './series.js';

export interface Values {
  readonly values: Int32Array;
  /** At most 32. */
  readonly width: number;
}

/** For the variables that are compared at one width: which of them have each value in their sample. */
interface Index {
  readonly profile: Profile;
  readonly owners: readonly (readonly number[])[];
  /** For each variable, the number of its values that one hit stands for. */
  readonly weights: Float64Array;
}

const SAMPLE_SIZE = 128;
const SHORTLIST_SIZE = 16;

/** For each variable, the positions of the signals that are worth scoring. */
export function shortlist(variables: readonly Values[], signals: readonly Values[]): number[][] {
  const distinct = variables.map(({ values, width }) => new Profile(values, width).distinct);
  const widths = [...new Set(variables.map(({ width }) => width))];
  const indexes = new Map<string, Index>();
  const best = variables.map((): { signal: number; estimate: number }[] => []);
  const hits = new Int32Array(variables.length);

  signals.forEach(({ values, width: signalWidth }, signal) => {
    for (const width of new Set(widths.map((own) => Math.min(own, signalWidth)))) {
      const takes = (variable: Values): boolean => Math.min(variable.width, signalWidth) === width;
      const { profile, owners, weights } = obtain(indexes, `${width} ${width === signalWidth}`, () =>
        indexOf(
          distinct.map((own, at) => (takes(variables[at]) ? own : new Int32Array())),
          width,
        ),
      );
      const own = new Profile(values, width);
      const hit: number[] = [];
      for (const value of own.distinct) {
        const number = profile.numberOf(value);
        if (number >= 0) for (const variable of owners[number]) if (hits[variable]++ === 0) hit.push(variable);
      }
      for (const variable of hit) {
        const common = Math.min(own.distinct.length, hits[variable] * weights[variable]);
        const lengths = variables[variable].values.length / values.length;
        const estimate =
          (common / (distinct[variable].length + own.distinct.length)) * Math.min(lengths, 1 / lengths) ** 0.25;
        hits[variable] = 0;
        const list = best[variable];
        if (estimate <= (list.at(SHORTLIST_SIZE - 1)?.estimate ?? 0)) continue;
        list.splice(list.findLastIndex((other) => other.estimate >= estimate) + 1, 0, { signal, estimate });
        list.splice(SHORTLIST_SIZE);
      }
    }
  });
  return best.map((list) => list.map(({ signal }) => signal));
}

function indexOf(distinct: readonly Int32Array[], width: number): Index {
  const samples = distinct.map((values) => new Set(sampleOf(values).map((value) => lowBits(value, width))));
  const profile = new Profile(Int32Array.from(samples.flatMap((sample) => [...sample])), width);
  const owners = range(profile.distinct.length).map((): number[] => []);
  samples.forEach((sample, variable) => sample.forEach((value) => owners[profile.numberOf(value)].push(variable)));
  const weights = Float64Array.from(samples, ({ size }, at) =>
    Math.min(distinct[at].length / Math.min(distinct[at].length, SAMPLE_SIZE), 2 ** width / size),
  );
  return { profile, owners, weights };
}

/** By the golden ratio, so that no stride of an unrolled loop is favoured; and denser at the start, for shorter waves. */
function sampleOf(values: Int32Array): number[] {
  if (values.length <= SAMPLE_SIZE) return [...values];
  return range(SAMPLE_SIZE).map((at) => values[Math.floor(((at * 0.618033988749895) % 1) ** 2 * values.length)]);
}
