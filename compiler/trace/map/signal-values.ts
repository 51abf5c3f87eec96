/** Collects the settled values of all signals. A value with an X or a Z in it is no value, and is passed over. */
import { createHash } from 'node:crypto';
import { groupBy, range } from '../../support/collections.js';
import type { Signal } from '../vcd-header.js';
import type { Vcd } from '../vcd.js';
import { Series } from './series.js';

/** A signal, or 32 bits of a wider one, which may be several registers packed together. */
export interface Slice {
  readonly signal: Signal;
  readonly low: number;
  /** The mean time of its changes. */
  readonly time: number;
}

/** The values of some slices that all take the same ones, though not at the same times. */
export interface Waveform {
  readonly values: Int32Array;
  readonly width: number;
  readonly slices: readonly Slice[];
}

const WIDEST_SLICED = 2 ** 14;

export function readWaveforms(vcd: Vcd): Waveform[] {
  const { nets, words, unknown, touched } = vcd;
  const series = range(words.length).map(() => new Series());
  const times = new Float64Array(words.length);
  while (vcd.step()) {
    for (let at = 0; at < vcd.touchedCount; at++) {
      const { offset, width } = nets[touched[at]];
      for (let word = offset; word < offset + Math.min(width, WIDEST_SLICED) / 32; word++)
        if (unknown[word] === 0 && series[word].push(words[word])) times[word] += vcd.time;
    }
  }
  const slices = vcd.signals
    .filter(({ type }) => type !== 'parameter')
    .flatMap((signal) => {
      const { offset, width } = vcd.netOf(signal);
      return range(Math.ceil(width / 32)).map((word) => ({
        signal,
        low: 32 * word,
        time: times[offset + word] / series[offset + word].length,
        width: Math.min(32, width - 32 * word),
        values: series[offset + word].values,
      }));
    });
  const alike = groupBy(
    slices.filter(({ values }) => values.length > 0),
    ({ values, width }) => `${width} ${createHash('sha256').update(values).digest('base64')}`,
  );
  return Array.from(alike.values(), (group) => ({ values: group[0].values, width: group[0].width, slices: group }));
}
