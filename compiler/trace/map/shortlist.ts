/**
 * Spares the heuristics nearly all pairs. A sample of each variable's values goes into an index, and one pass over the
 * values of each signal counts its hits, from which the intersection with every variable is estimated at once.
 */
import { obtain, range } from '../../support/collections.js';
import type { Form } from './forms.js';
import { lowBits, Profile, trustAt } from './series.js';
import type { Waveform } from './signal-values.js';

interface Values {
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

interface Estimate {
  readonly signal: Waveform;
  readonly estimate: number;
}

const SAMPLE_SIZE = 128;
const LIST_SIZE = 24;
const LEAST_SHARE_OF_BEST = 0.1;
/** An element of a large array is looked for only in a register of its own, whose likeness would be 1/2. */
const LEAST_LIKENESS_OF_MINOR = 0.2;

/** For each form of a variable, the signals that are worth scoring. */
export function shortlist(
  forms: readonly { form: Form; profile: Profile }[],
  signals: readonly Waveform[],
): Waveform[][] {
  const variables = forms.map(({ form }) => form);
  const distinct = forms.map(({ profile }) => profile.distinct);
  const widths = [...new Set(variables.map(({ width }) => width))];
  const indexes = new Map<string, Index>();
  // The signals that are most like a variable, and those that have most of it, as a register that it shares does.
  const [alike, containing] = range(2).map(() => variables.map((): Estimate[] => []));
  const hits = new Int32Array(variables.length);

  for (const signal of signals) {
    const { values, width: signalWidth } = signal;
    for (const width of new Set(widths.map((own) => Math.min(own, signalWidth)))) {
      const { profile, owners, weights } = obtain(indexes, `${width} ${width === signalWidth}`, () =>
        indexOf(
          variables.map((own, at) => ({
            width: own.width,
            values: Math.min(own.width, signalWidth) === width ? distinct[at] : new Int32Array(),
          })),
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
        const size = distinct[variable].length;
        const likeness = (common / (size + own.distinct.length)) * Math.min(lengths, 1 / lengths) ** 0.25;
        hits[variable] = 0;
        if (variables[variable].variable.isMinor && likeness < LEAST_LIKENESS_OF_MINOR) continue;
        offer(alike[variable], signal, likeness);
        offer(containing[variable], signal, Math.min(1, common / size, 1 / lengths) + likeness / 4);
      }
    }
  }
  const contenders = (list: readonly Estimate[]): Waveform[] =>
    list.filter(({ estimate }) => estimate >= LEAST_SHARE_OF_BEST * list[0].estimate).map(({ signal }) => signal);
  return alike.map((list, at) => [...new Set([...contenders(list), ...contenders(containing[at])])]);
}

function offer(list: Estimate[], signal: Waveform, estimate: number): void {
  if (list.length === LIST_SIZE && estimate <= list[LIST_SIZE - 1].estimate) return;
  list.splice(list.findLastIndex((other) => other.estimate >= estimate) + 1, 0, { signal, estimate });
  list.splice(LIST_SIZE);
}

function indexOf(distinct: readonly Values[], width: number): Index {
  const samples = distinct.map(({ values }) => sampleOf(values));
  const keys = samples.map((sample) => new Set(sample.map((value) => lowBits(value, width))));
  const profile = new Profile(Int32Array.from(keys.flatMap((own) => [...own])), width);
  const owners = range(profile.distinct.length).map((): number[] => []);
  keys.forEach((own, variable) => own.forEach((value) => owners[profile.numberOf(value)].push(variable)));
  const weights = Float64Array.from(
    distinct,
    ({ values, width: fullWidth }, at) =>
      Math.min(values.length / samples[at].length, 2 ** width / keys[at].size) * trustAt(samples[at], fullWidth, width),
  );
  return { profile, owners, weights };
}

/** By the golden ratio, so that no stride of an unrolled loop is favoured; and denser at the start, for shorter waves. */
function sampleOf(values: Int32Array): Int32Array {
  if (values.length <= SAMPLE_SIZE) return values;
  return new Int32Array(SAMPLE_SIZE).map(
    (_, at) => values[Math.floor(((at * 0.618033988749895) % 1) ** 2 * values.length)],
  );
}
