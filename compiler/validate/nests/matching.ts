/** Shows two terms to be equal within a case, provided that some elements of the two sides' recurrences are. */
import { groupBy } from '../../support/collections.js';
import { Affine, expressionsOf, type Region, substituted, substitution, unknownsIn } from '../polyhedra/affine.js';
import type { Case } from '../polyhedra/cases.js';
import { Hull } from '../polyhedra/hull.js';
import type { Space } from '../polyhedra/space.js';
import type { Prover } from '../prover/prover.js';
import { both, type Both, SIDES } from '../relation/relation.js';
import { LinearForm } from '../terms/linear-form.js';
import { coneOf, foldTerm, type Term } from '../terms/term.js';
import { type Definition, type Element, isDefined, type Symbols } from './symbols.js';

export type Pair = Both<Element<Definition>>;

/** A pair of elements that a proof takes to be equal throughout a region. */
export interface Debt {
  readonly where: Region;
  readonly pair: Pair;
}

const MOST_PAIRINGS = 128;
const SMALL_RANGES = [2n ** 12n - 1n, 2n ** 28n - 1n];

export class Matcher {
  private readonly levelled = new Map<Term, Term>();

  constructor(
    readonly symbols: Symbols,
    readonly space: Space,
    private readonly prover: Prover,
  ) {}

  /** For all values of the symbols. */
  areEqual(a: Term, b: Term): boolean {
    return this.prover.areEqual(a, b, this.symbols.terms.table.one, 'likely');
  }

  /** The pairs on which the equality rests; nothing if it cannot be shown. The case is not narrowed. */
  match(values: Both<Term>, inCase: Case): Pair[] | undefined {
    const merged = this.merge(values, inCase);
    if (merged.before === merged.after) return [];
    const narrowed = this.withEqualities(merged, inCase);
    const { before, after } = both((side) => this.withoutOffsets(narrowed[side]));
    const [olds, news] = SIDES.map((side) =>
      this.symbols
        .elementsIn({ before, after }[side])
        .filter(isDefined)
        .filter(({ source }) => source.side === side),
    );
    const choices = news.map((fresh) =>
      olds
        .filter(({ symbol }) => symbol.width === fresh.symbol.width && symbol.indexWidth === fresh.symbol.indexWidth)
        .map((old): Pair => ({ before: old, after: fresh }))
        .sort((a, b) => likeness(b, inCase) - likeness(a, inCase)),
    );
    let tried = 0;
    for (const pairs of pairings(choices.filter((pairs) => pairs.length > 0))) {
      const partners = new Map(pairs.map((pair) => [pair.after.symbol, pair.before.symbol]));
      if (
        this.areEqual(
          before,
          this.symbols.replace(after, (symbol) => partners.get(symbol)),
        )
      )
        return pairs;
      if (++tried === MOST_PAIRINGS) break;
    }
    return undefined;
  }

  /** With one symbol for all the elements that are the same one throughout the case. */
  merge(values: Both<Term>, inCase: Case): Both<Term> {
    const { symbols } = this;
    const elements = new Set([values.before, values.after].flatMap((term) => symbols.in(term)));
    const alike = groupBy(
      [...elements].flatMap((symbol) => symbols.elements.get(symbol) ?? []),
      ({ source, subscripts }) =>
        [symbols.numberOf(source), ...subscripts.map((subscript) => inCase.sample(subscript))].join(),
    );
    const replacements = new Map<Term, Term>();
    for (const group of alike.values()) {
      for (const { symbol, source, subscripts } of group) {
        const isAt = (others: readonly Affine[]): boolean =>
          others.every((other, position) => inCase.impliesZero(other.minus(subscripts[position])));
        const fixed = subscripts.map((subscript) => Affine.of(inCase.sample(subscript)));
        const first =
          source.kind === 'table' && isAt(fixed) ? fixed : group.find((other) => isAt(other.subscripts))?.subscripts;
        replacements.set(symbol, symbols.element(source, first ?? subscripts));
      }
    }
    return both((side) => symbols.replace(values[side], (symbol) => replacements.get(symbol)));
  }

  /** With the integers that are data in terms of as few free ones as the equalities of the case allow. */
  private withEqualities(values: Both<Term>, inCase: Case): Both<Term> {
    const { symbols, space } = this;
    const integers = this.integersIn(values, inCase);
    if (integers.length === 0) return values;
    // Stand-ins keep a floor whole when a variable in it is replaced.
    const variables = integers.map(() => space.fresh());
    const standIns = expressionsOf(variables);
    const hull = new Hull(space, integers.length);
    hull.absorb(
      inCase.region,
      integers.map(([, integer]) => integer),
    );
    let zeros = hull.equalities(standIns);
    // Those cannot be put in terms of others, for they would be cut to their bits again.
    const masked = new Set(variables.flatMap(({ key }, position) => (integers[position][0].kind === 'low' ? key : [])));
    let solved = standIns;
    while (zeros.length > 0) {
      const zero = zeros[0].tightened();
      const size = (coefficient: bigint): bigint => (coefficient < 0n ? -coefficient : coefficient);
      const [unknown, pivot] = zero.addends.reduce((a, b) =>
        size(b[1]) < size(a[1]) || (size(b[1]) === size(a[1]) && !masked.has(b[0].key)) ? b : a,
      );
      // As in Euclid's algorithm, a new variable takes the place of one with which the equality cannot be solved.
      const rest = size(pivot) === 1n ? Affine.of(-zero.constant * pivot) : Affine.of(space.fresh());
      const value = zero.addends.reduce(
        (sum, [other, c]) => (other === unknown ? sum : sum.plus(Affine.of(other), -c / pivot)),
        rest,
      );
      [zeros, solved] = [zeros, solved].map((list) => substituted(list, substitution([unknown], [value])));
      zeros = zeros.filter(({ addends }) => addends.length > 0);
    }
    const small = new Map<string, Term>();
    for (const [position, [term, integer]] of integers.entries()) {
      const variable = variables[position];
      if (!solved.some((value) => value.mentions(variable))) continue;
      const narrow = term.kind === 'low' ? term : this.asSmall(variable.key, integer, inCase);
      if (narrow) small.set(variable.key, narrow);
    }
    const termOf = (value: Affine): Term =>
      symbols.replace(symbols.integer(value), (symbol) => small.get(symbols.unknowns.get(symbol)?.key ?? ''));
    const replaced = new Map(integers.map(([term], position) => [term, termOf(solved[position])]));
    return both((side) => foldTerm(values[side], replaced, (term, args) => symbols.terms.rebuild(term, args)));
  }

  /** Their terms and their values. Some low bits of one, as in `n & 63`, count too if the case speaks of them. */
  private integersIn({ before, after }: Both<Term>, { region }: Case): [Term, Affine][] {
    const { unknowns } = this.symbols;
    const known = new Set(unknownsIn(region).map(({ key }) => key));
    return [...coneOf([before, after])].flatMap((term): [Term, Affine][] => {
      const unknown = unknowns.get(term.kind === 'low' ? term.args[0] : term);
      if (!unknown) return [];
      const [whole, modulus] = [Affine.of(unknown), 1n << BigInt(term.bits)];
      if (term.kind !== 'low') return [[term, whole]];
      const rest = whole.plus(whole.over(modulus), -modulus);
      return rest.unknowns().every(({ key }) => known.has(key)) ? [[term, rest]] : [];
    });
  }

  /** A signed choice gets an offset from the ranges of its arms, which one side may have known better than the other. */
  private withoutOffsets(root: Term): Term {
    const { terms } = this.symbols;
    return foldTerm(root, this.levelled, (old, args) => {
      const term = terms.rebuild(old, args);
      if (term.kind !== 'ite' || term.indexWidth > 0) return term;
      const [condition, ...arms] = term.args;
      const offset = arms[0].least < arms[1].least ? arms[0].least : arms[1].least;
      if (offset === 0n) return term;
      const [ifSet, ifClear] = arms.map((arm) => terms.wrap(LinearForm.of(arm, 1n, -offset), term.width));
      return terms.wrap(LinearForm.of(terms.logic.ite(condition, ifSet, ifClear), 1n, offset), term.width);
    });
  }

  /** A symbol with a narrow range that holds the integer, so that sums of such are seen not to wrap. */
  private asSmall(name: string, integer: Affine, inCase: Case): Term | undefined {
    if (!inCase.implies(integer)) return undefined;
    const greatest = SMALL_RANGES.find((limit) => inCase.implies(Affine.of(limit).minus(integer)));
    return greatest === undefined ? undefined : this.symbols.terms.table.symbol(`small ${name}`, { greatest });
  }
}

/** The word that an element is written to. */
export function wordOf({ source, subscripts }: Element<Definition>): Definition['word'] {
  const { word, counters } = source;
  return word && { ...word, subscript: word.subscript.with(substitution(counters, subscripts)) };
}

/** 2 for elements that are written to one word, 1 for those of one name. */
export function likeness({ before, after }: Pair, inCase: Case): number {
  const [old, fresh] = [before, after].map(wordOf);
  if (old && fresh)
    return 2 * Number(old.object === fresh.object && inCase.impliesZero(old.subscript.minus(fresh.subscript)));
  const [a, b] = [before, after].map(({ source }) => /^\w*/.exec(source.name)?.[0]);
  return Number(a === b);
}

/** One of each list, the early ones first; and of those, first the ones whose old element is not yet taken. */
function* pairings(choices: readonly (readonly Pair[])[], taken: readonly Pair[] = []): Generator<Pair[], void, void> {
  const options = choices.at(taken.length);
  if (!options) yield [...taken];
  const isTaken = (pair: Pair): number => Number(taken.some(({ before }) => before === pair.before));
  for (const pair of options?.toSorted((a, b) => isTaken(a) - isTaken(b)) ?? [])
    yield* pairings(choices, [...taken, pair]);
}
