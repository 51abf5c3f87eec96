/**
 * Closed forms of the recurrences in which each element is one earlier element combined with something else:
 *
 *     s[i] = s[i − 1] + a[i]    is    s[i] = s[0] + Σ a[j] for 1 ≤ j ≤ i
 *
 * The set that the sum ranges over is guessed. It is then proved to be the element itself and its predecessor's set.
 */
import { memoize, obtain } from '../../support/collections.js';
import {
  type Affine,
  equate,
  expressionsOf,
  type Region,
  substituted,
  substitution,
  type Variable,
} from '../polyhedra/affine.js';
import { cases, coalesced } from '../polyhedra/cases.js';
import type { Term } from '../terms/term.js';
import { Correspondence } from './correspondence.js';
import { waysBefore } from './dataflow.js';
import type { Matcher } from './matching.js';
import { type Monoid, monoidsOf } from './monoids.js';
import type { Recurrences } from './recurrences.js';
import { type Definition, type Element, isDefined } from './symbols.js';

/** Within `where`, an element of `definition` is `addend` combined with `previous`, if there is one. */
interface Step {
  readonly definition: Definition;
  readonly where: Region;
  readonly previous?: Element<Definition>;
  readonly addend: Term;
}

/** The combination of `addend` over the values of `counters` in some disjoint regions. */
export interface Series {
  readonly counters: readonly Variable[];
  readonly addend: Term;
  regionsFor(element: Element<Definition>): Region[];
}

interface Reduction {
  readonly monoid: Monoid;
  readonly series: readonly Series[];
}

export class Reductions {
  constructor(
    private readonly recurrences: Recurrences,
    private readonly matcher: Matcher,
  ) {}

  of(definition: Definition): Reduction | undefined {
    const component = this.recurrences.components.get(definition);
    return component && this.ofComponent(component).reduction;
  }

  private readonly ofComponent = memoize((component: readonly Definition[]): { reduction?: Reduction } => {
    const { symbols, space } = this.matcher;
    const { greatest } = component[0].extent;
    if (component.some(({ extent }) => extent.indexWidth || extent.greatest !== greatest)) return {};
    const unfolded = component.flatMap((definition) => {
      const pieces = definition
        .pieces()
        .flatMap(({ where, value }) => cases(space, where, (inCase) => this.recurrences.expand(value, inCase)));
      return coalesced(space, pieces, (value) => value).map(({ where, value }) => {
        const own = symbols
          .elementsIn(value)
          .filter(isDefined)
          .filter(({ source }) => component.includes(source));
        return { definition, where, value, own };
      });
    });
    if (unfolded.some(({ own }) => own.length > 1)) return {};

    for (const monoid of monoidsOf(symbols.terms, symbols.terms.table.constant(greatest).width)) {
      const steps = unfolded.map(({ own, value, ...piece }) => {
        const previous = own.at(0);
        const addend = symbols.replace(value, (symbol) => (symbol === previous?.symbol ? monoid.identity : symbol));
        return { ...piece, value, previous, addend };
      });
      const fits = steps.every(
        ({ previous, value, addend }) =>
          !previous || this.matcher.areEqual(value, monoid.combine(previous.symbol, addend)),
      );
      if (!fits) continue;
      const series = steps.filter(({ addend }) => addend !== monoid.identity).map((step) => this.seriesOf(step, steps));
      return series.every((one) => one !== undefined) ? { reduction: { monoid, series } } : {};
    }
    return {};
  });

  /** The trips in which `origin` adds to the chain that leads to each element. */
  private seriesOf(origin: Step, steps: readonly Step[]): Series | undefined {
    const { symbols, space } = this.matcher;
    const counters = origin.definition.counters.map(() => space.fresh());
    const trips = expressionsOf(counters);
    const renaming = substitution(origin.definition.counters, trips);
    const [where, time] = [origin.where, origin.definition.time].map((list) => substituted(list, renaming));
    const guesses = new Map<Definition, Correspondence>();
    const guessFor = (definition: Definition): Correspondence =>
      obtain(
        guesses,
        definition,
        () => new Correspondence(space, [...definition.counters, ...counters], [...definition.domain, where]),
      );
    const itself = (own: readonly Affine[]): Region => own.flatMap((trip, position) => equate(trip, trips[position]));
    const regionsFor = ({ source, subscripts }: Omit<Element<Definition>, 'symbol'>): Region[] => {
      const ways = waysBefore(time, substituted(source.time, substitution(source.counters, subscripts)));
      const orders = [
        ...ways.map(({ region }) => region),
        ...(source === origin.definition ? [itself(subscripts)] : []),
      ];
      return orders.map((order) => [...guessFor(source).regionAt([...subscripts, ...trips]), ...where, ...order]);
    };
    const ownOf = ({ definition }: Step): Affine[] => expressionsOf(definition.counters);
    const inherited = (step: Step): Region[] => [
      ...(step === origin ? [itself(ownOf(step))] : []),
      ...(step.previous ? regionsFor(step.previous) : []),
    ];

    const grows = (step: Step): boolean =>
      inherited(step).some((region) =>
        guessFor(step.definition).include([...step.where, ...region], [...ownOf(step), ...trips]),
      );
    while (steps.some(grows));
    const isExact = (step: Step): boolean => {
      const [own, parts] = [regionsFor({ source: step.definition, subscripts: ownOf(step) }), inherited(step)];
      const covers = (outer: readonly Region[], inner: readonly Region[]): boolean =>
        inner.every(
          (region) =>
            !space.pointIn([...step.where, ...region]) ||
            space.subtract([...step.where, ...region], outer).length === 0,
        );
      return covers(parts, own) && covers(own, parts);
    };
    return steps.every(isExact)
      ? { counters, addend: symbols.shifted(origin.addend, renaming), regionsFor }
      : undefined;
  }
}
