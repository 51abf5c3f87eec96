/**
 * The contents of one object during a run. An automatic object also has a shadow, with a mark for each byte, from
 * which probes learn whether the byte has been written and whether its function is still running.
 */
import { sizeOf, type DataType } from '../../ir/data-type.js';
import { wordCount, type MemoryObject } from '../../ir/memory-object.js';

/** Zero, so that one comparison clears a whole word. */
export const WRITTEN = 0;
export const UNWRITTEN = 1;
export const DEAD = 2;

export type Words = Uint8Array | Uint16Array | Int32Array | BigUint64Array;

const VIEWS: Readonly<Record<number, new (buffer: ArrayBuffer) => Words>> = {
  1: Uint8Array,
  2: Uint16Array,
  4: Int32Array,
  8: BigUint64Array,
};

export function wordsOf(bytes: Uint8Array<ArrayBuffer>, wordBytes: number): Words {
  return new VIEWS[wordBytes](bytes.buffer);
}

export class Storage {
  /** The whole window. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly words: Words;
  readonly shadow?: Uint8Array<ArrayBuffer>;
  private marksOnEntry?: Uint8Array;
  private activations = 0;

  constructor(readonly object: MemoryObject) {
    this.bytes = new Uint8Array(wordCount(object) * object.wordBytes);
    this.bytes.set(object.initial);
    this.words = wordsOf(this.bytes, object.wordBytes);
    if (object.storage === 'automatic') this.shadow = new Uint8Array(Math.max(8, this.bytes.length)).fill(DEAD);
  }

  enter(): void {
    if (this.activations++ > 0) return;
    if (!this.marksOnEntry) {
      const { type, size } = this.object;
      this.marksOnEntry = new Uint8Array(size);
      if (sizeOf(type) === size) markScalars(this.marksOnEntry, type, 0);
      else this.marksOnEntry.fill(UNWRITTEN);
    }
    this.shadow?.set(this.marksOnEntry);
  }

  leave(): void {
    if (--this.activations === 0) this.shadow?.fill(DEAD, 0, this.object.size);
  }
}

/**
 * Marks the bytes that must be written before they are read. Padding is not among them, for copying a struct reads
 * it; nor are bit-fields, for setting one reads its neighbours; nor what only the larger members of a union cover.
 */
function markScalars(marks: Uint8Array, type: DataType, offset: number): void {
  if (type.kind === 'array' && (type.element.kind === 'array' || type.element.kind === 'record')) {
    const stride = sizeOf(type.element);
    for (let index = 0; index < type.length; index++) markScalars(marks, type.element, offset + index * stride);
  } else if (type.kind === 'record') {
    const fields = type.isUnion ? type.fields.toSorted((a, b) => a.bitWidth - b.bitWidth).slice(0, 1) : type.fields;
    for (const field of fields) {
      if (field.bitWidth === 8 * sizeOf(field.type)) markScalars(marks, field.type, offset + field.bitOffset / 8);
    }
  } else {
    marks.fill(UNWRITTEN, offset, offset + sizeOf(type));
  }
}
