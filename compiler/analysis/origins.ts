/** Which words of the C an object holds, once it has been narrowed or split into banks. No proof rests on this. */
import type { Cut, Layout } from '../fsmd/layout.js';
import { type MemoryObject, wordWidth } from '../ir/memory-object.js';
import { signed, unsigned } from '../support/bits.js';

export interface Origin extends Pick<Layout, 'bits' | 'extension'> {
  /** The object as the C has it. */
  readonly whole: MemoryObject;
  /** The cuts that lead to this bank, each with its digit. */
  readonly cuts: readonly (Cut & { readonly digit: number })[];
}

export interface Piece extends MemoryObject {
  readonly origin: Origin;
}

export function originOf(object: MemoryObject | Piece): Origin {
  return 'origin' in object ? object.origin : { whole: object, cuts: [], bits: wordWidth(object), extension: 'zext' };
}

/** Whether the C's words can be told from those that are stored. */
export function keepsEveryBit({ extension }: Origin): boolean {
  return extension !== 'unread';
}

export function indexInWhole({ cuts }: Pick<Origin, 'cuts'>, index: number): number {
  return cuts.reduceRight(
    (rest, { stride, factor, digit }) => (Math.floor(rest / stride) * factor + digit) * stride + (rest % stride),
    index,
  );
}

export function wordInWhole({ whole, bits, extension }: Origin, stored: bigint): bigint {
  return extension === 'sext' ? unsigned(signed(stored, bits), wordWidth(whole)) : stored;
}
