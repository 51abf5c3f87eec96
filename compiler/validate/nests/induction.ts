/**
 * Proves values of the two graphs equal, by widening as in the method of Verdoolaege, Janssens and Bruynooghe.
 *
 * Where a proof needs two elements of recurrences to be equal, a lemma about their definitions is widened to include
 * them. A lemma is proved by unfolding both elements, which leaves only earlier ones; so when every lemma has been
 * proved since it last grew, all of them hold by induction on time.
 */
import { obtain } from '../../support/collections.js';
import { expressionsOf, type Region, substituted, substitution } from '../polyhedra/affine.js';
import { type Case, cases, UnprovedAt } from '../polyhedra/cases.js';
import { both, type Both, SIDES, type Which } from '../relation/relation.js';
import type { Term } from '../terms/term.js';

import { Correspondence } from './correspondence.js';
import { type Debt, likeness, type Matcher, type Pair } from './matching.js';
import type { Recurrences } from './recurrences.js';
import { Reductions } from './reductions.js';
import { regroup } from './regroup.js';
import { Sums } from './sums.js';
import { type Definition, type Element, isDefined } from './symbols.js';

interface Lemma {
  readonly definitions: Both<Definition>;
  /** One region of each domain. */
  readonly within: Region;
  readonly trips: Correspondence;
}

/** Enough for a loop that is unrolled so many times. */
const MOST_UNFOLDINGS = 16;
const MOST_ELEMENTS = 200;

export class Induction {
  private readonly sums: Sums;
  private readonly lemmas = new Map<string, readonly Lemma[]>();
  private readonly unproved = new Set<Lemma>();

  constructor(
    private readonly recurrences: Recurrences,
    private readonly matcher: Matcher,
  ) {
    this.sums = new Sums(recurrences, new Reductions(recurrences, matcher), matcher);
  }

  prove(values: Both<Term>, region: Region, what: string): void {
    const { space } = this.matcher;
    for (const { where, value } of cases(space, region, (inCase) =>
      both((side) => this.recurrences.expand(values[side], inCase)),
    )) {
      for (const debt of this.sums.compare(value, where) ?? this.alignRegrouped(value, where, what)) this.pay(debt);
    }
    for (const lemma of this.unproved) {
      this.unproved.delete(lemma);
      this.check(lemma);
    }
  }

  describe(): string[] {
    return [...this.lemmas.values()]
      .flat()
      .filter(({ trips }) => !trips.isEmpty)
      .map(
        ({ definitions: { before, after }, trips }) =>
          `before ${before.name} = after ${after.name}, where ${trips.toString()}`,
      );
  }

  private alignRegrouped(values: Both<Term>, where: Region, what: string): Debt[] {
    const regrouped = regroup(values, this.matcher.symbols, (parts) => this.sums.compare(parts, where));
    return [...regrouped.debts, ...this.align(where, what, () => regrouped.values)];
  }

  private pay({ where, pair }: Debt): void {
    const { space } = this.matcher;
    const debts = this.sums.compare(
      both((side) => pair[side].symbol),
      where,
    );
    if (debts) return debts.forEach((debt) => this.pay(debt));
    // Two starts often lie off the line that the later trips keep to, and would widen the lemma too far.
    const starts = this.recurrences
      .startsOf(pair.before)
      .flatMap((old) => this.recurrences.startsOf(pair.after).map((fresh) => [...old, ...fresh]))
      .filter((region) => space.pointIn([...where, ...region]));
    const elements = both((side) => pair[side].symbol);
    for (const region of starts) this.unfold(elements, [...where, ...region], pair.before.source.name);
    for (const rest of space.subtract(where, starts)) this.widen({ where: rest, pair });
  }

  private widen({ where, pair }: Debt): void {
    const { symbols, space } = this.matcher;
    const definitions = both((side) => pair[side].source);
    const counters = SIDES.flatMap((side) => definitions[side].counters);
    const subscripts = SIDES.flatMap((side) => pair[side].subscripts);
    const lemmas = obtain(this.lemmas, SIDES.map((side) => symbols.numberOf(definitions[side])).join(), () =>
      definitions.before.domain
        .flatMap((old) => definitions.after.domain.map((fresh) => [...old, ...fresh]))
        .map((within) => ({ definitions, within, trips: new Correspondence(space, counters, [within]) })),
    );
    for (const lemma of lemmas) {
      const region = [...where, ...substituted(lemma.within, substitution(counters, subscripts))];
      if (space.pointIn(region) && lemma.trips.include(region, subscripts)) this.unproved.add(lemma);
    }
  }

  private check({ definitions, within, trips }: Lemma): void {
    const elements = both((side) =>
      this.matcher.symbols.element(definitions[side], expressionsOf(definitions[side].counters)),
    );
    this.unfold(elements, [...within, ...trips.regionAt()], definitions.before.name);
  }

  private unfold(elements: Both<Term>, region: Region, what: string): void {
    const unfolded = (inCase: Case): Both<Term> =>
      both((side) => this.recurrences.expand(elements[side], inCase, () => true));
    for (const debt of this.align(region, what, unfolded)) this.pay(debt);
  }

  private align(region: Region, what: string, valuesIn: (inCase: Case) => Both<Term>): Debt[] {
    return cases(this.matcher.space, region, (inCase) => {
      const pairs = this.unfoldUntilAlike(valuesIn(inCase), inCase);
      if (!pairs) throw new UnprovedAt(`${what} may differ`, inCase.point);
      return pairs;
    }).flatMap(({ where, value }) => value.map((pair) => ({ where, pair })));
  }

  /** A trip on one side may be several on the other. The side that has yet to read some input is behind. */
  private unfoldUntilAlike(start: Both<Term>, inCase: Case): Pair[] | undefined {
    const { symbols } = this.matcher;
    const forms = both((side) => [start[side]]);
    let pairs = this.matcher.match(start, inCase);
    for (let round = 0; !pairs && round < MOST_UNFOLDINGS; round++) {
      const latest = this.matcher.merge(
        both((side) => forms[side][0]),
        inCase,
      );
      const elements = both((side) => symbols.elementsIn(latest[side]));
      const recurring = both((side) => elements[side].filter(isDefined));
      const open = SIDES.filter((side) => recurring[side].length > 0 && elements[side].length <= MOST_ELEMENTS);
      const lacks = (side: Which): boolean =>
        elements[opposite(side)].some((input) => !isDefined(input) && !symbols.in(latest[side]).includes(input.symbol));
      for (const side of open.some(lacks) ? open.filter(lacks) : open) {
        const hasTwin = (own: Element<Definition>): boolean =>
          recurring[opposite(side)].some((other) => likeness({ before: own, after: other }, inCase) === 2);
        const lonely = recurring[side].filter((element) => !hasTwin(element)).map(({ symbol }) => symbol);
        const deeper = this.recurrences.expand(
          latest[side],
          inCase,
          ({ symbol }) => lonely.length === 0 || lonely.includes(symbol),
        );
        forms[side].unshift(deeper);
        for (const other of forms[opposite(side)])
          pairs ??= this.matcher.match(
            both((one) => (one === side ? deeper : other)),
            inCase,
          );
        if (pairs) break;
      }
    }
    return pairs;
  }
}

function opposite(side: Which): Which {
  return side === 'before' ? 'after' : 'before';
}
