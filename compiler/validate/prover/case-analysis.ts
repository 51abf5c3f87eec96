/**
 * Equality without the solver, for terms that merge the same cases in different ways. Choices at the top are taken
 * apart, arm by arm. A condition further down is assumed one way and then the other, and the terms normalised again.
 */
import { obtain } from '../../support/collections.js';
import { areEqual } from '../terms/comparisons.js';
import { equivalentsOf } from '../terms/division-lemma.js';
import { forcedAtoms, topAtom } from '../terms/logic.js';
import type { TermTable } from '../terms/table.js';
import { foldTerm, isCondition, type Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';
import { differenceOf } from './difference.js';
import { mayHold } from './feasibility.js';

/** Settles a case that cannot be split further. */
type LastResort = (a: Term, b: Term, care: Term) => boolean;

type Replacement = readonly [old: Term, fresh: Term];

/** What taking a choice apart, rebuilding a term and a step on conditions cost, where comparing two terms costs 1. */
const ARM_COST = 1 / 8;
const REBUILD_COST = 1 / 50;
const LOGIC_COST = 1 / 100;
const MOST_ATOMS_TRIED = 24;
const MOST_ARRAYS_OPENED = 200;

export class CaseAnalysis {
  private readonly assumed = new Map<string, Map<Term, Term>>();
  private readonly equivalents = new Map<Term, { term: Term; where: Term }>();
  /**
   * The pairs that the present analysis has proved equal part by part. A call reaches the one before it both as an
   * event and through the memory that it left, so without this a row of calls would cost twice as much with each.
   */
  private readonly congruent = new Set<string>();
  /** Work is counted in comparisons of two terms; an analysis gives up when the count reaches the limit. */
  private work = 0;
  private limit = 0;
  private lastResort?: LastResort;

  constructor(private readonly terms: Terms) {}

  /** True only where the terms are equal wherever `care` holds. */
  areEqual(a: Term, b: Term, care: Term, budget: number, lastResort?: LastResort): boolean {
    this.limit = this.clock + budget;
    this.lastResort = lastResort;
    this.congruent.clear();
    return this.same(a, b, care);
  }

  /** The terms normalised again under what the conditions say of single atoms; equal to the old ones where all hold. */
  under(conditions: readonly Term[], terms: readonly Term[], budget: number): Term[] {
    const { table } = this.terms;
    const replacements = conditions
      .flatMap((condition) => forcedAtoms(condition).slice(-MOST_ATOMS_TRIED))
      .flatMap(([atom, truth]): Replacement[] => [
        [atom, truth ? table.one : table.zero],
        ...(truth ? solved(atom, table) : []),
      ]);
    this.limit = this.clock + budget;
    return terms.map((term) => this.terms.low(this.replace(term, replacements), term.width));
  }

  /** Notes that `b` equals `a` wherever `where` holds, whatever else is assumed. */
  remember(a: Term, b: Term, where: Term): void {
    this.equivalents.set(b, { term: a, where });
  }

  /** What the term is known to equal wherever `care` holds; itself, failing that. */
  equivalentOf(term: Term, care: Term): Term {
    const { logic } = this.terms;
    const known = this.equivalents.get(term);
    return known && !mayHold(logic.and(care, logic.not(known.where))) ? known.term : term;
  }

  private same(a: Term, b: Term, care: Term): boolean {
    if (a === b || !mayHold(care) || this.equivalentOf(b, care) === a) return true;
    const { logic, arrays, divisions } = this.terms;
    if (divisions.has(a) && this.dividesAlike(a, b)) return true;
    const written = a.indexWidth > 0 ? fixedWordsApart(a, b) : undefined;
    if (written) return written.every((index) => this.same(arrays.select(a, index), arrays.select(b, index), care));
    const choice = [a, b]
      .filter(({ kind }) => kind === 'ite')
      .sort((x, y) => y.depth - x.depth)
      .at(0);
    this.work += choice ? ARM_COST : 1;
    if (this.isSpent) return false;
    if (choice && (choice.depth >= Math.max(a.depth, b.depth) || !contains(choice === a ? b : a, choice)))
      return this.sameByArms(choice, a, b, care);
    if (a.width <= 1 && b.width <= 1 && !mayHold(logic.and(care, logic.xor(a, b)))) return true;
    if (a.indexWidth === 0 && a.width > 1 && areEqual(this.terms, a, b) === this.terms.table.one) return true;
    if (haveOneShape(a, b)) {
      const congruent = this.sameByParts(a, b, care);
      if (congruent || a.kind === 'apply') return congruent;
    }
    return this.sameByAtom(a, b, care);
  }

  private dividesAlike(a: Term, b: Term): boolean {
    for (const division of this.terms.divisions.get(a) ?? [])
      for (const equivalent of equivalentsOf(this.terms, division)) if (equivalent === b) return true;
    return false;
  }

  private sameByArms(choice: Term, a: Term, b: Term, care: Term): boolean {
    const { logic } = this.terms;
    const [condition, ...arms] = choice.args;
    return arms.every((arm, position) => {
      const inCase = (term: Term): Term => this.terms.low(term === choice ? arm : term, Math.max(a.width, b.width));
      return this.same(inCase(a), inCase(b), logic.and(care, position === 0 ? condition : logic.not(condition)));
    });
  }

  private sameByParts(a: Term, b: Term, care: Term): boolean {
    const key = `${a.id} ${b.id} ${care.id}`;
    if (this.congruent.has(key)) return true;
    const { lastResort } = this;
    // Only for events and arrays is a difference in the parts nearly always one in the wholes.
    if (a.kind !== 'apply' && a.kind !== 'store') this.lastResort = undefined;
    const congruent = a.args.every((arg, position) => this.same(arg, b.args[position], care));
    this.lastResort = lastResort;
    if (congruent) this.congruent.add(key);
    return congruent;
  }

  private sameByAtom(a: Term, b: Term, care: Term): boolean {
    const { logic } = this.terms;
    const difference = differenceOf(a, b);
    const choices = [...difference]
      .filter(({ kind }) => kind === 'ite' || kind === 'decision')
      .map(({ args }) => args[0]);
    const atoms = [
      ...new Set([...choices, ...[...difference].flatMap(({ args }) => args).filter(isCondition)].map(topAtom)),
    ];
    const isDecided = (atom: Term): boolean =>
      !this.isSpent && (!mayHold(logic.and(care, atom)) || !mayHold(logic.and(care, logic.not(atom))));

    // An atom that `care` decides costs no second case. Otherwise the outermost choice that only one side makes.
    const decided = atoms.slice(0, MOST_ATOMS_TRIED).find(isDecided);
    if (!decided && this.lastResort) return this.lastResort(a, b, care);
    const atom = decided ?? atoms.find((candidate) => !difference.has(candidate)) ?? atoms.at(0);
    if (!atom) return false;
    return [true, false].every((truth) => {
      const narrower = logic.and(care, truth ? atom : logic.not(atom));
      const inCase = (term: Term): Term =>
        this.terms.low(
          this.replace(term, [[atom, this.terms.table.constant(BigInt(truth))]]),
          Math.max(a.width, b.width),
        );
      return !mayHold(narrower) || this.same(inCase(a), inCase(b), narrower);
    });
  }

  private replace(term: Term, replacements: readonly Replacement[]): Term {
    const key = replacements.map(([old, fresh]) => `${old.id}:${fresh.id}`).join();
    const results = obtain(this.assumed, key, () => new Map(replacements));
    const rebuild = (node: Term, args: Term[]): Term => {
      this.work += REBUILD_COST;
      return this.terms.rebuild(node, args);
    };
    const cannotChange = (node: Term): boolean =>
      replacements.every(([old]) => node.id < old.id || node.depth <= old.depth);
    const result = foldTerm(term, results, rebuild, (node) => (cannotChange(node) || this.isSpent ? node : undefined));
    // What was left as it was for want of budget is right, but not worth remembering.
    if (this.isSpent) this.assumed.delete(key);
    return result;
  }

  /** The work so far, that on conditions included. */
  get clock(): number {
    return this.work + this.terms.logic.work * LOGIC_COST;
  }

  private get isSpent(): boolean {
    return this.clock > this.limit;
  }
}

/** What an equation says of one of its terms, if that is another term or a constant. */
function solved({ kind, args, numbers, constant }: Term, table: TermTable): Replacement[] {
  if (kind === 'less' && args.length === 1 && constant === args[0].least + 1n)
    return [[args[0], table.constant(args[0].least)]];
  if (kind === 'equal' && args.length === 1) return [[args[0], table.constant(constant)]];
  const isPair = kind === 'equal' && args.length === 2 && constant === 0n && numbers[0] === -numbers[1];
  return isPair ? [[args[1], args[0]]] : [];
}

/** The only indices at which two arrays can differ, if both come from one array by choices and writes to fixed words. */
function fixedWordsApart(a: Term, b: Term): Term[] | undefined {
  const [arrays, indices] = [new Set([a, b]), new Set<Term>()];
  // A term is newer than its parts, so taking the newest apart ends at the latest array that the two share.
  for (let opened = 0; arrays.size > 1; opened++) {
    const newest = [...arrays].reduce((x, y) => (y.id > x.id ? y : x));
    const [first, second, third] = newest.args;
    const isFixedWrite = newest.kind === 'store' && second.kind === 'constant';
    if (opened === MOST_ARRAYS_OPENED || !(isFixedWrite || newest.kind === 'ite')) return undefined;
    arrays.delete(newest);
    if (isFixedWrite) indices.add(second);
    for (const part of isFixedWrite ? [first] : [second, third]) arrays.add(part);
  }
  return [...indices];
}

/** Whether `part` is near the top of `whole`, and so better left in one piece. */
function contains(whole: Term, part: Term, depth = 3): boolean {
  return (
    whole === part ||
    (depth > 0 && whole.depth > part.depth && whole.args.some((arg) => contains(arg, part, depth - 1)))
  );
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
