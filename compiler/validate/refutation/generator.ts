/**
 * Random calls, biased toward where programs go wrong: small counts, the ends of each range, and the programs' own
 * constants. Each trial draws on only a few kinds of value, for a loop needs a small bound to end and a lock needs
 * nothing but its codes.
 */
import { type System, transitionsOf } from '../../fsmd/fsmd.js';
import { holdsPointer, sizeOf } from '../../ir/data-type.js';
import { floatToBits } from '../../ir/float-operators.js';
import { operandsOf } from '../../ir/instruction.js';
import { INSIDE_BASE } from '../../ir/memory-object.js';
import type { Operand } from '../../ir/operand.js';
import { OPERATORS } from '../../ir/operators.js';
import { ones, signed } from '../../support/bits.js';
import { range } from '../../support/collections.js';
import type { Random } from '../../support/random.js';
import { type Area, type Boundary, type Call, type Trial, withArea } from './boundary.js';
import { bytesOf, type Cell, cellsIn, elementOf, writeCell } from './cells.js';

type Source = (width: number) => bigint;

/** A long array repeats after so many elements: a prime, so that no stride hides in it. */
const PERIOD = 131;
const LONGEST_STREAM = 24;
const FLOATS = [0, -0, 1, -1, 0.1, 1e-40, 1e-310, 3e38, 1e308, 2 ** 24, 2 ** 53, Infinity, -Infinity, NaN];

export class Generator {
  private readonly small: Source = () => BigInt(this.random.below(9));
  private readonly compared: Source;
  private readonly sources: readonly Source[];
  private palette: readonly Source[] = [this.small];

  constructor(
    private readonly boundary: Boundary,
    systems: readonly System[],
    private readonly random: Random,
  ) {
    const { all, compared } = constantsOf(systems);
    const near = (): bigint => BigInt(random.below(3) - 1);
    this.compared = () => random.pick(compared);
    this.sources = [
      this.small,
      () => BigInt(random.below(17) - 8),
      () => BigInt(random.below(2 ** (4 + random.below(6)))),
      () => random.pick(all) + near(),
      this.compared,
      (width) =>
        random.pick([0n, ones(width - 1), -1n << BigInt(width - 1), 1n << BigInt(random.below(width))]) + near(),
      (width) => random.bits(width),
    ];
  }

  /** Calls that are unrelated, or each much like the one before. */
  trial(length: number): Trial {
    const { random } = this;
    this.palette = range(1 + random.below(3)).map(() => random.pick(this.sources));
    if (random.chance(0.5)) this.palette = [...this.palette, this.small];
    const restlessness = random.pick([1, 1, 0.5, 0.1, 0.02, 0]);
    const calls = [this.call()];
    while (calls.length < length) {
      const last = calls[calls.length - 1];
      const varies = random.chance(restlessness) || (calls.length === 1 && random.chance(0.5));
      calls.push(varies ? this.varied(last) : last);
    }
    return calls;
  }

  /** One more call, made mostly of values that the programs compare with. */
  extend(trial: Trial): Trial {
    this.palette = [this.compared, this.compared, this.small, this.random.pick(this.sources)];
    return [...trial, this.call()];
  }

  private call(): Call {
    const { boundary, random } = this;
    const areas = new Map<Area, Uint8Array>();
    for (const area of boundary.areas) {
      const isOptional = area.kind === 'global' || area.kind === 'extern';
      if (!isOptional || !(holdsPointer(area.type) || random.chance(0.05))) areas.set(area, this.contents(area));
    }
    const targets: Area[] = [];
    for (const [parameter, buffer] of boundary.buffers) {
      const mayOverlap = parameter.type.kind === 'pointer' && !parameter.type.restrict;
      const others =
        mayOverlap && random.chance(0.25) ? targets.filter((other) => strideOf(other) === strideOf(buffer)) : [];
      const address =
        others.length > 0 ? random.pick(others).address + random.below(3) * strideOf(buffer) : buffer.address;
      areas.set(parameter, bytesOf(random.chance(0.03) ? 0n : BigInt(address), parameter.size));
      if (mayOverlap && address === buffer.address) targets.push(buffer);
    }
    for (const [parameter, buffer] of boundary.buffers) {
      // Nothing may point into a buffer whose own pointer is null, as a vector file could not say so.
      const isNull = areas.get(parameter)?.every((byte) => byte === 0);
      if (isNull && targets.includes(buffer) && boundary.buffers.size > 1)
        areas.set(parameter, bytesOf(BigInt(buffer.address), parameter.size));
    }
    const streams = [...boundary.channels.values()].map(
      (channel) =>
        [
          channel,
          range(1 + random.below(LONGEST_STREAM)).map(() => BigInt.asUintN(channel.width, this.number(channel.width))),
        ] as const,
    );
    return { areas, streams: new Map(streams) };
  }

  /** With new scalars; making all the arrays anew would cost most of a long trial's time. */
  private varied(call: Call): Call {
    if (this.random.chance(0.05) || this.boundary.channels.size > 0) return this.call();
    const scalars = [...call.areas.keys()].filter(({ type }) => type.kind !== 'array' && type.kind !== 'pointer');
    return scalars.reduce((result, area) => withArea(result, area, this.contents(area)), call);
  }

  private contents({ type, size }: Area): Uint8Array {
    const bytes = new Uint8Array(size);
    const element = elementOf(type);
    const [cells, stride] = [cellsIn(element), sizeOf(element)];
    const period = Math.min(size, stride * Math.max(1, Math.floor(PERIOD / cells.length)));
    const { palette } = this;
    if (type.kind === 'array' && this.random.chance(0.5)) this.palette = [this.random.pick(this.sources)];
    for (let start = 0; start < period; start += stride)
      for (const cell of cells)
        writeCell(bytes, { ...cell, bitOffset: 8 * start + cell.bitOffset }, this.valueFor(cell));
    this.palette = palette;
    for (let filled = period; filled > 0 && filled < size; filled *= 2) bytes.copyWithin(filled, 0, filled);
    return bytes;
  }

  private valueFor({ type, width }: Cell): bigint {
    const { random } = this;
    if (type.kind === 'pointer') return 0n;
    if (type.kind === 'bool') return random.bits(1);
    if (type.kind !== 'float') return this.number(width);
    const scale = random.pick([1, 1, 1 / 3, 1 / 1000]);
    return floatToBits(random.chance(0.1) ? random.pick(FLOATS) : Number(signed(this.number(32), 32)) * scale, width);
  }

  private number(width: number): bigint {
    return this.random.pick(this.palette)(width);
  }
}

function strideOf({ type }: Area): number {
  return sizeOf(type.kind === 'array' ? type.element : type);
}

function constantsOf(systems: readonly System[]): { all: bigint[]; compared: bigint[] } {
  const [all, compared] = [new Set([0n]), new Set([0n])];
  const note = (operands: readonly Operand[], into: Set<bigint>): void => {
    for (const operand of operands) {
      const isAddress =
        operand.kind === 'constant' && operand.value >= INSIDE_BASE && operand.value < INSIDE_BASE + 2 ** 24;
      if (operand.kind === 'constant' && operand.width > 1 && !isAddress)
        into.add(signed(operand.value, operand.width));
    }
  };
  for (const state of systems.flatMap(({ machines }) => machines.flatMap(({ states }) => states))) {
    for (const action of state.actions) {
      note(operandsOf(action), all);
      if (action.kind === 'compute' && OPERATORS[action.operator].shape === 'comparison') note(action.args, compared);
    }
    for (const { updates } of transitionsOf(state))
      note(
        updates.map(({ value }) => value),
        all,
      );
  }
  return { all: [...all], compared: [...compared] };
}
