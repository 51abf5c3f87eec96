/**
 * A choice among small signed numbers spans nearly all of its width when read as unsigned. Raising every
 * alternative by the same amount gives a choice among small natural numbers, and so keeps the range in sight.
 */
import type { Algebra } from './algebra.js';
import { LinearForm } from './linear-form.js';
import { exactSum, signedForm } from './sums.js';
import type { Term } from './term.js';

export function signedIte(algebra: Algebra, { args: [condition, ...arms] }: Term, bits: number): LinearForm {
  const forms = arms.map((arm) => signedForm(algebra, arm, bits));
  const least = forms.map((form) => form.range()[0]).reduce((a, b) => (a < b ? a : b));
  const [ifSet, ifClear] = forms.map((form) => exactSum(algebra, form.plus(-least)));
  return LinearForm.of(algebra.logic.ite(condition, ifSet, ifClear), 1n, least);
}
