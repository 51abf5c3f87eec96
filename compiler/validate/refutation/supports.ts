import { foldTerm, type Term } from '../terms/term.js';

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
