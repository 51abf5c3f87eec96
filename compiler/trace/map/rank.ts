/** Ranks the signals for each variable. The two are compared on the low bits that both have. */
import { obtain } from '../../support/collections.js';
import type { Signal } from '../vcd-header.js';
import type { TracedVariable } from './c-values.js';
import { score, type Scores } from './heuristics.js';
import { Profile, type Timed, trustAt } from './series.js';
import { shortlist } from './shortlist.js';
import type { Slice, Waveform } from './signal-values.js';
import { Timing, valuesDuring } from './timing.js';

export interface Match {
  readonly signal: Signal;
  readonly fit: number;
  /** The bits of the signal, where it is wider than 32; counted from its lowest. */
  readonly signalBits?: readonly [number, number];
  /** The bits of the variable that they show, where not all. */
  readonly variableBits?: readonly [number, number];
  readonly scores: Scores;
}

/** A way in which hardware may hold a variable: `width` of its bits, from `low` up. */
interface Form extends Timed {
  readonly variable: TracedVariable;
  readonly low: number;
  readonly width: number;
}

/** Of two signals that are much alike, the variable is rather in the register than on the wire that feeds it. */
const WIRE_FACTOR = 0.8;
const SHIFT_FACTOR = 0.95;
/** The share of a fit that comes from the periods in which the variable is assigned, rather than from the whole run. */
const TIMELY_SHARE = 0.85;
/** RTL may do in parallel, or in another order, what the C does in turn; so a match at the wrong time still counts. */
const UNTIMELY_FACTOR = 0.7;
const SUBSEQUENCE_CREDIT = 0.5;
const LARGEST_STEP = 64;

export function rank(
  variables: readonly TracedVariable[],
  waveforms: readonly Waveform[],
): Map<TracedVariable, Match[]> {
  const forms = variables.flatMap(formsOf);
  const timing = new Timing(
    variables.map(({ halves }) => halves[0].timed),
    waveforms,
  );
  // Verilator calls every signal a wire.
  const knowsRegisters = waveforms.some(({ slices }) => slices.some(({ signal }) => signal.type === 'reg'));
  const found = new Map(variables.map((variable): [TracedVariable, (Match & Slice)[]] => [variable, []]));
  shortlist(forms, waveforms).forEach((positions, at) => {
    const form = forms[at];
    const fitOf = fitter(form);
    const periods = timing.periodsOf(form.times);
    for (const waveform of positions.map((position) => waveforms[position])) {
      const width = Math.min(form.width, waveform.width);
      const whole = fitOf(waveform.values, width);
      const during = valuesDuring(waveform, periods);
      const timely = during === waveform.values ? whole : fitOf(during, width);
      const blended = TIMELY_SHARE * timely.fit + (1 - TIMELY_SHARE) * whole.fit;
      const isTimely = blended >= UNTIMELY_FACTOR * whole.fit;
      const fit = (isTimely ? blended : UNTIMELY_FACTOR * whole.fit) * (form.low % 32 > 0 ? SHIFT_FACTOR : 1);
      for (const slice of waveform.slices) {
        found.get(form.variable)?.push({
          ...slice,
          fit: fit * (knowsRegisters && slice.signal.type === 'wire' ? WIRE_FACTOR : 1),
          signalBits: slice.signal.width > 32 ? [slice.low + waveform.width - 1, slice.low] : undefined,
          variableBits: width < form.variable.width ? [form.low + width - 1, form.low] : undefined,
          scores: (isTimely ? timely : whole).scores,
        });
      }
    }
  });
  return new Map(Array.from(found, ([variable, matches]) => [variable, bestFirst(matches, variable)]));
}

/** Scores the values of a signal against a form, on the low `width` bits. */
function fitter(form: Form): (values: Int32Array, width: number) => { fit: number; scores: Scores } {
  const whole = new Profile(form.values, form.width);
  const narrowings = new Map<number, { own: Profile; kept: number }>();
  const narrow = (width: number): { own: Profile; kept: number } => {
    if (width === form.width) return { own: whole, kept: 1 };
    // Few bits agree by chance, so what the missing ones would have told counts against a match.
    const own = new Profile(form.values, width);
    return { own, kept: (own.distinct.length / whole.distinct.length) * trustAt(whole.distinct, form.width, width) };
  };
  return (values, width) => {
    const { own, kept } = obtain(narrowings, width, () => narrow(width));
    // A signal's first value may be that of its reset, or left by another variable.
    const signal = new Profile(values.length > 1 && own.numberOf(values[0]) !== 0 ? values.subarray(1) : values, width);
    const scores = score(own, signal);
    const mean = (scores.symmetricDifference + scores.intersection + scores.count + scores.sequence) / 4;
    // An unrolled loop's register has only every so many of the values, but then it has nothing else.
    const explained = (scores.sequence * (own.sequence.length + signal.sequence.length)) / (2 * signal.sequence.length);
    const fit = mean ** (1 - SUBSEQUENCE_CREDIT * explained ** 4);
    return { fit: fit * kept * Math.min(1, (signal.sequence.length + 1) / values.length), scores };
  };
}

/**
 * Of a wide variable, the half that changes more. A counter may be held without the value that ends its loop, and a
 * multiple of 2^k without its zeros.
 */
function formsOf(variable: TracedVariable): Form[] {
  const half = variable.halves[1].length > variable.halves[0].length ? 1 : 0;
  const { values, times } = variable.halves[half].timed;
  const form = { variable, values, times, low: 32 * half, width: Math.min(32, variable.width - 32 * half) };
  const forms = [form];
  if (values.length < 4) return forms;
  const [before, last] = values.subarray(-2);
  if (
    Math.abs(last - before) <= LARGEST_STEP &&
    values.every((value) => (last > before ? value <= last : value >= last))
  )
    forms.push({
      ...form,
      values: values.filter((value) => value !== last),
      times: times.filter((_, at) => values[at] !== last),
    });
  const used = values.reduce((all, value) => all | value, 0);
  const zeros = 31 - Math.clz32(used & -used);
  if (zeros > 0)
    forms.push({
      ...form,
      values: values.map((value) => value >>> zeros),
      low: form.low + zeros,
      width: form.width - zeros,
    });
  return forms;
}

/** Of equal fits, one with the variable's name goes first; then the earliest, of which the others may be delayed copies. */
function bestFirst(matches: (Match & Slice)[], { name }: TracedVariable): Match[] {
  const isNamesake = ({ signal }: Match): number => Number(signal.name.split(/[._]/).includes(name));
  const depth = ({ signal }: Match): number => signal.name.split('.').length;
  matches.sort((a, b) => b.fit - a.fit || isNamesake(b) - isNamesake(a) || a.time - b.time || depth(a) - depth(b));
  const seen = new Set<Signal>();
  return matches.filter(({ signal }) => !seen.has(signal) && seen.add(signal));
}
