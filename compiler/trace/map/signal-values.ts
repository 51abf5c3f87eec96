/** Collects the settled values of all signals. A value with an X or a Z in it is no value, and is passed over. */
import { createHash } from 'node:crypto';
import { groupBy, obtain, range } from '../../support/collections.js';
import type { Signal } from '../vcd-header.js';
import type { Vcd } from '../vcd.js';
import { Series, type Timed } from './series.js';

/** A signal, or 32 bits of a wider one, which may be several registers packed together. */
export interface Slice {
  readonly signal: Signal;
  readonly low: number;
  /** The mean moment of its changes. */
  readonly time: number;
}

/** The changes of some slices that cannot be told apart, such as a register and the ports that it passes through. */
export interface Waveform extends Timed {
  readonly width: number;
  readonly slices: readonly Slice[];
}

const WIDEST_SLICED = 2 ** 14;

export function readWaveforms(vcd: Vcd): Waveform[] {
  const { nets, words, unknown, touched } = vcd;
  const series = new Array<Series | undefined>(words.length).fill(undefined);
  for (let moment = 0; vcd.step(); moment++) {
    for (let at = 0; at < vcd.touchedCount; at++) {
      const { offset, width } = nets[touched[at]];
      for (let word = offset; word < offset + Math.min(width, WIDEST_SLICED) / 32; word++)
        if (unknown[word] === 0) (series[word] ??= new Series()).push(words[word], moment);
    }
  }
  const slices = vcd.signals
    .filter(({ type }) => type !== 'parameter')
    .flatMap((signal) => {
      const { offset, width } = vcd.netOf(signal);
      return range(Math.ceil(Math.min(width, WIDEST_SLICED) / 32)).flatMap((word) => {
        const own = series[offset + word];
        return own ? { signal, low: 32 * word, width: Math.min(32, width - 32 * word), own } : [];
      });
    });
  const digests = new Map<Series, string>();
  const digestOf = (own: Series): string =>
    obtain(digests, own, () => createHash('sha1').update(own.timed.values).update(own.timed.times).digest('base64'));
  return Array.from(groupBy(slices, ({ own, width }) => `${width} ${digestOf(own)}`).values(), (group) => {
    const [{ own, width }] = group;
    const time = own.timed.times.reduce((sum, moment) => sum + moment, 0) / own.length;
    return { ...own.timed, width, slices: group.map(({ signal, low }) => ({ signal, low, time })) };
  });
}
