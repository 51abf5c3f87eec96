/**
 * Compares two combinations of reductions, whatever their order and their grouping. Both are spread out into
 * addends, and each addend is filed under the words that it reads. It is then enough that every file balances, or
 * that the few which do not balance together.
 */
import { groupBy } from '../../support/collections.js';
import {
  type Affine,
  equate,
  expressionsOf,
  type Region,
  substituted,
  substitution,
  type Variable,
} from '../polyhedra/affine.js';
import { type Case, cases } from '../polyhedra/cases.js';
import { Maximum } from '../polyhedra/maximum.js';
import { both, type Both, SIDES, type Which } from '../relation/relation.js';
import { LinearForm } from '../terms/linear-form.js';
import type { Term } from '../terms/term.js';
import { type Debt, type Matcher, wordOf } from './matching.js';
import type { Monoid } from './monoids.js';
import type { Recurrences } from './recurrences.js';
import type { Reductions } from './reductions.js';
import { isDefined } from './symbols.js';

/** One addend for each value of `counters` in `where`. */
interface Addends {
  readonly side: Which;
  readonly counters: readonly Variable[];
  readonly where: Region;
  readonly term: Term;
}

/** No two of the addends have the same subscripts. */
interface Filed extends Addends {
  readonly arrays: string;
  readonly subscripts: readonly Affine[];
}

/** What the two sides come to in one file, for each value of `counters` in `where`. */
interface Totals extends Pick<Addends, 'counters' | 'where'> {
  readonly totals: Both<Term>;
}

const MOST_UNBALANCED = 16;

export class Sums {
  constructor(
    private readonly recurrences: Recurrences,
    private readonly reductions: Reductions,
    private readonly matcher: Matcher,
  ) {}

  /** What their equality rests on. Nothing if it cannot be shown, or if neither is a combination of reductions. */
  compare(values: Both<Term>, where: Region): Debt[] | undefined {
    const { symbols } = this.matcher;
    const width = Math.max(values.before.width, values.after.width);
    const monoid = SIDES.flatMap((side) => symbols.elementsIn(values[side]).filter(isDefined))
      .map(({ source }) => this.reductions.of(source)?.monoid)
      .find((candidate) => candidate?.width === width);
    if (!monoid || values.before.indexWidth > 0) return undefined;
    const spread = SIDES.flatMap((side) => this.spread({ side, counters: [], where, term: values[side] }, monoid));
    // A reduction that has nothing to add leaves no series behind, but is gone too.
    const isOpened =
      spread.some(({ counters }) => counters.length > 0) ||
      spread.every(({ term }) => !symbols.elementsIn(term).some(isDefined));
    if (!isOpened) return undefined;
    const filed = spread.map((addends) => this.file(addends, monoid));
    if (!filed.every((list) => list !== undefined)) return undefined;

    const debts: Debt[] = [];
    const unbalanced: Totals[] = [];
    for (const alike of groupBy(filed.flat(), ({ arrays }) => arrays).values()) {
      for (const addends of alike) {
        const open = this.unbalancedFrom(addends, alike, monoid, debts);
        if (unbalanced.push(...open) > MOST_UNBALANCED || !open.every((one) => this.isSingle(one))) return undefined;
      }
    }
    return this.balanceTogether(unbalanced, where, monoid, debts) ? debts : undefined;
  }

  private spread(addends: Addends, monoid: Monoid): Addends[] {
    const { symbols, space } = this.matcher;
    const { terms } = symbols;
    return cases(space, addends.where, (inCase) => this.recurrences.expand(addends.term, inCase)).flatMap(
      ({ where, value }) => {
        const found: Addends[] = [];
        let term = value;
        for (const element of symbols.elementsIn(value).filter(isDefined)) {
          const reduction = this.reductions.of(element.source);
          if (reduction?.monoid.name !== monoid.name || reduction.monoid.width !== monoid.width) continue;
          const given = (own: Term): Term =>
            symbols.replace(term, (symbol) => (symbol === element.symbol ? own : symbol));
          const rest = given(monoid.identity);
          const factor = terms.wrap(LinearForm.of(given(terms.table.one)).add(rest, -1n), monoid.width);
          const scaled = (part: Term): Term => monoid.scale?.(factor, part) ?? part;
          if (!this.matcher.areEqual(term, monoid.combine(scaled(element.symbol), rest))) continue;
          term = rest;
          for (const series of reduction.series) {
            const counters = series.counters.map(() => space.fresh());
            const renaming = substitution(series.counters, expressionsOf(counters));
            const inner = {
              ...addends,
              counters: [...addends.counters, ...counters],
              term: scaled(symbols.shifted(series.addend, renaming)),
            };
            for (const region of space.coalesce(
              series
                .regionsFor(element)
                .map((own) => [...where, ...substituted(own, renaming)])
                .filter((own) => space.pointIn(own)),
            ))
              found.push(...this.spread({ ...inner, where: region }, monoid));
          }
        }
        return [...found, { ...addends, where, term }];
      },
    );
  }

  /** Parts whose words do not tell the trips apart join one whose words do. */
  private file(addends: Addends, monoid: Monoid): Filed[] | undefined {
    const { symbols, space } = this.matcher;
    const parts = monoid.parts(addends.term).filter((part) => part !== monoid.identity);
    const groups = groupBy(parts, (part) =>
      symbols
        .elementsIn(part)
        .map(({ symbol }) => symbol.id)
        .sort()
        .join(),
    );
    const all = [...groups.values()].map((group) => {
      const term = group.reduce((a, b) => monoid.combine(a, b));
      const pieces = cases(space, addends.where, (inCase) => this.wordsIn(term, inCase));
      return pieces.map(({ where, value }): Filed => ({ ...addends, where, term, ...value }));
    });
    const [first, ...distinct] = all
      .filter((pieces) => pieces.every((filed) => this.isDistinct(filed)))
      .sort(([a], [b]) => Number(a.arrays > b.arrays) - Number(a.arrays < b.arrays));
    if (!first) return all.length === 0 ? [] : undefined;
    const term = all.reduce(
      (sum, pieces) => (distinct.includes(pieces) ? sum : monoid.combine(sum, pieces[0].term)),
      monoid.identity,
    );
    return [...first.map((filed) => ({ ...filed, term })), ...distinct.flat()];
  }

  /** The words of one array go by their addresses, which is an order that does not depend on the loops. */
  private wordsIn(term: Term, inCase: Case): Pick<Filed, 'arrays' | 'subscripts'> {
    const { symbols } = this.matcher;
    const words = symbols
      .elementsIn(term)
      .flatMap((element) =>
        isDefined(element)
          ? (wordOf(element) ?? [])
          : { object: `${symbols.numberOf(element.source)}`, subscript: element.subscripts[0] },
      )
      .sort((a, b) => {
        if (a.object !== b.object) return a.object < b.object ? -1 : 1;
        const lead = b.subscript.minus(a.subscript);
        return !inCase.implies(lead.times(-1n)) && inCase.holds(lead) ? -1 : 1;
      });
    return {
      arrays: JSON.stringify(words.map(({ object }) => object)),
      subscripts: words.map(({ subscript }) => subscript),
    };
  }

  private isDistinct({ counters, where, subscripts }: Pick<Filed, 'counters' | 'where' | 'subscripts'>): boolean {
    const { space } = this.matcher;
    const [own, twins] = [counters, counters.map(() => space.fresh())].map(expressionsOf);
    const renaming = substitution(counters, twins);
    const alike = subscripts.flatMap((subscript) => equate(subscript, subscript.with(renaming)));
    const region = [...where, ...substituted(where, renaming), ...alike];
    return own.every((trip, position) => space.implies(region, trip.minus(twins[position])));
  }

  /** Whether the counters have one value at most. */
  private isSingle({ counters, where }: Totals): boolean {
    return this.isDistinct({ counters, where, subscripts: [] });
  }

  /** `other` under fresh counters, where its subscripts are those of `filed`. */
  private beside(filed: Filed, other: Filed): Addends {
    const counters = other.counters.map(() => this.matcher.space.fresh());
    const renaming = substitution(other.counters, expressionsOf(counters));
    const alike = substituted(other.subscripts, renaming).flatMap((subscript, position) =>
      equate(subscript, filed.subscripts[position]),
    );
    const where = [...substituted(other.where, renaming), ...alike];
    return { side: other.side, counters, where, term: this.matcher.symbols.shifted(other.term, renaming) };
  }

  /** Of the files whose first addend is one of these, those that may not come to the same on both sides. */
  private unbalancedFrom(filed: Filed, alike: readonly Filed[], monoid: Monoid, debts: Debt[]): Totals[] {
    const { symbols, space } = this.matcher;
    const position = alike.indexOf(filed);
    const [earlier, later] = [alike.slice(0, position), alike.slice(position + 1)].map((others) =>
      others
        .map((other) => this.beside(filed, other))
        .filter(({ where }) => space.pointIn([...filed.where, ...where]))
        .map((other) => ({ ...other, only: new Maximum(space, other.where, other.counters, filed.where) })),
    );
    const pieces = cases(space, filed.where, (inCase) => {
      if (earlier.some(({ only }) => inCase.isIn(only.domain))) return undefined;
      const present = later.flatMap(({ side, counters, term, only }) => {
        const trips = only.in(inCase);
        return trips ? [{ side, term: symbols.shifted(term, substitution(counters, trips)) }] : [];
      });
      const totals = both((side) =>
        [filed, ...present].reduce(
          (sum, one) => (one.side === side ? monoid.combine(sum, one.term) : sum),
          monoid.identity,
        ),
      );
      return { totals, pairs: this.matcher.match(totals, inCase) };
    });
    for (const { where, value } of pieces) debts.push(...(value?.pairs ?? []).map((pair) => ({ where, pair })));
    return pieces.flatMap(({ where, value }) =>
      value && !value.pairs ? { counters: filed.counters, where, totals: value.totals } : [],
    );
  }

  /** A peeled trip is simplified, and so may be filed apart from its like. Each of `files` is a single one. */
  private balanceTogether(files: readonly Totals[], region: Region, monoid: Monoid, debts: Debt[]): boolean {
    if (files.length === 0) return true;
    const { symbols, space } = this.matcher;
    const points = files.map(({ where, counters }) => new Maximum(space, where, counters, region));
    const pieces = cases(space, region, (inCase) => {
      const present = files.flatMap(({ counters, totals }, position) => {
        const trips = points[position].in(inCase);
        return trips ? both((side) => symbols.shifted(totals[side], substitution(counters, trips))) : [];
      });
      const totals = both((side) => present.reduce((sum, one) => monoid.combine(sum, one[side]), monoid.identity));
      return this.matcher.match(totals, inCase);
    });
    for (const { where, value } of pieces) debts.push(...(value ?? []).map((pair) => ({ where, pair })));
    return pieces.every(({ value }) => value !== undefined);
  }
}
