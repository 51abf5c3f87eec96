/** Reading, writing, copying and filling memory with accesses of 1, 2, 4 or 8 aligned bytes. */
import { constant, isConstant, type Operand, TRUE } from '../../ir/operand.js';
import { isPowerOfTwo, ones } from '../../support/bits.js';
import { range } from '../../support/collections.js';
import type { FlowBuilder } from './flow-builder.js';

export interface Memory {
  readonly kind: 'memory';
  readonly base: Operand;
  readonly offset: number;
  /** The size of each access, to which the address is known to be aligned. */
  readonly unit: number;
  readonly volatile: boolean;
}

/** Beyond this many steps, a copy or a fill is a loop. */
export const LONGEST_STRAIGHT_RUN = 32;

export function displace(out: FlowBuilder, pointer: Operand, index: Operand, scale: number): Operand {
  const step = Math.abs(scale);
  let bytes = index;
  if (step !== 1)
    bytes = isPowerOfTwo(BigInt(step)) ? out.binary('shl', index, Math.log2(step)) : out.binary('mul', index, step);
  if (scale < 0) bytes = out.binary('sub', constant(0, 32), bytes);
  return isConstant(bytes, 0n) ? pointer : out.binary('ptradd', pointer, bytes);
}

export function addressIn(out: FlowBuilder, { base, offset }: Memory, further = 0): Operand {
  return displace(out, base, constant(offset + further, 32), 1);
}

/** `size` bytes as one value, the first lowest. */
export function load(out: FlowBuilder, memory: Memory, size: number): Operand {
  if (size === 0) return constant(0, 8);
  const unit = Math.min(memory.unit, size);
  return range(size / unit)
    .map((position) => {
      const [address, result] = [addressIn(out, memory, position * unit), out.fresh(8 * unit)];
      out.emit({ kind: 'load', result, address, targets: [], volatile: memory.volatile, predicate: TRUE });
      const widened = out.resize(result, 8 * size);
      return position === 0 ? widened : out.binary('shl', widened, 8 * position * unit);
    })
    .reduce((low, high) => out.binary('or', low, high));
}

export function store(out: FlowBuilder, memory: Memory, size: number, whole: Operand): void {
  const unit = Math.min(memory.unit, size);
  for (let offset = 0; offset < size; offset += unit) {
    const [value, address] = [out.slice(whole, 8 * offset, 8 * unit), addressIn(out, memory, offset)];
    out.emit({ kind: 'store', address, value, targets: [], volatile: memory.volatile, predicate: TRUE });
  }
}

/** Some bits of the `size` bytes at `memory`. */
export interface BitField {
  readonly kind: 'bit-field';
  readonly memory: Memory;
  readonly size: number;
  readonly low: number;
  readonly width: number;
}

export function loadBits(out: FlowBuilder, { memory, size, low, width }: BitField): Operand {
  return out.slice(load(out, memory, size), low, width);
}

export function storeBits(out: FlowBuilder, { memory, size, low, width }: BitField, value: Operand): void {
  const bits = out.resize(out.resize(value, width), 8 * size);
  if (width === 8 * size) return store(out, memory, size, bits);
  const others = out.binary('and', load(out, memory, size), ~(ones(width) << BigInt(low)));
  store(out, memory, size, out.binary('or', others, low === 0 ? bits : out.binary('shl', bits, low)));
}

/** Calls `visit` with the means to find each of `count` chunks, in straight code where they are few. */
export function forEachChunk(
  out: FlowBuilder,
  name: string,
  { count, size, backwards }: { readonly count: Operand; readonly size: number; readonly backwards?: boolean },
  visit: (chunkOf: (memory: Memory) => Memory) => void,
): void {
  const turn = (step: Operand): void => {
    const index = backwards ? out.binary('sub', out.binary('sub', count, 1), step) : step;
    visit((memory) =>
      index.kind === 'constant'
        ? { ...memory, offset: memory.offset + Number(index.value) * size }
        : { ...memory, base: displace(out, memory.base, index, size) },
    );
  };
  if (count.kind !== 'constant' || count.value > LONGEST_STRAIGHT_RUN) out.repeat(name, count, turn);
  else for (const step of range(Number(count.value))) turn(constant(step, 32));
}

export function copy(out: FlowBuilder, to: Memory, from: Memory, bytes: number): void {
  const size = Math.max(to.unit, from.unit);
  forEachChunk(out, 'copy', { count: constant(bytes / size, 32), size }, (chunkOf) =>
    store(out, chunkOf(to), size, load(out, chunkOf(from), size)),
  );
}

/** `count` units, each byte of which becomes `byte`. */
export function fill(out: FlowBuilder, to: Memory, count: Operand, byte: Operand): void {
  let pattern = out.resize(byte, 8 * to.unit);
  for (let filled = 8; filled < pattern.width; filled *= 2)
    pattern = out.binary('or', pattern, out.binary('shl', pattern, filled));
  forEachChunk(out, 'fill', { count, size: to.unit }, (chunkOf) => store(out, chunkOf(to), to.unit, pattern));
}

export function clear(out: FlowBuilder, memory: Memory, bytes: number): void {
  fill(out, memory, constant(bytes / memory.unit, 32), constant(0, 8));
}
