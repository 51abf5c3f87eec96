/** Objects as terms: an array of words, or the word itself where there is but one. */
import { indexWidth, initialWord, type MemoryObject, wordCount, wordWidth } from '../../ir/memory-object.js';
import { ones } from '../../support/bits.js';
import { range } from '../../support/collections.js';
import { LinearForm } from '../terms/linear-form.js';
import type { Extent, Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';

export function extentOfObject(object: MemoryObject): Extent {
  return { greatest: ones(wordWidth(object)), indexWidth: wordCount(object) > 1 ? indexWidth(object) : 0 };
}

export function initialContents(terms: Terms, object: MemoryObject): Term {
  if (wordCount(object) === 1) return terms.table.constant(initialWord(object, 0));
  const words = range(Math.ceil(object.initial.length / object.wordBytes)).map((index) => initialWord(object, index));
  return terms.arrays.table(words, extentOfObject(object));
}

export function zeroContents(terms: Terms, object: MemoryObject): Term {
  return initialContents(terms, { ...object, initial: new Uint8Array() });
}

export function readWord(terms: Terms, contents: Term, index: Term): Term {
  return contents.indexWidth ? terms.arrays.select(contents, index) : contents;
}

/** The contents with the bytes of one word replaced where `mask` has their bits set. */
export function writeWord(terms: Terms, contents: Term, index: Term, value: Term, mask: Term, bytes: number): Term {
  let word = value;
  if (mask !== terms.table.constant(ones(bytes))) {
    const old = readWord(terms, contents, index);
    const merged = new LinearForm();
    for (let byte = 0; byte < bytes; byte++) {
      const [fresh, kept] = [value, old].map((source) => field(terms, source, 8 * byte, 8));
      merged.add(terms.logic.ite(field(terms, mask, byte, 1), fresh, kept), 1n << BigInt(8 * byte));
    }
    word = terms.wrap(merged, 8 * bytes);
  }
  return contents.indexWidth ? terms.arrays.store(contents, index, word) : word;
}

function field(terms: Terms, term: Term, from: number, bits: number): Term {
  return terms.high(terms.low(term, from + bits), from);
}
