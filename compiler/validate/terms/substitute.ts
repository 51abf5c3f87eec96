import { foldTerm, type Term } from './term.js';
import type { Terms } from './terms.js';

/** Replaces symbols all at once, each by a term within its extent. The function remembers what it has built. */
export function substitute(terms: Terms, replacements: Pick<ReadonlyMap<Term, Term>, 'get'>): (term: Term) => Term {
  const results = new Map<Term, Term>();
  return (term) =>
    foldTerm(term, results, (part, args) =>
      part.kind === 'symbol' ? (replacements.get(part) ?? part) : terms.rebuild(part, args),
    );
}
