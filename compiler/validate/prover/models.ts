/** Asks the solver for inputs under which some conditions hold. */
import { ones } from '../../support/bits.js';
import { SmtScript } from './smt-script.js';
import { solve } from './solver.js';
import { coneOf, type Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';
import type { Input } from '../witness.js';

/** Beyond these the solver would only use up its budget. */
const MOST_TERMS = 6000;
const MOST_TABLE_WORDS = 2 ** 13;

/** Only within `withSolver`. The two `different` terms, which may be arrays, must differ too. */
export function modelOf(
  conditions: readonly Term[],
  unknowns: { readonly terms: Terms; has(symbol: Term): boolean },
  budget: number,
  different?: readonly [Term, Term],
): Input[] | 'unsat' | 'unknown' {
  const { arrays, table } = unknowns.terms;
  const cone = coneOf([...conditions, ...(different ?? [])]);
  const tableWords = [...cone].reduce(
    (total, { kind, indexWidth }) => total + (kind === 'table' ? 2 ** indexWidth : 0),
    0,
  );
  if (cone.size > MOST_TERMS || tableWords > MOST_TABLE_WORDS) return 'unknown';

  const wanted = [...cone].flatMap((term) => {
    if (term.kind !== 'select')
      return unknowns.has(term) && term.indexWidth === 0 ? [{ symbol: term, index: table.zero, value: term }] : [];
    const [array, index] = term.args;
    const symbol = baseOf(array);
    return unknowns.has(symbol) ? [{ symbol, index, value: arrays.select(symbol, index) }] : [];
  });
  const script = new SmtScript(() => true);
  for (const condition of conditions) script.assertHolds(condition);
  if (different) script.assertDistinct(...different);
  const names = wanted.map(({ index, value }) => [script.expose(index), script.expose(value)]);
  const { answer, model } = solve(script.toString(), budget, true);
  if (answer !== 'sat') return answer;
  return wanted.flatMap(({ symbol }, position) => {
    const [index, value] = names[position].map((name) => model?.get(name));
    return index === undefined || value === undefined
      ? []
      : [{ symbol, index: index & ones(symbol.indexWidth), value }];
  });
}

function baseOf(array: Term): Term {
  let base = array;
  while (base.kind === 'store') [base] = base.args;
  return base;
}
