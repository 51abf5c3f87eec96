/**
 * Asks the solver whether two terms can differ, showing it as little as will do: first only the part in which they
 * differ, then more and more of what they share, and of the assumptions those that speak of what is shown.
 */
import type { Logic } from '../terms/logic.js';
import { foldTerm, type Term } from '../terms/term.js';
import { differenceOf } from './difference.js';
import { SmtScript } from './smt-script.js';
import { type Answer, satisfiable } from './solver.js';

/** How far down a query opens terms. A step costs 1 in the difference, and `sharedCost` elsewhere. */
interface Zoom {
  readonly reach: number;
  readonly sharedCost: number;
  readonly assumptionReach: number;
}

const ZOOMS: readonly Zoom[] = [
  { reach: 7, sharedCost: Infinity, assumptionReach: 3 },
  { reach: 16, sharedCost: 5, assumptionReach: 5 },
  { reach: 48, sharedCost: 6, assumptionReach: 9 },
  { reach: Infinity, sharedCost: 0, assumptionReach: Infinity },
];

const MOST_OPENED = 4000;
const LARGEST_TABLE_INDEX = 9;

interface Question {
  readonly a: Term;
  readonly b: Term;
  readonly assumptions: readonly Term[];
}

/** "unsat" is a proof that the terms are equal. `whole` allows a last query that hides nothing. */
export function canDiffer(logic: Logic, question: Question, budget: number, whole: boolean): Answer {
  const difference = differenceOf(question.a, question.b);
  for (const zoom of whole ? ZOOMS : ZOOMS.slice(0, -1)) {
    const script = scriptFor(logic, question, difference, zoom);
    const answer = satisfiable(script.toString(), budget);
    if (answer !== 'sat') return answer;
  }
  return 'sat';
}

function scriptFor(logic: Logic, { a, b, assumptions }: Question, difference: Set<Term>, zoom: Zoom): SmtScript {
  const opened = new Map<Term, number>();
  const shown = new Set<Term>();
  const open = (roots: readonly Term[], reach: number, costOf: (term: Term) => number): void => {
    const queue = roots.map((term) => ({ term, left: reach }));
    for (const { term, left } of queue) {
      if (term.kind !== 'constant') shown.add(term);
      const rest = left - (term.kind === 'table' && term.indexWidth > LARGEST_TABLE_INDEX ? Infinity : costOf(term));
      if (!(rest >= 0) || rest <= (opened.get(term) ?? -1) || opened.size >= MOST_OPENED) continue;
      opened.set(term, rest);
      for (const arg of term.args) queue.push({ term: arg, left: rest });
    }
  };
  open(
    [a, b],
    zoom.reach,
    (term) => stepCost(term) * (difference.has(term) ? 1 : zoom.sharedCost * weightOf(term)) || 0,
  );

  const isRelevant = (atom: Term): boolean =>
    zoom.reach === Infinity || touches(atom, shown, zoom.assumptionReach > 3 ? 3 : 2);
  const projections = new Map<Term, Term>();
  const relevant = assumptions.map((assumption) => projected(logic, assumption, isRelevant, projections));
  open(relevant, zoom.assumptionReach, (term) => stepCost(term) * weightOf(term));

  const script = new SmtScript((term) => opened.has(term));
  script.assertDistinct(a, b);
  for (const assumption of new Set(relevant)) if (assumption.least === 0n) script.assertHolds(assumption);
  return script;
}

function stepCost(term: Term): number {
  return term.kind === 'decision' ? 0 : 1;
}

/** What is dear to the solver stays closed for longer. */
function weightOf({ kind }: Term): number {
  if (kind === 'table') return 8;
  return ['product', 'monomial', 'quotient', 'remainder', 'apply'].includes(kind) ? 4 : 1;
}

function touches(term: Term, shown: ReadonlySet<Term>, depth: number): boolean {
  return shown.has(term) || (depth > 0 && term.args.some((arg) => touches(arg, shown, depth - 1)));
}

/** What a condition says of the relevant atoms alone: the others are quantified away. */
function projected(logic: Logic, condition: Term, isRelevant: (atom: Term) => boolean, results: Map<Term, Term>): Term {
  return foldTerm(
    condition,
    results,
    (node, [atom, ifSet, ifClear]) =>
      atom === node.args[0] ? logic.ite(atom, ifSet, ifClear) : logic.or(ifSet, ifClear),
    (term) => {
      if (term.kind === 'decision') return undefined;
      return term.kind === 'constant' || isRelevant(term) ? term : logic.or(term, logic.not(term));
    },
  );
}
