/** Ranks the signals for each variable. The two are compared on the low bits that both have. */
import { obtain } from '../../support/collections.js';
import type { Signal } from '../vcd-header.js';
import type { TracedVariable } from './c-values.js';
import { score, type Scores } from './heuristics.js';
import { Profile } from './series.js';
import { shortlist, type Values } from './shortlist.js';
import type { Slice, Waveform } from './signal-values.js';

export interface Match {
  readonly signal: Signal;
  readonly fit: number;
  /** The bits of the signal, where it is wider than 32; counted from its lowest. */
  readonly signalBits?: readonly [number, number];
  /** The bits of the variable that they show, where not all. */
  readonly variableBits?: readonly [number, number];
  readonly scores?: Scores;
}

/** Some bits of a variable, from `low` up. */
interface Form extends Values {
  readonly variable: TracedVariable;
  readonly low: number;
}

/** Of two signals that are much alike, the variable is rather in the register than on the wire that feeds it. */
const WIRE_FACTOR = 0.9;
const SHIFT_FACTOR = 0.95;

export function rank(
  variables: readonly TracedVariable[],
  waveforms: readonly Waveform[],
): Map<TracedVariable, Match[]> {
  const forms = variables.flatMap(formsOf);
  // Verilator calls every signal a wire.
  const knowsRegisters = waveforms.some(({ slices }) => slices.some(({ signal }) => signal.type === 'reg'));
  const found = new Map(variables.map((variable): [TracedVariable, (Match & Slice)[]] => [variable, []]));
  shortlist(forms, waveforms).forEach((positions, at) => {
    const form = forms[at];
    const profiles = new Map<number, Profile>();
    const profileAt = (width: number): Profile => obtain(profiles, width, () => new Profile(form.values, width));
    for (const { values, width: signalWidth, slices } of positions.map((position) => waveforms[position])) {
      const width = Math.min(form.width, signalWidth);
      const [whole, own] = [profileAt(form.width), profileAt(width)];
      // A signal's first value may be that of its reset.
      const signal = new Profile(
        values.length > 1 && own.numberOf(values[0]) !== 0 ? values.subarray(1) : values,
        width,
      );
      const scores = score(own, signal);
      // Few bits agree by chance, so what the missing ones would have told counts against the match.
      const kept = Math.min(
        own.distinct.length / whole.distinct.length,
        (signal.sequence.length + 1) / values.length,
        1,
      );
      const mean = (scores.symmetricDifference + scores.intersection + scores.count + scores.sequence) / 4;
      const fit = mean * kept * (form.low % 32 > 0 ? SHIFT_FACTOR : 1);
      for (const slice of slices) {
        found.get(form.variable)?.push({
          ...slice,
          fit: fit * (knowsRegisters && slice.signal.type === 'wire' ? WIRE_FACTOR : 1),
          signalBits: slice.signal.width > 32 ? [slice.low + signalWidth - 1, slice.low] : undefined,
          variableBits: width < form.variable.width ? [form.low + width - 1, form.low] : undefined,
          scores,
        });
      }
    }
  });
  return new Map(Array.from(found, ([variable, matches]) => [variable, bestFirst(matches, variable)]));
}

/** Of a wide variable, the half that changes more. One that is always a multiple of 2^k may be stored without its zeros. */
function formsOf(variable: TracedVariable): Form[] {
  const half = variable.halves[1].length > variable.halves[0].length ? 1 : 0;
  const { values } = variable.halves[half];
  const form = { variable, values, low: 32 * half, width: Math.min(32, variable.width - 32 * half) };
  const used = values.reduce((all, value) => all | value, 0);
  const zeros = 31 - Math.clz32(used & -used);
  if (zeros <= 0 || values.length < 4) return [form];
  return [
    form,
    { variable, values: values.map((value) => value >>> zeros), low: form.low + zeros, width: form.width - zeros },
  ];
}

/** Of equal fits, one with the variable's name goes first; then the earliest, of which the others may be delayed copies. */
function bestFirst(matches: (Match & Slice)[], { name }: TracedVariable): Match[] {
  const isNamesake = ({ signal }: Match): number => Number(signal.name.split(/[._]/).includes(name));
  const depth = ({ signal }: Match): number => signal.name.split('.').length;
  matches.sort((a, b) => b.fit - a.fit || isNamesake(b) - isNamesake(a) || a.time - b.time || depth(a) - depth(b));
  const seen = new Set<Signal>();
  return matches.filter(({ signal }) => !seen.has(signal) && seen.add(signal));
}
