/**
 * The array data dependence graph of one side. Its nodes are definitions, in which every read has been replaced by
 * the element that it gets; so nothing is left of the order of the loops, nor of how often a word was overwritten.
 */
import { lookup, memoize, obtain } from '../../support/collections.js';
import { extentOfObject, readWord } from '../execution/memories.js';
import { Affine, equate, type Region, substituted, substitution, ZERO } from '../polyhedra/affine.js';
import { type Case, cases, coalesced, type Piece } from '../polyhedra/cases.js';
import type { Term } from '../terms/term.js';
import { type Source, sourcesOf } from './dataflow.js';
import type { Domains } from './domains.js';
import { Integers, isAffine } from './integers.js';
import { type Access, type Carried, countersOf, type Loop, type Meaning, type Store, timeOf } from './places.js';
import { type Definition, INTEGER_WIDTH } from './symbols.js';

export class Graph {
  private readonly carriers = new Map<Carried, Definition>();

  constructor(private readonly domains: Domains) {}

  /** What a term of the outline is worth within some trips. */
  valueOf(term: Term, loops: readonly Loop[], regions: readonly Region[]): Piece<Term>[] {
    const { space } = this.domains;
    const pieces = regions.flatMap((region) => cases(space, region, (inCase) => this.trace(term, loops, inCase)));
    return coalesced(space, pieces, (value) => value);
  }

  /** What a word holds when the call ends. */
  finalWord(object: string, subscript: Piece<Affine>): Piece<Term>[] {
    const end = [Affine.of(BigInt(Number.MAX_SAFE_INTEGER))];
    return sourcesOf(this.domains, object, end, subscript).map(({ where, value }) => ({
      where,
      value: this.elementOf(object, value),
    }));
  }

  /** A symbol from a place that was not reached cannot matter, and is given zero. */
  private trace(root: Term, loops: readonly Loop[], inCase: Case): Term {
    const { outline, symbols } = this.domains;
    const { terms, contentsOnEntry } = outline.setting;
    const integers = new Integers(this.domains, loops, inCase);
    const values = new Map<Term, Term>();

    const symbolValue = (symbol: Term, meaning: Meaning): Term | undefined => {
      // As an integer, a counter has one form, however its start was computed.
      if (meaning.kind === 'stepping')
        return symbol.width <= INTEGER_WIDTH && isAffine(symbol, this.domains)
          ? terms.low(symbols.integer(integers.valueOf(symbol, symbol.width)), symbol.width)
          : valueOf(meaning.value);
      if (meaning.kind === 'read' && !isAffine(meaning.read.index, this.domains))
        return readWord(terms, contentsOnEntry(meaning.read.object), valueOf(meaning.read.index));
      const trips = integers.tripsOf(
        meaning.kind === 'read' ? meaning.read.loops : [...meaning.loop.loops, meaning.loop],
      );
      if (!trips) return undefined;
      if (meaning.kind === 'counter') return symbols.integer(trips[trips.length - 1]);
      if (meaning.kind === 'carried') return symbols.element(this.carrier(meaning, symbol), trips);
      const there = substitution(countersOf(meaning.read), trips);
      const pieces = this.wordsRead(meaning.read).map(({ where, value }) => ({
        where: substituted(where, there),
        value,
      }));
      const word = inCase.choose(pieces);
      return word && symbols.shifted(word, there);
    };
    const valueOf = (term: Term): Term =>
      obtain(values, term, () => {
        const meaning = outline.meanings.get(term);
        if (meaning)
          return symbolValue(term, meaning) ?? (term.indexWidth ? terms.arrays.table([], term) : terms.table.zero);
        if (term.width === 1 && term.kind !== 'constant' && isAffine(term, this.domains))
          return terms.table.constant(BigInt(integers.holds(term)));
        const condition = term.kind === 'decision' || term.kind === 'ite' ? valueOf(term.args[0]) : undefined;
        if (condition?.kind === 'constant') return valueOf(term.args[condition.constant ? 1 : 2]);
        return terms.rebuild(term, term.args.map(valueOf));
      });
    return valueOf(root);
  }

  private readonly wordsRead = memoize((read: Access): readonly Piece<Term>[] =>
    this.domains
      .subscriptsOf(read)
      .flatMap((subscript) => sourcesOf(this.domains, read.object, timeOf(read), subscript))
      .map(({ where, value }) => ({ where, value: this.elementOf(read.object, value) })),
  );

  private elementOf(object: string, source: Source): Term {
    const { symbols, outline } = this.domains;
    return source.store
      ? symbols.element(this.writer(source.store), source.trips)
      : symbols.element(outline.setting.contentsOnEntry(object), [source.subscript]);
  }

  private readonly writer = memoize((store: Store): Definition => {
    const { outline } = this.domains;
    const { object, loops, location } = store;
    const domain = this.domains.of(store);
    let pieces: Piece<Term>[] | undefined;
    return {
      kind: 'definition',
      name: `${object.replace(/ \((before|after)\)$/, '')}[]${location ? ` at line ${location.line}` : ''}`,
      side: outline.side,
      counters: countersOf(store),
      time: timeOf(store),
      extent: { greatest: extentOfObject(lookup(outline.setting.effects.objects, object)).greatest },
      domain: this.domains.phasesOf(domain, loops),
      pieces: () => (pieces ??= this.valueOf(store.word, loops, domain)),
      word: { object, subscript: this.domains.subscriptsOf(store)[0].value },
    };
  });

  /** In the first trip it has its value from the entry, and in each later one what the trip before left. */
  private carrier(carried: Carried, { greatest, indexWidth }: Term): Definition {
    return obtain(this.carriers, carried, () => {
      const { slot, loop, entry, next } = carried;
      const { outline, symbols } = this.domains;
      const loops = [...loop.loops, loop];
      const trip = Affine.of(loop.counter);
      const previous = substitution([loop.counter], [trip.minus(1n)]);
      const first = (region: Region): Region => [...region, ...equate(trip, ZERO)];
      const later = (region: Region): Region => substituted(region, previous);
      const [entries, fullTrips] = [this.domains.of(loop), this.domains.fullTrips(loop)];
      let pieces: Piece<Term>[] | undefined;
      return {
        kind: 'definition',
        name: `${slot.replace(/^[%@]/, '')}${loop.location ? ` at line ${loop.location.line}` : ''}`,
        side: outline.side,
        counters: countersOf({ loops }),
        time: timeOf({ loops, position: loop.position }),
        extent: { greatest, indexWidth },
        domain: this.domains.phasesOf([...entries.map(first), ...fullTrips.map(later)], loops),
        pieces: () =>
          (pieces ??= [
            ...this.valueOf(entry, loop.loops, entries).map(({ where, value }) => ({ where: first(where), value })),
            ...this.valueOf(next, loops, fullTrips).map(({ where, value }) => ({
              where: later(where),
              value: symbols.shifted(value, previous),
            })),
          ]),
      };
    });
  }
}
