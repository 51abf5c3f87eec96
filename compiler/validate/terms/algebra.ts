import type { LinearForm } from './linear-form.js';
import type { Logic } from './logic.js';
import type { TermTable } from './table.js';
import type { Term } from './term.js';

/** What the normalising rules, which are recursive in each other, need of each other. */
export interface Algebra {
  readonly table: TermTable;
  readonly logic: Logic;
  /** For a term that was made as the low bits of another: that other, and how many bits. */
  readonly origins: ReadonlyMap<Term, { readonly source: Term; readonly bits: number }>;
  /** The form modulo 2^`bits`. */
  wrap(form: LinearForm, bits: number): Term;
  /** For a choice, a form that equals its signed reading and shows how far that can range. */
  signedChoice(term: Term, bits: number): LinearForm | undefined;
  /** The term modulo 2^`bits`. */
  low(term: Term, bits: number): Term;
  /** The term divided by 2^`bits`, rounded down. */
  high(term: Term, bits: number): Term;
}
