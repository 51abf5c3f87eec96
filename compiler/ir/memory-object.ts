/**
 * An object inside the design. It owns a window of addresses, a power of two in size and aligned to it, and is
 * stored as that many bytes in equal words. Every index of the right width therefore names a word, and the
 * meaning of a program is total: it is the same in every stage even where the C strays out of bounds.
 */
import { ceilLog2, readBytes } from '../support/bits.js';
import type { SourceLocation } from '../support/diagnostics.js';
import type { DataType } from './data-type.js';

export interface MemoryObject {
  /** Unique in the program, among functions and externals too. */
  readonly name: string;
  readonly type: DataType;
  /** In bytes, as `sizeof` gives it. */
  readonly size: number;
  /** Present where the C asks for more than `USUAL_ALIGNMENT`. The window is aligned well enough; the bus needs it. */
  readonly alignment?: number;
  /** `global` has external linkage, `static` has not, and `automatic` belongs to the functions that list it. */
  readonly storage: 'global' | 'static' | 'automatic';
  /** Declared `const`, or a string literal: the C may not write it. */
  readonly readOnly: boolean;
  /** The host may read and write it between calls, so it is never a constant and never unused. */
  readonly open?: boolean;
  /** For an open object behind RAM ports: the position of the top function's parameter that it stands for. */
  readonly parameter?: number;
  /** The first bytes of the contents; the rest are zero. */
  readonly initial: Uint8Array;
  /** Places in `initial` to whose 32 bits an address is still to be added; none once pointers are resolved. */
  readonly relocations: readonly { readonly offset: number; readonly symbol: string }[];
  /** The start of the window; 0 until pointers are resolved. */
  readonly address: number;
  /** 1, 2, 4 or 8: no access is wider. 1 until pointers are resolved. */
  readonly wordBytes: number;
  readonly location?: SourceLocation;
}

/** Stands for all memory outside the design in the targets of an access. */
export const OUTSIDE = '<outside>';

/** Objects inside the design lie from here to the end of the address space. */
export const INSIDE_BASE = 0xf000_0000;

/** The most that any type needs, unless an attribute says otherwise. */
export const USUAL_ALIGNMENT = 8;

/** log2 of the window's size in bytes. */
export function windowBits(object: MemoryObject): number {
  return ceilLog2(Math.max(object.size, object.wordBytes));
}

export function wordCount(object: MemoryObject): number {
  return 2 ** windowBits(object) / object.wordBytes;
}

export function wordWidth(object: MemoryObject): number {
  return 8 * object.wordBytes;
}

/** The width of an index into the object. An object of one word takes one bit, and ignores it. */
export function indexWidth(object: MemoryObject): number {
  return Math.max(1, ceilLog2(wordCount(object)));
}

export function initialWord(object: MemoryObject, index: number): bigint {
  return readBytes(object.initial, index * object.wordBytes, object.wordBytes);
}
