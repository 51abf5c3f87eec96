/**
 * `memcpy`, `memmove` and `memset` are expanded in place, where the types of the pointers are still known: they then
 * move whole elements, not bytes.
 *
 *     int a[64]; memset(a, 0, n * sizeof *a);      ⇒      for (i = 0; i < n; i++) a[i] = 0;
 */
import type { Operand } from '../../ir/operand.js';
import { evaluateInteger } from '../typing/constants.js';
import { alignmentAfter, alignmentOfPointer } from '../typing/places.js';
import type { Expression } from '../typing/tree.js';
import { isBool } from '../typing/types.js';
import type { Lowerer } from './lowerer.js';
import { fill, forEachChunk, load, type Memory, store } from './memory.js';
import { assumedAlignment, unitFor } from './places.js';

/** A power of two, at most 8, that is sure to divide the value. */
function knownFactor(size: Expression): number {
  const value = evaluateInteger(size);
  if (value !== undefined) return alignmentAfter(8, Number(value % 8n));
  if (size.kind === 'convert')
    return size.operand.type.kind === 'integer' && !isBool(size.type) ? knownFactor(size.operand) : 1;
  if (size.kind !== 'binary') return 1;
  const { operator, left, right } = size;
  if (operator === '*') return Math.min(8, knownFactor(left) * knownFactor(right));
  if (operator === '<<') return Math.min(8, knownFactor(left) * 2 ** Number((evaluateInteger(right) ?? 0n) & 31n));
  return operator === '+' || operator === '-' ? Math.min(knownFactor(left), knownFactor(right)) : 1;
}

function blockAt(lowerer: Lowerer, pointer: Expression, size: Expression): Memory {
  let origin = pointer;
  while (origin.kind === 'convert' && origin.operand.type.kind === 'pointer') origin = origin.operand;
  // A cast of an integer is no promise of alignment.
  const pointee = origin.kind !== 'convert' && origin.type.kind === 'pointer' ? origin.type.pointee : undefined;
  const natural = pointee ? unitFor(pointee, alignmentOfPointer(origin, assumedAlignment(lowerer))) : 1;
  const base = lowerer.out.resize(lowerer.value(pointer), 32);
  return {
    kind: 'memory',
    base,
    offset: 0,
    unit: Math.min(natural, knownFactor(size)),
    volatile: pointee?.volatile === true,
  };
}

function countOf({ out }: Lowerer, bytes: Operand, unit: number): Operand {
  return unit === 1 ? out.resize(bytes, 32) : out.binary('lshr', out.resize(bytes, 32), Math.log2(unit));
}

export function lowerMemset(lowerer: Lowerer, [pointer, value, size]: readonly Expression[]): Operand {
  const [bytes, byte, to] = [lowerer.value(size), lowerer.value(value), blockAt(lowerer, pointer, size)];
  fill(lowerer.out, to, countOf(lowerer, bytes, to.unit), lowerer.out.resize(byte, 8));
  return to.base;
}

export function lowerMemcpy(
  lowerer: Lowerer,
  [target, source, length]: readonly Expression[],
  mayOverlap: boolean,
): Operand {
  const { out } = lowerer;
  const [bytes, from, to] = [lowerer.value(length), blockAt(lowerer, source, length), blockAt(lowerer, target, length)];
  const size = Math.max(from.unit, to.unit);
  const count = countOf(lowerer, bytes, size);
  const move = (backwards: boolean): void =>
    forEachChunk(out, 'copy', { count, size, backwards }, (chunkOf) =>
      store(out, chunkOf(to), size, load(out, chunkOf(from), size)),
    );
  if (mayOverlap) {
    const [up, down, end] = ['move.up', 'move.down', 'move.end'].map((name) => ({ name }));
    out.branch([[out.binary('ult', from.base, to.base), up]], down);
    out.enter(up);
    move(true);
    out.jump(end);
    out.enter(down);
    move(false);
    out.enter(end);
  } else {
    move(false);
  }
  return to.base;
}
