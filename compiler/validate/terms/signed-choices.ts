/**
 * A choice among small signed numbers spans nearly all of its width when read as unsigned. Raising every
 * alternative by the same amount gives a choice among small natural numbers, and so keeps the range in sight.
 */
import { signed } from '../../support/bits.js';
import type { Algebra } from './algebra.js';
import type { Arrays } from './arrays.js';
import { LinearForm } from './linear-form.js';
import { exactSum, signedForm } from './sums.js';
import type { Term } from './term.js';

export function signedIte(algebra: Algebra, { args: [condition, ...arms] }: Term, bits: number): LinearForm {
  const forms = arms.map((arm) => signedForm(algebra, arm, bits));
  const least = smallest(forms.map((form) => form.range()[0]));
  const [ifSet, ifClear] = forms.map((form) => exactSum(algebra, form.plus(-least)));
  return LinearForm.of(algebra.logic.ite(condition, ifSet, ifClear), 1n, least);
}

export function signedWord(arrays: Arrays, { args: [table, index] }: Term, bits: number): LinearForm {
  const least = smallest([0n, ...table.numbers.map((word) => signed(word, bits))]);
  const raised = arrays.mapped(table, `raised ${bits}`, (word) => signed(word, bits) - least);
  return LinearForm.of(arrays.select(raised, index), 1n, least);
}

function smallest(numbers: readonly bigint[]): bigint {
  return numbers.reduce((a, b) => (a < b ? a : b));
}
