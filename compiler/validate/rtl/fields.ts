/** Words after some writes, in one form for the machine and the circuit: a choice for each whole word, or each byte. */
import { range } from '../../support/collections.js';
import { LinearForm } from '../terms/linear-form.js';
import type { Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';
import type { Write } from './parts.js';

export function fieldOf(terms: Terms, word: Term, offset: number, width: number): Term {
  return terms.high(terms.low(word, offset + width), offset);
}

/** The fields of `size` bits that the word at `index` has after the writes, if it was `old`. None may write less. */
export function fieldsAfter(
  terms: Terms,
  writes: readonly Write<Term>[],
  { old, index, width }: Word,
  size: number,
): Term[] {
  const { logic } = terms;
  const fields = range(width / size).map((position) => fieldOf(terms, old, position * size, size));
  for (const { enable, address, data, offset, width: written } of writes) {
    const indexWidth = Math.max(address.width, index.width, 1);
    const hits = logic.and(enable, terms.compute('eq', [address, index], [indexWidth, indexWidth], 1));
    for (let at = 0; at < written; at += size) {
      const position = (offset + at) / size;
      fields[position] = logic.ite(hits, fieldOf(terms, data, at, size), fields[position]);
    }
  }
  return fields;
}

export interface Word {
  readonly old: Term;
  readonly index: Term;
  readonly width: number;
}

/** The largest size of field that all the writes replace whole. */
export function grainOf(writes: readonly Write<Term>[], width: number): number {
  return writes.every((write) => write.width === width) ? width : 8;
}

export function wordAfter(terms: Terms, writes: readonly Write<Term>[], word: Word): Term {
  const size = grainOf(writes, word.width);
  const fields = fieldsAfter(terms, writes, word, size);
  if (fields.length === 1) return fields[0];
  const form = fields.reduce((sum, field, position) => sum.add(field, 1n << BigInt(position * size)), new LinearForm());
  return terms.wrap(form, word.width);
}
