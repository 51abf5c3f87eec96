import type { Term } from '../terms/term.js';

const MOST_VISITS = 600;

/**
 * The subterms that only one of two terms has, newest first, as far as a bounded search finds them. It goes down
 * both by age, as a search for a merge base does, until all that is left belongs to both.
 */
export function differenceOf(a: Term, b: Term): Set<Term> {
  const BOTH = 3;
  const owners = new Map<Term, number>();
  const queue: Term[] = [];
  let unshared = 0;
  const mark = (term: Term, owner: number): void => {
    if (term.kind === 'constant') return;
    const before = owners.get(term) ?? 0;
    const after = before | owner;
    owners.set(term, after);
    unshared += Number(after !== BOTH) - Number(before !== 0 && before !== BOTH);
    if (before === 0) queue.splice(queue.findLastIndex((other) => other.id < term.id) + 1, 0, term);
  };
  mark(a, 1);
  mark(b, 2);

  const difference = new Set<Term>();
  for (let visits = 0; unshared > 0 && visits < MOST_VISITS; visits++) {
    const term = queue.pop();
    if (!term) break;
    const owner = owners.get(term) ?? BOTH;
    if (owner !== BOTH) {
      difference.add(term);
      unshared--;
    }
    for (const arg of term.args) mark(arg, owner);
  }
  return difference;
}
