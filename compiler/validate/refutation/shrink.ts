/** Makes a counterexample small: fewer calls, fewer values that matter, and those near zero. */
import { sizeOf } from '../../ir/data-type.js';
import { floatToBits } from '../../ir/float-operators.js';
import { signed, unsigned } from '../../support/bits.js';
import { type Area, type Call, type Channel, type Trial, withArea } from './boundary.js';
import { bytesOf, cellsIn, elementOf, readCell, writeCell } from './cells.js';
import type { Difference, Judge } from './judge.js';

const ROUNDS = 3;
const SMALL = 8n;

export function shrink(found: Difference, judge: Judge, mostSteps: number, work: number): Difference {
  const shrinker = new Shrinker(found, judge, mostSteps, judge.work + work);
  for (let round = 0, previous; round < ROUNDS && previous !== shrinker.best; round++) {
    previous = shrinker.best;
    shrinker.round();
  }
  return shrinker.best;
}

class Shrinker {
  constructor(
    public best: Difference,
    private readonly judge: Judge,
    private readonly mostSteps: number,
    private readonly end: number,
  ) {}

  round(): void {
    this.levelCalls();
    this.dropRuns(
      () => this.best.trial,
      (calls) => this.accepts(calls),
    );
    for (const area of this.judge.boundary.areas) {
      if (area.kind === 'argument' || this.best.trial.every(({ areas }) => !areas.has(area))) continue;
      this.accepts(
        this.best.trial.map((call) =>
          withArea(call, area, area.kind === 'buffer' ? new Uint8Array(area.size) : undefined),
        ),
      );
    }
    for (let position = 0; position < this.best.trial.length; position++) {
      for (const area of this.best.trial[position].areas.keys()) this.simplifyArea(position, area);
      for (const channel of this.best.trial.at(position)?.streams.keys() ?? []) this.simplifyStream(position, channel);
    }
  }

  /** A long trial is too dear to work through call by call, and often needs only that there be so many. */
  private levelCalls(): void {
    const { trial } = this.best;
    if (trial.length < 3) return;
    const [first, last] = [trial[0], trial[trial.length - 1]];
    [trial.map(() => first), trial.map(() => last), trial.map(() => last).with(0, first)].some((calls) =>
      this.accepts(calls),
    );
    for (const area of this.judge.boundary.parameters.filter(({ type }) => type.kind !== 'pointer'))
      this.accepts(this.best.trial.map((call) => withArea(call, area, new Uint8Array(area.size))));
  }

  private accepts(trial: Trial): boolean {
    const difference = this.judge.work < this.end && trial.length > 0 && this.judge.differenceIn(trial, this.mostSteps);
    if (difference) this.best = difference;
    return !!difference;
  }

  private acceptsChange(position: number, change: (call: Call) => Call): boolean {
    const { trial } = this.best;
    return position < trial.length && this.accepts(trial.with(position, change(trial[position])));
  }

  /** Leaves out long runs of items first, and then shorter ones. */
  private dropRuns<T>(current: () => readonly T[], accepts: (items: readonly T[]) => boolean): void {
    for (let length = current().length >> 1; length > 0 && this.judge.work < this.end; length >>= 1)
      for (let start = 0; start + length <= current().length;)
        if (!accepts(current().toSpliced(start, length))) start += length;
  }

  private simplifyArea(position: number, area: Area): void {
    const current = (): Uint8Array => this.best.trial.at(position)?.areas.get(area) ?? new Uint8Array();
    const accepts = (edit: (bytes: Uint8Array) => void): boolean => {
      const bytes = current().slice();
      edit(bytes);
      return bytes.length > 0 && this.acceptsChange(position, (call) => withArea(call, area, bytes));
    };
    const buffer = this.judge.boundary.buffers.get(area);
    if (buffer) {
      const own = bytesOf(BigInt(buffer.address), area.size);
      if (Buffer.compare(own, current()) !== 0) accepts((bytes) => bytes.set(own));
      return;
    }
    const stride = sizeOf(elementOf(area.type));
    const spans = [[0, area.size]];
    for (let span = spans.pop(); span && this.judge.work < this.end; span = spans.pop()) {
      const [start, end] = span;
      if (
        current()
          .subarray(start, end)
          .every((byte) => byte === 0) ||
        accepts((bytes) => bytes.fill(0, start, end))
      )
        continue;
      const middle = start + stride * Math.floor((end - start) / stride / 2);
      if (middle > start) spans.push([start, middle], [middle, end]);
      for (const cell of middle > start ? [] : cellsIn(area.type, start, end)) {
        const { type, width } = cell;
        const [bits, put] = [
          readCell(current(), cell),
          (value: bigint): boolean => accepts((bytes) => writeCell(bytes, cell, value)),
        ];
        if (type.kind === 'integer') approachZero(type.signed ? signed(bits, width) : bits, put);
        else if (type.kind === 'float' && bits !== floatToBits(1, width)) put(floatToBits(1, width));
      }
    }
  }

  private simplifyStream(position: number, channel: Channel): void {
    const current = (): readonly bigint[] => this.best.trial.at(position)?.streams.get(channel) ?? [];
    const accepts = (values: readonly bigint[]): boolean =>
      values.length > 0 &&
      this.acceptsChange(position, (call) => ({ ...call, streams: new Map(call.streams).set(channel, values) }));
    this.dropRuns(current, accepts);
    current().forEach((bits, index) =>
      approachZero(
        signed(bits, channel.width),
        (value) => index < current().length && accepts(current().with(index, unsigned(value, channel.width))),
      ),
    );
  }
}

/** Past the smallest numbers, it bisects as if all beyond some size showed the difference, as counts often do. */
function approachZero(start: bigint, accepts: (value: bigint) => boolean): void {
  const size = start < 0n ? -start : start;
  for (let value = 0n; value < SMALL; value++)
    if (value === start || accepts(value) || (start < 0n && value === size)) return;
  const sign = start < 0n && !accepts(size) ? -1n : 1n;
  let [low, high] = [0n, size];
  for (let probe = 1n; probe < high; probe *= 4n) if (accepts(sign * probe)) high = probe;
  while (high - low > 1n) {
    const middle = (low + high) / 2n;
    if (accepts(sign * middle)) high = middle;
    else low = middle;
  }
}
