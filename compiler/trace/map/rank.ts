/** Ranks the signals for each variable. */
import { groupBy } from '../../support/collections.js';
import type { Signal } from '../vcd-header.js';
import type { TracedVariable } from './c-values.js';
import { type Fit, Fitter, SignalProfiles } from './fit.js';
import { formsOf } from './forms.js';
import { Profile } from './series.js';
import { shortlist } from './shortlist.js';
import type { Slice, Waveform } from './signal-values.js';
import { type Claim, preferSource } from './source.js';
import type { Timing } from './timing.js';

export interface Match extends Fit {
  readonly signal: Signal;
  /** The bits of the signal, where it is wider than 32; counted from its lowest. */
  readonly signalBits?: readonly [number, number];
  /** The bits of the variable that they show, where not all. */
  readonly variableBits?: readonly [number, number];
}

/** Of two signals that are much alike, the variable is rather in the register than on the wire that feeds it. */
const WIRE_FACTOR = 0.8;

export function rank(
  variables: readonly TracedVariable[],
  waveforms: readonly Waveform[],
  timing: Timing,
): Map<TracedVariable, Match[]> {
  const claims = groupBy(claimsOf(variables, waveforms, timing), ({ form }) => form.variable);
  const isRegister = ({ signal }: Slice): boolean => signal.type !== 'wire';
  // Verilator calls every signal a wire.
  const knowsRegisters = waveforms.some(({ slices }) => slices.some(({ signal }) => signal.type === 'reg'));
  const isOnRegister = ({ waveform }: Claim): boolean => knowsRegisters && waveform.slices.some(isRegister);
  const matchesOf = ({ form, waveform, fit, scores }: Claim): (Match & Slice)[] => {
    const width = Math.min(form.width, waveform.width);
    return waveform.slices.map((slice) => ({
      ...slice,
      scores,
      fit: knowsRegisters && !isRegister(slice) ? WIRE_FACTOR * fit : fit,
      signalBits: slice.signal.width > 32 ? [slice.low + waveform.width - 1, slice.low] : undefined,
      variableBits: width < form.variable.width ? [form.low + width - 1, form.low] : undefined,
    }));
  };
  return new Map(
    variables.map((variable) => {
      const own = claims.get(variable) ?? [];
      const weighed = [...preferSource(own.filter(isOnRegister)), ...own.filter((claim) => !isOnRegister(claim))];
      return [variable, bestFirst(weighed.flatMap(matchesOf), variable)];
    }),
  );
}

/** Each variable's claim on each signal of its shortlists, in the form that fits best. */
function claimsOf(variables: readonly TracedVariable[], waveforms: readonly Waveform[], timing: Timing): Claim[] {
  const forms = variables.flatMap(formsOf).map((form) => {
    const [profile, periods] = [new Profile(form.values, form.width), timing.periodsOf(form.times)];
    return { form, profile, periods, fitter: new Fitter(form, profile, periods) };
  });
  const pairs = shortlist(forms, waveforms).flatMap((list, at) => list.map((waveform) => ({ ...forms[at], waveform })));
  return [...groupBy(pairs, ({ waveform }) => waveform)].flatMap(([waveform, claimants]) => {
    const profiles = new SignalProfiles(waveform);
    const claims = claimants.map(({ form, periods, fitter }) => ({
      form,
      periods,
      waveform,
      ...fitter.fitTo(profiles),
    }));
    return Array.from(groupBy(claims, ({ form }) => form.variable).values(), (own) =>
      own.reduce((best, claim) => (claim.fit > best.fit ? claim : best)),
    );
  });
}

/** Of equal fits, one with the variable's name goes first; then the earliest, of which the others may be delayed copies. */
function bestFirst(matches: (Match & Slice)[], { name }: TracedVariable): Match[] {
  const kinship = ({ signal }: Match): number =>
    Number(signal.name.endsWith(`.${name}`)) + Number(signal.name.split(/[._]/).includes(name));
  const lacksBits = ({ variableBits }: Match): number => Number(variableBits !== undefined);
  const depth = ({ signal }: Match): number => signal.name.split('.').length;
  matches.sort(
    (a, b) =>
      b.fit - a.fit || kinship(b) - kinship(a) || a.time - b.time || lacksBits(a) - lacksBits(b) || depth(a) - depth(b),
  );
  const seen = new Set<Signal>();
  return matches.filter(({ signal }) => !seen.has(signal) && seen.add(signal));
}
