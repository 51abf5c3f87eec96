/** An access in the terms of the C: `out[2][3]`, and a value as its type reads. */
import { floatFromBits } from '../../ir/float-operators.js';
import { TRAP_REASONS } from '../../ir/program.js';
import { hexadecimal, signed } from '../../support/bits.js';
import type { SourceLocation } from '../../support/diagnostics.js';
import type { Bits, OutsideBuffer, Variable } from '../format.js';
import type { Entry } from './feed.js';
import type { Pair } from './pairs.js';
import type { Side } from './side.js';

export interface ShownAccess {
  readonly kind: 'read' | 'write';
  /** The variable, with the subscripts of the word. */
  readonly target: string;
  readonly value: string;
  readonly location?: SourceLocation;
  /** From 0. Waves have a `time` in place of these two. */
  readonly call?: number;
  readonly cycle?: number;
  readonly time?: number;
}

export function showAccess(entry: Entry, side: number, { taps }: Pair, sides: readonly Side[]): ShownAccess {
  const { writes, index, value, location, time } = entry.access;
  const [own, other] = [taps[side].variable, taps[1 - side].variable];
  // Waves know no types, so they borrow the trace's.
  const notation =
    sides[side].kind === 'waves' && (own.width === other.width || other.notation !== 'signed')
      ? other.notation
      : own.notation;
  const buffers = sides.flatMap((each) => [...each.buffers.values()]);
  return {
    kind: writes ? 'write' : 'read',
    target: targetOf(own, index, buffers),
    value: spell(value, own.width, notation),
    location,
    ...(sides[side].kind === 'waves' ? { time } : { call: entry.call, cycle: time }),
  };
}

function targetOf({ name, shape }: Variable, index: number, buffers: readonly OutsideBuffer[]): string {
  if (shape === 'address') {
    const buffer = buffers.find(({ address, size }) => index >= address && index < address + size);
    if (!buffer) return `*${hexadecimal(index)}`;
    const { stride = buffer.size } = buffer;
    const offset = index - buffer.address;
    const element = buffer.stride ? `[${Math.floor(offset / stride)}]` : '';
    return `${buffer.name}${element}${offset % stride > 0 ? ` + ${offset % stride} bytes` : ''}`;
  }
  if (shape === 'words') return name === 'trap' ? `trap (${TRAP_REASONS.at(index) ?? index})` : `${name} word ${index}`;
  if (!shape?.length) return index === 0 ? name : `${name}[${index}]`;
  const subscripts = shape.map((length, at) => {
    const subscript = Math.floor(index / shape.slice(at + 1).reduce((product, inner) => product * inner, 1));
    return `[${at === 0 ? subscript : subscript % length}]`;
  });
  return name + subscripts.join('');
}

function spell(bits: Bits, width: number, notation: Variable['notation']): string {
  if (typeof bits === 'string') return /^x+$/.test(bits) && bits.length >= width ? 'x' : `0b${bits}`;
  if (notation === 'signed') return String(signed(BigInt(bits), width));
  const isFloat = notation === 'float' && (width === 32 || width === 64);
  if (isFloat)
    return `${Number(floatFromBits(BigInt(bits), width).toPrecision(width === 32 ? 9 : 17))} (0x${bits.toString(16)})`;
  return notation === 'hexadecimal' || notation === 'float' ? `0x${bits.toString(16)}` : String(bits);
}
