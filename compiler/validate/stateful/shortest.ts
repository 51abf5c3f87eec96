/** Bounded model checking: the fewest calls after which the outputs can differ. */
import { substitute } from '../terms/substitute.js';
import { coneOf, type Term } from '../terms/term.js';
import type { Input, Witness } from '../witness.js';
import { Calls } from './calls.js';
import type { Step } from './step.js';

/** For all queries together. */
const MOST_TERMS = 40_000;

/** Nothing if there are no such calls up to that number, or if the solver cannot tell. */
export function shortestDifference(step: Step, mostCalls: number): Witness | undefined {
  const { terms, registers } = step;
  const solver = new Calls(step);
  const origins = new Map<Term, { readonly call: number; readonly symbol: Term }>();
  const defined: Term[] = [];
  let state = registers.map(({ initial }) => terms.table.constant(initial));
  let work = 0;
  for (let call = 0; call < mostCalls && work < MOST_TERMS; call++) {
    const values = new Map(registers.map(({ symbol }, position) => [symbol, state[position]]));
    for (const symbol of step.inputs) {
      const own = terms.table.symbol(`${symbol.name} in call ${call}`, symbol);
      values.set(symbol, own);
      origins.set(own, { call, symbol });
    }
    const now = substitute(terms, values);
    defined.push(now(step.isDefined));
    for (const [a, b] of step.obligations.map((obligation) => obligation.terms.map(now))) {
      if (a === b) continue;
      work += coneOf([a, b, ...defined]).size;
      const model = solver.solve(defined, [a, b]);
      if (model === 'unknown') return undefined;
      if (model === 'unsat') continue;
      const calls = defined.map((): Input[] => []);
      for (const input of model) {
        const origin = origins.get(input.symbol);
        if (origin) calls[origin.call].push({ ...input, symbol: origin.symbol });
      }
      return { calls };
    }
    state = registers.map(({ next }) => now(next));
    work += registers.length;
  }
  return undefined;
}
