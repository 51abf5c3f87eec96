/** Comparisons that contradict each other in a chain, such as `a < b`, `b < c` and `c ≤ a`. */
import type { Term } from '../terms/term.js';

/** `from - to ≤ most`. A term that is absent stands for zero. */
interface Link {
  readonly from?: Term;
  readonly to?: Term;
  readonly most: bigint;
}

export type Literal = readonly [atom: Term, truth: boolean];

/** True only where the literals cannot all hold: their links then form a cycle of negative weight (Bellman and Ford). */
export function contradict(literals: readonly Literal[]): boolean {
  const given = literals.flatMap(linksOf);
  const terms = new Set(given.flatMap(({ from, to }) => (from && to ? [from, to] : [])));
  if (terms.size === 0) return false;
  const links = [
    ...given.filter(({ from, to }) => [from, to].some((term) => term && terms.has(term))),
    ...[...terms].flatMap((term): Link[] => [
      { from: term, most: term.greatest },
      { to: term, most: -term.least },
    ]),
  ];
  const distances = new Map<Term | undefined, bigint>();
  const shortens = ({ from, to, most }: Link): boolean => {
    const distance = (distances.get(from) ?? 0n) + most;
    return distance < (distances.get(to) ?? 0n) && !!distances.set(to, distance);
  };
  // Without such a cycle, no path has more links than there are terms.
  for (let round = 0; round <= terms.size; round++) if (links.filter(shortens).length === 0) return false;
  return true;
}

function linksOf([{ kind, args, numbers, constant }, truth]: Literal): Link[] {
  if (!['1', '1,-1'].includes(numbers.join())) return [];
  const [a, b] = [args[0], args.at(1)];
  const atMost = (most: bigint): Link => ({ from: a, to: b, most });
  const atLeast: Link = { from: b, to: a, most: -constant };
  if (kind === 'less') return [truth ? atMost(constant - 1n) : atLeast];
  return kind === 'equal' && truth ? [atMost(constant), atLeast] : [];
}
