/**
 * Equality without the solver, for terms that merge the same cases in different ways: assume a condition one way and
 * then the other, normalise again, and compare.
 */
import { obtain } from '../../support/collections.js';
import { equivalentsOf } from '../terms/division-lemma.js';
import { topAtom } from '../terms/logic.js';
import { foldTerm, isCondition, type Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';
import { differenceOf } from './difference.js';
import { mayHold } from './feasibility.js';

/** Settles a case that has no condition left to split on. */
export type LastResort = (a: Term, b: Term, care: Term) => boolean;

export class CaseAnalysis {
  private readonly assumed = new Map<string, Map<Term, Term>>();
  private budget = 0;
  private lastResort?: LastResort;

  constructor(private readonly terms: Terms) {}

  /** True only where the terms are equal wherever `care` holds. The budget counts comparisons. */
  areEqual(a: Term, b: Term, care: Term, budget: number, lastResort?: LastResort): boolean {
    this.budget = budget;
    this.lastResort = lastResort;
    return this.same(a, b, care);
  }

  private same(a: Term, b: Term, care: Term): boolean {
    if (a === b || !mayHold(care)) return true;
    if (--this.budget < 0) return false;
    const { logic } = this.terms;
    if (a.width <= 1 && b.width <= 1 && !mayHold(logic.and(care, logic.xor(a, b)))) return true;
    if (this.dividesAlike(a, b)) return true;
    if (haveOneShape(a, b)) {
      const lastResort = this.lastResort;
      // Only for events, and arrays, is comparing the parts as good as comparing the wholes.
      if (a.kind !== 'apply' && a.kind !== 'store') this.lastResort = undefined;
      const congruent = a.args.every((arg, position) => this.same(arg, b.args[position], care));
      this.lastResort = lastResort;
      if (congruent || a.kind === 'apply') return congruent;
    }
    const atom = this.atomToSplit(a, b, care);
    if (!atom) return this.lastResort?.(a, b, care) ?? false;
    return [true, false].every((truth) => {
      const narrower = logic.and(care, truth ? atom : logic.not(atom));
      const inCase = (term: Term): Term => this.terms.low(this.assume(term, atom, truth), Math.max(a.width, b.width));
      return !mayHold(narrower) || this.same(inCase(a), inCase(b), narrower);
    });
  }

  private dividesAlike(a: Term, b: Term): boolean {
    for (const division of this.terms.divisions.get(a) ?? [])
      for (const equivalent of equivalentsOf(this.terms, division)) if (equivalent === b) return true;
    return false;
  }

  /** One that `care` decides costs nothing. Otherwise the outermost choice that only one side makes. */
  private atomToSplit(a: Term, b: Term, care: Term): Term | undefined {
    const { logic } = this.terms;
    const difference = [...differenceOf(a, b)];
    const choices = difference.filter(({ kind }) => kind === 'ite' || kind === 'decision').map(({ args }) => args[0]);
    const others = difference.flatMap(({ args }) => args).filter(isCondition);
    const atoms = [...new Set([...choices, ...others].map(topAtom))];
    const isDecided = (atom: Term): boolean =>
      !mayHold(logic.and(care, atom)) || !mayHold(logic.and(care, logic.not(atom)));
    return atoms.slice(0, 24).find(isDecided) ?? atoms.find((atom) => !difference.includes(atom)) ?? atoms.at(0);
  }

  private assume(term: Term, atom: Term, truth: boolean): Term {
    const { one, zero } = this.terms.table;
    return foldTerm(
      term,
      obtain(this.assumed, `${atom.id} ${truth}`, () => new Map([[atom, truth ? one : zero]])),
      (node, args) => {
        this.budget -= 1 / 50;
        return this.terms.rebuild(node, args);
      },
      (node) => (node.id < atom.id || node.depth <= atom.depth ? node : undefined),
    );
  }
}

function haveOneShape(a: Term, b: Term): boolean {
  return (
    a.kind === b.kind &&
    a.args.length > 0 &&
    a.args.length === b.args.length &&
    a.name === b.name &&
    a.bits === b.bits &&
    a.constant === b.constant &&
    a.numbers.length === b.numbers.length &&
    a.numbers.every((number, position) => number === b.numbers[position]) &&
    a.args.every((arg, position) => arg.indexWidth === b.args[position].indexWidth)
  );
}
