/**
 * Waves as a side. A signal is written wherever its settled value changes. A port is accessed at each rising edge of
 * its clock at which it is enabled, with the values that had settled before that edge.
 */
import { suggestName } from '../../frontend/suggest.js';
import { byName } from '../../support/collections.js';
import { Json } from '../../support/json.js';
import type { Access, Bits, OutsideBuffer } from '../format.js';
import { someOf } from '../variables.js';
import type { Signal } from '../vcd-header.js';
import type { Net, Vcd } from '../vcd.js';
import type { Port } from './mapping.js';
import type { Side, Tap } from './side.js';

/** Some bits of a net, and their value after the last moment. */
interface Probe {
  readonly net: Net;
  readonly low: number;
  readonly width: number;
  /** Absent until it is known: the X before a reset is no write. */
  value?: Bits;
  /** Present where its changes are accesses. */
  source?: number;
}

type SampledPort = Record<'clock' | 'data', Probe> &
  Partial<Record<'address' | 'write' | 'read', Probe>> & { readonly source: number };

export class WavesSide implements Side {
  readonly kind = 'waves';
  readonly names: readonly string[];
  readonly buffers = new Map<number, OutsideBuffer>();
  private readonly signals: ReadonlyMap<string, Signal>;
  /** By the number of their net. */
  private readonly probes: Probe[][];
  private readonly ports: SampledPort[] = [];
  private sources = 0;
  /** The accesses of the current moment that are still to be given, last first. */
  private ready: Access[] = [];

  constructor(
    private readonly vcd: Vcd,
    private readonly file: string,
  ) {
    // Verilator puts a scope of its own around the design.
    this.signals = byName(vcd.signals.map((signal) => ({ ...signal, name: signal.name.replace(/^TOP\./, '') })));
    this.names = [...this.signals.values()].flatMap(({ name, type }) =>
      /^(parameter|event|string)$/.test(type) ? [] : name,
    );
    this.probes = vcd.nets.map(() => []);
  }

  tapNamed(name: string): Tap {
    const [signal] = this.find(name);
    return this.changesOf(name, this.probe(signal, 0, signal.width));
  }

  tap(selector: Json | Port): Tap {
    if (selector instanceof Json) return this.changesOf(selector.text, this.select(selector));
    const [clock, data] = [selector.clock, selector.data].map((part) => this.select(part));
    const [address, write, read] = [selector.address, selector.write, selector.read].map(
      (part) => part && this.select(part),
    );
    if (clock.width !== 1) throw selector.clock.error(`a clock has one bit, and this has ${clock.width}`);
    const source = this.sources++;
    this.ports.push({ source, clock, data, address, write, read });
    return {
      source,
      variable: { name: selector.data.text, width: data.width, shape: address && 'words', keeps: selector.keeps },
      shows: [...(read ? ['reads' as const] : []), ...(write ? ['writes' as const] : [])],
    };
  }

  next(): Access | 'end' {
    let access = this.ready.pop();
    while (!access && this.vcd.step()) {
      this.ready = this.accessesNow().reverse();
      access = this.ready.pop();
    }
    return access ?? 'end';
  }

  private accessesNow(): Access[] {
    const { vcd } = this;
    const accesses: Access[] = [];
    const add = (variable: number, writes: boolean, index: number, value: Bits): number =>
      accesses.push({ variable, writes, index, value, location: undefined, time: vcd.time });
    const isHigh = (probe: Probe | undefined): boolean =>
      typeof (probe?.value ?? '') !== 'string' && probe?.value !== 0;
    for (const { source, clock, data, address, write, read } of this.ports) {
      if (clock.value !== 0 || vcd.bits(clock.net, clock.low, 1) !== 1 || !(isHigh(write) || isHigh(read))) continue;
      const index = address ? address.value : 0;
      if (typeof index === 'number') add(source, isHigh(write), index, data.value ?? 'x');
      else add(source, isHigh(write), 0, 'x');
    }
    for (const net of vcd.touched.subarray(0, vcd.touchedCount).sort()) {
      for (const probe of this.probes[net]) {
        const value = vcd.bits(probe.net, probe.low, probe.width);
        if (value === probe.value || (probe.value === undefined && typeof value === 'string')) continue;
        probe.value = value;
        if (probe.source !== undefined) add(probe.source, true, 0, value);
      }
    }
    return accesses;
  }

  private changesOf(name: string, probe: Probe): Tap {
    probe.source = this.sources++;
    return { source: probe.source, variable: { name, width: probe.width }, shows: ['changes'] };
  }

  private probe(signal: Signal, low: number, width: number): Probe {
    const probe = { net: this.vcd.netOf(signal), low, width };
    this.probes[probe.net.number].push(probe);
    return probe;
  }

  /** A name may leave out outer scopes; then the outermost signals that it fits are meant. */
  private find(name: string): Signal[] {
    const exact = this.signals.get(name) ?? this.signals.get(name.replace(/^TOP\./, ''));
    if (exact) return [exact];
    const depth = (signal: Signal): number => signal.name.split('.').length;
    const found = [...this.signals.values()].filter((signal) => signal.name.endsWith(`.${name}`));
    return found.sort((a, b) => depth(a) - depth(b)).filter((signal) => depth(signal) === depth(found[0]));
  }

  private select(selector: Json): Probe {
    const [, stem, first, last = first] = /^(.*)\[(-?\d+)(?::(-?\d+))?\]$/s.exec(selector.text) ?? [];
    const whole = this.find(selector.text);
    const found = whole.length > 0 || stem === undefined ? whole : this.find(stem);
    if (found.length > 1) throw selector.error(`this could be any of ${someOf(found.map(({ name }) => name))}`);
    if (found.length === 0)
      throw selector.error(
        `'${this.file}' has no signal '${selector.text}'`,
        suggestName(stem ?? selector.text, this.names),
      );
    const [signal] = found;
    if (whole.length > 0) return this.probe(signal, 0, signal.width);
    const [left, right] = signal.range ?? [signal.width - 1, 0];
    const [high, low] = [first, last].map((bit) => (left >= right ? Number(bit) - right : right - Number(bit)));
    if (low < 0 || low > high || high >= signal.width)
      throw selector.error(`'${stem}' has the bits [${left}:${right}]`);
    return this.probe(signal, low, high - low + 1);
  }
}
