/** The low bits that a counter never changes: one that starts at 1 and steps by 4 always ends in binary 01. */
import { flowGraphOf } from '../ir/flow-graph.js';
import type { Operand, Value } from '../ir/operand.js';
import type { SsaFunction } from '../ir/program.js';
import { trailingZeros, unsigned } from '../support/bits.js';
import { incomingEdgesOf } from './incoming-edges.js';
import type { Interval } from './interval.js';

/** A value equals `residue` in its lowest `bits` bits. */
export interface Stride {
  readonly bits: number;
  readonly residue: bigint;
}

const UNKNOWN: Stride = { bits: 0, residue: 0n };

/** Follows only constants, sums, selects and block parameters, optimistically around loops. */
export function stridesOf(fn: SsaFunction): (operand: Operand) => Stride {
  const strides = new Map<string, Stride>();
  const seen = (operand: Operand): Stride | undefined => {
    if (operand.kind === 'constant') return { bits: operand.width, residue: operand.value };
    return operand.kind === 'value' ? strides.get(operand.name) : UNKNOWN;
  };
  const stale = new Set(['sweep']);
  const include = ({ name }: Value, stride: Stride | undefined): void => {
    const old = strides.get(name);
    const joined = old && stride ? join(old, stride) : stride;
    if (!joined || joined.bits === old?.bits) return;
    strides.set(name, joined);
    stale.add('sweep');
  };
  for (const parameter of fn.parameters) include(parameter, UNKNOWN);
  while (stale.delete('sweep')) {
    flowGraphOf(fn).blocks.forEach(({ parameters, instructions }, block) => {
      for (const { edge } of incomingEdgesOf(fn)[block])
        for (const [position, parameter] of parameters.entries()) include(parameter, seen(edge.args[position]));
      for (const instruction of instructions) {
        if (instruction.kind === 'compute' && instruction.operator === 'select')
          for (const arm of instruction.args.slice(1)) include(instruction.result, seen(arm));
        else if (instruction.kind === 'compute' && instruction.operator === 'add') {
          const [a, b] = instruction.args.map(seen);
          include(instruction.result, a && b && { bits: Math.min(a.bits, b.bits), residue: a.residue + b.residue });
        } else if ('result' in instruction && instruction.result) include(instruction.result, UNKNOWN);
      }
    });
  }
  return (operand) => seen(operand) ?? UNKNOWN;
}

function join(a: Stride, b: Stride): Stride {
  const bits = Math.min(a.bits, b.bits, a.residue === b.residue ? Infinity : trailingZeros(a.residue - b.residue));
  return { bits, residue: a.residue };
}

/** The interval with both ends moved inward to values of the stride; nothing where it holds none. */
export function snap(interval: Interval, { bits, residue }: Stride): Interval | undefined {
  if (bits === 0) return interval;
  const least = interval.least + unsigned(residue - interval.least, bits);
  const greatest = interval.greatest - unsigned(interval.greatest - residue, bits);
  return least <= greatest ? { least, greatest } : undefined;
}
