/** Decides equalities, cheap before dear: identity, samples, case analysis, and then the solver. */
import type { Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';
import { OutOfBudget } from '../unproved.js';
import { CaseAnalysis } from './case-analysis.js';
import { mayHold } from './feasibility.js';
import { canDiffer } from './queries.js';
import { Samples } from './samples.js';

/**
 * How much rests on an equality: it counts only if it is plain without the solver, it is a mere guess, it is likely and
 * would help, or the proof fails without it. One that the caller has `derived` from others by a lemma is only tried on
 * the samples, and entered among the obligations.
 */
export type Stake = 'plain' | 'guess' | 'likely' | 'needed' | 'derived';

export interface Effort {
  /** Whether guesses that the samples speak against, but do not refute, still go to the solver. */
  readonly thorough: boolean;
  /** Whether to look at every loop for counters, their orderings and fixed words, of which no hint speaks. */
  readonly conjectures: boolean;
  /** Whether the relation at each loop starts as no more than that slots of one name are equal. */
  readonly namesakesOnly?: boolean;
  /** Z3's `rlimit` for an equality that is needed. */
  readonly solverBudget: number;
  /** For all case analyses together, in comparisons of two terms. */
  readonly mostCaseWork?: number;
  readonly mostQueries: number;
  /** After so many equalities that the solver did not confirm, it is asked only about those that are needed. */
  readonly mostFailures: number;
  /** How often the solver may run out of its budget before the attempt is given up. */
  readonly mostTimeouts: number;
}

const FACTS_TRIED = 32;
const FACTS_SUBSTITUTED = 2;
const LIKELY_SHARE = 1 / 5;
const SPLITS: Readonly<Record<Exclude<Stake, 'derived'>, number>> = {
  plain: 150,
  guess: 40,
  likely: 150,
  needed: 3000,
};

export class Prover {
  readonly samples = new Samples();
  /** Where the loops around the current region are entered. */
  context: Term;
  /** What is known besides: above all, that the last trips of the loops so far did not go round again. */
  readonly facts: Term[] = [];
  private readonly cases: CaseAnalysis;
  private readonly failures = new Set<string>();
  private caseWork = 0;
  private queries = 0;
  private unconfirmed = 0;
  private timeouts = 0;

  constructor(
    private readonly terms: Terms,
    readonly effort: Effort,
  ) {
    this.cases = new CaseAnalysis(terms);
    this.context = terms.table.one;
  }

  /** True only where the terms are equal wherever the guard holds, given the context and the facts. */
  areEqual(a: Term, b: Term, guard: Term, stake: Stake): boolean {
    if (a === b) return true;
    if (a.indexWidth !== b.indexWidth || (a.indexWidth > 0 && a.width !== b.width)) return false;
    const care = this.terms.logic.and(this.context, guard);
    const key = `${a.id} ${b.id} ${care.id} ${stake} ${this.facts.length} ${this.facts.at(-1)?.id}`;
    if (this.failures.has(key)) return false;
    if (this.caseWork > (this.effort.mostCaseWork ?? Infinity)) throw new OutOfBudget('the proof needs too many cases');
    const start = this.cases.clock;
    const equal = this.decide(a, b, guard, care, stake);
    this.caseWork += this.cases.clock - start;
    if (!equal) this.failures.add(key);
    return equal;
  }

  /**
   * Whether `b` plainly equals `a` wherever the guard holds, and if so remembers it. `rebuilt` may make `b` anew from
   * what its parts are known to equal there.
   */
  learn(a: Term, b: Term, guard: Term, rebuilt?: (equivalentOf: (part: Term) => Term) => Term): boolean {
    const care = this.terms.logic.and(this.context, guard);
    const simpler = rebuilt?.((part) => this.cases.equivalentOf(part, care)) ?? b;
    const equal = this.areEqual(a, simpler, guard, 'plain');
    if (equal) this.cases.remember(a, b, care);
    return equal;
  }

  /** Takes it for a fact that the condition holds wherever the guard does, in the present context. */
  assume(condition: Term, guard: Term): void {
    const { logic } = this.terms;
    const fact = logic.or(logic.not(logic.and(this.context, guard)), condition);
    if (fact.least === 0n) this.facts.push(fact);
  }

  holds(condition: Term, guard: Term, stake: Stake): boolean {
    return this.areEqual(condition, this.terms.table.one, guard, stake);
  }

  isImpossible(guard: Term): boolean {
    return this.areEqual(guard, this.terms.table.zero, this.terms.table.one, 'needed');
  }

  private decide(a: Term, b: Term, guard: Term, care: Term, stake: Stake): boolean {
    const sampled = this.samples.compare(a, b, [care, ...this.facts]);
    if (sampled === 'differ' || stake === 'derived') return sampled !== 'differ';
    if (this.cases.areEqual(a, b, care, Math.min(SPLITS[stake], SPLITS.likely))) return true;
    if (stake === 'needed') return this.insist(a, b, guard, care);
    const { thorough, conjectures } = this.effort;
    const promise = Number(stake === 'likely') + Number(sampled === 'agree') + Number(thorough) + Number(conjectures);
    return stake !== 'plain' && promise >= 2 && this.ask(a, b, care, stake);
  }

  /** Everything is tried: more cases, the solver on the whole, and the solver on each case. */
  private insist(first: Term, second: Term, guard: Term, care: Term): boolean {
    const { logic } = this.terms;
    if (first.width <= 1 && second.width <= 1) {
      const differing = logic.and(care, logic.xor(first, second));
      if (this.facts.slice(-FACTS_TRIED).some((fact) => !mayHold(logic.and(differing, fact)))) return true;
    }
    const latest = this.facts.slice(-FACTS_SUBSTITUTED).map((fact) => logic.relative(fact, care));
    const [a, b] = this.cases.under([guard, ...latest], [first, second], SPLITS.needed);
    if (this.cases.areEqual(a, b, care, SPLITS.needed)) return true;
    const ask = (x: Term, y: Term, given: Term): boolean => this.ask(x, y, given, 'needed');
    if (a.kind !== 'apply' && ask(a, b, care)) return true;
    return this.cases.areEqual(a, b, care, SPLITS.needed, (x, y, given) => (x !== a || y !== b) && ask(x, y, given));
  }

  private ask(a: Term, b: Term, care: Term, stake: Stake): boolean {
    const { solverBudget, mostQueries, mostTimeouts } = this.effort;
    if (stake !== 'needed' && this.unconfirmed >= this.effort.mostFailures) return false;
    if (++this.queries > mostQueries) throw new OutOfBudget('the proof needs too many queries');
    const { logic } = this.terms;
    const budget = stake === 'needed' ? solverBudget : solverBudget * LIKELY_SHARE;
    const answer = canDiffer(
      logic,
      { a, b, assumptions: [care, ...this.facts.map((fact) => logic.relative(fact, care))] },
      budget,
      stake === 'needed' && this.effort.thorough,
    );
    if (answer === 'unknown' && ++this.timeouts > mostTimeouts)
      throw new OutOfBudget('the solver ran out of its budget');
    if (answer !== 'unsat') this.unconfirmed++;
    return answer === 'unsat';
  }
}
