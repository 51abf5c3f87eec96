/**
 * A trace is a text file that lists the accesses of one run, a line each:
 *
 *     hwcc-trace 1
 *     variable {"name":"bins","width":32,"shape":[64]}
 *     place {"file":"histogram.c","line":26,"column":20}
 *     w 0 2a 1f 1 907       writes 0x1f to word 0x2a of variable 0, at place 1, in cycle 907
 *     done                  a call has ended
 *     end
 */
import { bitLength } from '../support/bits.js';
import type { SourceLocation } from '../support/diagnostics.js';

export const TRACE_MARK = 'hwcc-trace';
export const TRACE_VERSION = 1;

/**
 * What a trace keeps of the accesses that the C makes to a variable, from the most to the least:
 *
 * - `all`: every read and every write, in order.
 * - `writes`: every write, in order for each word. Reads may be left out, or added.
 * - `some-writes`: likewise, but a write may be left out if it changes nothing or is overwritten.
 * - `nothing`: the values that some registers took. They are there to be looked at.
 */
export const KEEPS = ['all', 'writes', 'some-writes', 'nothing'] as const;
export const NOTATIONS = ['unsigned', 'signed', 'float', 'hexadecimal'] as const;

export interface Variable {
  readonly name: string;
  /** Of a word, in bits. */
  readonly width: number;
  /** `unsigned` by default. */
  readonly notation?: (typeof NOTATIONS)[number];
  /** What an index counts: the elements of an array with these lengths, `words` of `width` bits, or an `address`. */
  readonly shape?: readonly number[] | 'words' | 'address';
  /** `all` by default. */
  readonly keeps?: (typeof KEEPS)[number];
  /** What it holds before its first write and after its last read means nothing. */
  readonly automatic?: boolean;
}

/** Gives some outside memory its name in the C. */
export interface OutsideBuffer {
  readonly name: string;
  readonly address: number;
  readonly size: number;
  /** The size of an element; absent where it is no array. */
  readonly stride?: number;
}

/**
 * A value has one spelling, so that `===` compares two: a number below 2^52, a bigint from there on, and binary
 * digits where some of them are `x`.
 */
export type Bits = number | bigint | string;

export const MOST_NUMBER_BITS = 52;

export interface Access {
  /** A position among the variables of its side. */
  readonly variable: number;
  readonly writes: boolean;
  readonly index: number;
  readonly value: Bits;
  readonly location: SourceLocation | undefined;
  /** A cycle of its call, or the time of a VCD file. */
  readonly time: number | undefined;
}

/** One side of a comparison. It gives `done` after each call, and at last `end` for ever. */
export interface AccessStream {
  next(): Access | 'done' | 'end';
}

export function bitsOfInteger(value: bigint): Bits {
  return bitLength(value) > MOST_NUMBER_BITS ? value : Number(value);
}

export function bitsOfBinary(digits: string): Bits {
  return digits.includes('x') ? digits.replace(/^0+/, '') : bitsOfInteger(BigInt(`0b0${digits}`));
}

/** `width` bits, from bit `low` up. */
export function sliceBits(bits: Bits, low: number, width: number): Bits {
  if (typeof bits === 'number') return Math.floor(bits / 2 ** low) % 2 ** width;
  if (typeof bits === 'bigint') return bitsOfInteger(BigInt.asUintN(width, bits >> BigInt(low)));
  return bitsOfBinary(bits.slice(Math.max(0, bits.length - low - width), Math.max(0, bits.length - low)));
}
