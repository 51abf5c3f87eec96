/**
 * Definitions that depend on themselves. All others are put in the place of their elements, which is how temporary
 * arrays vanish. So are the copies and temporaries on a cycle, as long as something else still cuts it.
 */
import { alg, Graph } from '@dagrejs/graphlib';
import { obtain } from '../../support/collections.js';
import { type Region, substituted, substitution } from '../polyhedra/affine.js';
import type { Case } from '../polyhedra/cases.js';
import type { Term } from '../terms/term.js';
import { type Definition, type Element, isDefined, type Symbols } from './symbols.js';

export class Recurrences {
  /** For each definition that cuts a cycle, all that cut the cycles of its component. */
  readonly components = new Map<Definition, readonly Definition[]>();
  /** For each of those, where its value is not made from its own cycles. */
  private readonly starts = new Map<Definition, readonly Region[]>();
  private readonly sources = new Map<Definition, readonly Definition[]>();

  /** `shared` are the objects that both sides write. */
  constructor(
    private readonly symbols: Symbols,
    roots: readonly Term[],
    shared: ReadonlySet<string>,
  ) {
    const definitionsIn = (terms: readonly Term[]): Definition[] => [
      ...new Set(terms.flatMap((term) => symbols.elementsIn(term).filter(isDefined)).map(({ source }) => source)),
    ];
    const reached = new Set(definitionsIn(roots));
    const graph = new Graph();
    for (const definition of reached) {
      const sources = definitionsIn(definition.pieces().map(({ value }) => value));
      this.sources.set(definition, sources);
      for (const source of sources) {
        reached.add(source);
        graph.setEdge(String(symbols.numberOf(definition)), String(symbols.numberOf(source)));
      }
    }
    const isPassing = ({ word, pieces }: Definition): boolean =>
      word ? !shared.has(word.object) : pieces().every(({ value }) => value.args.length === 0);
    for (const cycle of alg.findCycles(graph)) {
      const members = [...reached].filter((definition) => cycle.includes(String(symbols.numberOf(definition))));
      const passing = new Set<Definition>();
      for (const member of members) if (isPassing(member) && !this.returnsThrough(member, passing)) passing.add(member);
      const cutting = members.filter((member) => !passing.has(member));
      for (const member of cutting) {
        const starts = member
          .pieces()
          .filter(({ value }) => !definitionsIn([value]).some((one) => members.includes(one)));
        this.components.set(member, cutting);
        this.starts.set(
          member,
          starts.map(({ where }) => where),
        );
      }
    }
  }

  /** The term over inputs and elements of recurrences alone. Those that `also` picks are unfolded once. */
  expand(term: Term, inCase: Case, also: (element: Element) => boolean = () => false): Term {
    const values = new Map<Term, Term>();
    const expand = (part: Term, unfolds: typeof also): Term =>
      this.symbols.replace(part, (symbol) => {
        const element = this.symbols.elements.get(symbol);
        if (!element || !isDefined(element) || (this.components.has(element.source) && !unfolds(element)))
          return symbol;
        return obtain(values, symbol, () => expand(this.valueOf(element, inCase), () => false));
      });
    return expand(term, also);
  }

  /** The disjoint regions in which the element starts its recurrence. */
  startsOf({ source, subscripts }: Element<Definition>): Region[] {
    const there = substitution(source.counters, subscripts);
    return (this.starts.get(source) ?? []).map((region) => substituted(region, there));
  }

  private valueOf({ source, subscripts }: Element<Definition>, inCase: Case): Term {
    const there = substitution(source.counters, subscripts);
    const value = inCase.choose(
      source.pieces().map(({ where, value }) => ({ where: substituted(where, there), value })),
    );
    if (!value) throw new Error(`an element of ${source.name} is outside its domain`);
    return this.symbols.shifted(value, there);
  }

  private returnsThrough(start: Definition, others: ReadonlySet<Definition>): boolean {
    const reached = new Set(this.sources.get(start));
    for (const definition of reached)
      if (others.has(definition)) for (const source of this.sources.get(definition) ?? []) reached.add(source);
    return reached.has(start);
  }
}
