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
    const bits = new LinearForm();
    for (let byte = 0; byte < bytes; byte++)
      bits.add(terms.high(terms.low(mask, byte + 1), byte), 0xffn << BigInt(8 * byte));
    const both = (operator: 'and' | 'or' | 'xor', a: Term, b: Term): Term =>
      terms.compute(operator, [a, b], [8 * bytes, 8 * bytes], 8 * bytes);
    const written = terms.wrap(bits, 8 * bytes);
    const kept = both('xor', written, terms.table.constant(ones(8 * bytes)));
    word = both('or', both('and', readWord(terms, contents, index), kept), both('and', value, written));
  }
  return contents.indexWidth ? terms.arrays.store(contents, index, word) : word;
}
