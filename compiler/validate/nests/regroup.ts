/** Partial sums below another operation, as in `(even + odd) >> 15`, are brought back to the other side's terms. */
import { both, type Both, SIDES } from '../relation/relation.js';
import { LinearForm } from '../terms/linear-form.js';
import { coneOf, type Term } from '../terms/term.js';
import type { Debt } from './matching.js';
import { isDefined, type Symbols } from './symbols.js';

const MOST_GROUPS = 4;

/** `compare` shows two sums to be equal. One element of each such pair is then replaced by what it must be. */
export function regroup(
  values: Both<Term>,
  symbols: Symbols,
  compare: (sums: Both<Term>) => Debt[] | undefined,
): { values: Both<Term>; debts: Debt[] } {
  const recurringIn = (sum: Term): Term[] =>
    sum.args.filter((arg, position) => {
      const element = symbols.elements.get(arg);
      return element && isDefined(element) && sum.numbers[position] === 1n && arg.width === sum.bits;
    });
  const sums = both((side) =>
    [...coneOf([values[side]])].filter((term) => term.kind === 'wrap' && recurringIn(term).length > 0),
  );
  const candidates = both((side) =>
    [
      ...sums[side],
      ...symbols
        .elementsIn(values[side])
        .filter(isDefined)
        .map(({ symbol }) => symbol),
    ].slice(0, MOST_GROUPS),
  );
  for (const side of SIDES) {
    const other = side === 'before' ? 'after' : 'before';
    for (const sum of sums[side].filter((candidate) => candidate.args.length > 1).slice(0, MOST_GROUPS)) {
      for (const total of candidates[other]) {
        const debts = compare(both((one) => (one === side ? sum : total)));
        if (!debts) continue;
        const [element] = recurringIn(sum);
        const value = symbols.terms.wrap(LinearForm.of(total).add(sum, -1n).add(element), sum.bits);
        const replaced = symbols.replace(values[side], (symbol) => (symbol === element ? value : undefined));
        return { values: { ...values, [side]: replaced }, debts };
      }
    }
  }
  return { values, debts: [] };
}
