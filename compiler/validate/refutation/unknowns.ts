/**
 * The inputs of a trial as symbols: their values in that trial, and the way back from a model to another trial.
 * A symbol is one argument, one value of a channel, or the whole array of words that a call finds in an area.
 */
import { sizeOf } from '../../ir/data-type.js';
import { floatFromBits, floatToBits } from '../../ir/float-operators.js';
import { ceilLog2, ones, readBytes, unsigned, writeBytes } from '../../support/bits.js';
import { lookup, range } from '../../support/collections.js';
import { type Concrete, Valuation } from '../terms/evaluate.js';
import type { Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';
import { floatValue, type Input as Assignment } from '../witness.js';
import { type Area, type Channel, streamValue, type Trial, withArea } from './boundary.js';
import { cellsIn, elementOf, readCell, writeCell } from './cells.js';

type Input =
  | { readonly kind: 'area'; readonly call: number; readonly area: Area; readonly wordBytes: number }
  | { readonly kind: 'stream'; readonly call: number; readonly channel: Channel; readonly position: number };

export class Unknowns {
  private readonly inputs = new Map<Term, Input>();

  constructor(readonly terms: Terms) {}

  ofArea(call: number, area: Area, wordBytes: number): Term {
    const indexWidth = ceilLog2(Math.ceil(area.size / wordBytes));
    const greatest = area.type.kind === 'bool' ? 1n : ones(8 * wordBytes);
    const symbol = this.terms.table.symbol(`${call} ${area.kind} ${area.name}`, { greatest, indexWidth });
    this.inputs.set(symbol, { kind: 'area', call, area, wordBytes });
    return symbol;
  }

  ofStream(call: number, channel: Channel, position: number): Term {
    const symbol = this.terms.table.symbol(`${call} ${channel.name} ${position}`, { greatest: ones(channel.width) });
    this.inputs.set(symbol, { kind: 'stream', call, channel, position });
    return symbol;
  }

  has(term: Term): boolean {
    return this.inputs.has(term);
  }

  valuationOf(trial: Trial): Valuation {
    return new Valuation((term, args): Concrete => {
      const float = floatValue(term, args);
      if (float !== undefined) return float;
      const input = lookup(this.inputs, term);
      if (input.kind === 'stream') return streamValue(trial[input.call], input.channel, input.position) ?? 0n;
      const bytes = lookup(trial[input.call].areas, input.area);
      const word = (index: bigint): bigint => readBytes(bytes, Number(index) * input.wordBytes, input.wordBytes);
      return term.indexWidth > 0 ? { word, digest: BigInt(term.id) } : word(0n);
    });
  }

  /** What the model leaves open stays as it was. */
  withModel(trial: Trial, assignments: readonly Assignment[]): Trial {
    const calls = [...trial];
    const copies = new Map<Term, Uint8Array>();
    for (const { symbol, index, value } of assignments) {
      const input = lookup(this.inputs, symbol);
      const call = calls[input.call];
      if (input.kind === 'stream') {
        const { channel, position } = input;
        const length = Math.max(position + 1, call.streams.get(channel)?.length ?? 0);
        const values = range(length).map((at) => (at === position ? value : (streamValue(call, channel, at) ?? 0n)));
        calls[input.call] = { ...call, streams: new Map(call.streams).set(channel, values) };
        continue;
      }
      const { area, wordBytes } = input;
      const bytes = copies.get(symbol) ?? lookup(call.areas, area).slice();
      copies.set(symbol, bytes);
      const offset = Number(index) * wordBytes;
      writeBytes(bytes, offset, wordBytes, value);
      makeLegal(bytes, area, offset, offset + wordBytes);
      calls[input.call] = withArea(call, area, bytes);
    }
    return calls;
  }
}

/** Not every bit pattern is a value that a caller can give. */
export function makeLegal(bytes: Uint8Array, { type }: Area, start: number, end: number): void {
  if (elementOf(type).kind === 'integer') return;
  for (const cell of cellsIn(type, start, Math.min(end, sizeOf(type)))) {
    const bits = readCell(bytes, cell);
    if (cell.type.kind === 'pointer') writeCell(bytes, cell, 0n);
    if (cell.type.kind === 'bool') writeCell(bytes, cell, unsigned(bits, 1));
    if (cell.type.kind === 'float') writeCell(bytes, cell, floatToBits(floatFromBits(bits, cell.width), cell.width));
  }
}
