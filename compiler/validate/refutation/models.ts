/** Asks the solver for inputs under which some conditions hold. */
import { ones } from '../../support/bits.js';
import { SmtScript } from '../prover/smt-script.js';
import { solve } from '../prover/solver.js';
import { foldTerm, type Term } from '../terms/term.js';
import type { Assignment, Unknowns } from './unknowns.js';

/** Beyond these the solver would only use up its budget. */
const MOST_TERMS = 6000;
const MOST_TABLE_WORDS = 2 ** 13;

/** The symbols that each term depends on. */
export class Supports {
  private readonly supports = new Map<Term, ReadonlySet<Term>>();

  of(root: Term): ReadonlySet<Term> {
    return foldTerm(root, this.supports, (term, args) => {
      if (term.kind === 'symbol') return new Set([term]);
      const largest = args.reduce((a, b) => (b.size > a.size ? b : a), new Set<Term>());
      const missing = args.flatMap((arg) => (arg === largest ? [] : [...arg].filter((symbol) => !largest.has(symbol))));
      return missing.length === 0 ? largest : new Set([...largest, ...missing]);
    });
  }

  /** Those of `conditions` that share symbols with the goal, directly or not. The others hold as they do now. */
  bearingOn(goal: Term, conditions: readonly Term[]): Term[] {
    const symbols = new Set(this.of(goal));
    const chosen = new Set<Term>();
    for (let size = -1; size < chosen.size;) {
      size = chosen.size;
      for (const condition of conditions) {
        if (chosen.has(condition) || ![...this.of(condition)].some((symbol) => symbols.has(symbol))) continue;
        chosen.add(condition);
        for (const symbol of this.of(condition)) symbols.add(symbol);
      }
    }
    return [...chosen];
  }
}

/** The terms and all that they are made of. */
export function coneOf(roots: readonly Term[]): Set<Term> {
  const cone = new Set(roots);
  for (const term of cone) for (const arg of term.args) cone.add(arg);
  return cone;
}

/** Only within `withSolver`. */
export function modelOf(
  conditions: readonly Term[],
  unknowns: Unknowns,
  budget: number,
): Assignment[] | 'unsat' | 'unknown' {
  const { arrays, table } = unknowns.terms;
  const cone = coneOf(conditions);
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
