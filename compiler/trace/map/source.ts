/**
 * A register that several variables share fits each of them worse than a private copy does, such as a later stage of a
 * pipeline. The copy gives itself away: each of its values is what the register had just before.
 */
import type { Fit } from './fit.js';
import type { Form } from './forms.js';
import { lowBits } from './series.js';
import type { Waveform } from './signal-values.js';
import { changesDuring, type Periods, valueBefore } from './timing.js';

/** How well a variable fits a signal, in the form that does best. */
export interface Claim extends Fit {
  readonly form: Form;
  readonly periods: Periods;
  readonly waveform: Waveform;
}

/** A source that fits much worse than its copy carries other things at the same time, as a bus does. */
const LEAST_SHARE_OF_FIT = 0.7;
/** One that changes no more often than its copy is not shared, and has no excuse for a worse fit. */
const LEAST_ACTIVITY = 1.1;
const CHANGES_TRIED = 256;
const LEAST_SHARE_COPIED = 0.9;
const COPY_FACTOR = 0.99;

/** `claims` are those of one variable on registers. The best hands its fit on to the register that it copies. */
export function preferSource(claims: readonly Claim[]): readonly Claim[] {
  const [best, ...others] = claims.toSorted((a, b) => b.fit - a.fit);
  const shared = others.filter(
    ({ fit, scores, waveform }) =>
      fit >= LEAST_SHARE_OF_FIT * best.fit &&
      scores.intersection >= best.scores.intersection &&
      waveform.values.length >= LEAST_ACTIVITY * best.waveform.values.length,
  );
  const chain = new Set([best]);
  for (const copy of chain) {
    const next = shared.find((claim) => !chain.has(claim) && isCopyOf(copy, claim.waveform));
    if (next) chain.add(next);
  }
  const source = [...chain].at(-1);
  if (source === best) return claims;
  return claims.map((claim) => ({ ...claim, fit: claim === source ? best.fit : COPY_FACTOR * claim.fit }));
}

function isCopyOf({ waveform, periods }: Claim, source: Waveform): boolean {
  const width = Math.min(waveform.width, source.width);
  const changes = changesDuring(waveform, periods, CHANGES_TRIED).filter((at) => at > 0);
  const copied = changes.filter((at) => {
    const before = valueBefore(source, waveform.times[at]);
    return before !== undefined && lowBits(before ^ waveform.values[at], width) === 0;
  });
  return copied.length > 0 && copied.length >= LEAST_SHARE_COPIED * changes.length;
}
