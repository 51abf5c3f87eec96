/** Makes one number of the four heuristics: how well a signal fits a form, on the low bits that both have. */
import { obtain } from '../../support/collections.js';
import type { Form } from './forms.js';
import { score, type Scores } from './heuristics.js';
import { Profile, trustAt } from './series.js';
import type { Waveform } from './signal-values.js';
import { type Periods, valuesDuring } from './timing.js';

export interface Fit {
  readonly fit: number;
  readonly scores: Scores;
}

/** The share of a fit that comes from the periods in which the variable is assigned, rather than from the whole run. */
const TIMELY_SHARE = 0.85;
/** RTL may do in parallel, or in another order, what the C does in turn; so a match at the wrong time still counts. */
const UNTIMELY_FACTOR = 0.7;
/** For a form that lacks the variable's lowest bits. */
const SHIFT_FACTOR = 0.95;
const SUBSEQUENCE_CREDIT = 0.5;
const BITS_THAT_HALVE_DOUBT = 2;

/** Profiles of one waveform, which all the forms that are compared with it share. */
export class SignalProfiles {
  private readonly profiles = new Map<number, Profile>();

  constructor(readonly waveform: Waveform) {}

  /** Of `values`, which are all of the waveform's or some, from the one at `start` on. */
  of(values: Int32Array, start: 0 | 1, width: number): Profile {
    const make = (): Profile => new Profile(values.subarray(start), width);
    return values === this.waveform.values ? obtain(this.profiles, 2 * width + start, make) : make();
  }
}

/** A form's low bits, and how far a match of those speaks for it. */
interface Narrowing {
  readonly own: Profile;
  readonly trust: number;
}

export class Fitter {
  private readonly narrowings = new Map<number, Narrowing>();

  /** `whole` is the form's profile, and `periods` are those in which it is assigned. */
  constructor(
    private readonly form: Form,
    private readonly whole: Profile,
    private readonly periods: Periods,
  ) {}

  fitTo(signal: SignalProfiles): Fit {
    const { waveform } = signal;
    const always = this.fitToValues(signal, waveform.values);
    const during = valuesDuring(waveform, this.periods);
    const timely = during === waveform.values ? always : this.fitToValues(signal, during);
    const blended = TIMELY_SHARE * timely.fit + (1 - TIMELY_SHARE) * always.fit;
    const untimely = UNTIMELY_FACTOR * always.fit;
    return {
      fit: Math.max(blended, untimely) * (this.form.low % 32 > 0 ? SHIFT_FACTOR : 1),
      scores: (blended >= untimely ? timely : always).scores,
    };
  }

  private fitToValues(profiles: SignalProfiles, values: Int32Array): Fit {
    const width = Math.min(this.form.width, profiles.waveform.width);
    const { own, trust } = obtain(this.narrowings, width, () => this.narrowTo(width));
    // A signal's first value may be that of its reset, or left by another variable.
    const signal = profiles.of(values, values.length > 1 && own.numberOf(values[0]) !== 0 ? 1 : 0, width);
    const scores = score(own, signal);
    const mean = (scores.symmetricDifference * scores.intersection * scores.count * scores.sequence) ** (1 / 4);
    // An unrolled loop's register has only every so many of the values, but then it has nothing else.
    const explained = (scores.sequence * (own.sequence.length + signal.sequence.length)) / (2 * signal.sequence.length);
    const fit = mean ** (1 - SUBSEQUENCE_CREDIT * explained ** 4);
    // Changes of the signal's upper bits alone are none of the variable's.
    return { fit: fit * trust * Math.min(1, (signal.sequence.length + 1) / values.length), scores };
  }

  /** Few bits agree by chance, so what the missing ones would have told counts against a match. */
  private narrowTo(width: number): Narrowing {
    const { form, whole } = this;
    const own = width === form.width ? whole : new Profile(form.values, width);
    const kept = (own.distinct.length / whole.distinct.length) * trustAt(whole.distinct, form.width, width);
    return { own, trust: kept * evidenceOf(whole) };
  }
}

/** Near 1, unless the values are so few and so small that other signals will have them too, as with a constant 0. */
function evidenceOf({ distinct, sequence }: Profile): number {
  const bits = distinct.reduce((sum, value) => sum + Math.log2(Math.abs(value) + 2), Math.log2(sequence.length));
  return 1 - 2 ** (-bits / BITS_THAT_HALVE_DOUBT);
}
