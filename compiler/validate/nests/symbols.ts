/** The symbols that tie terms to integer sets: integers as data, and the elements of arrays of values. */
import { ones } from '../../support/bits.js';
import { obtain } from '../../support/collections.js';
import {
  Affine,
  type Region,
  type Substitution,
  substituted,
  type Unknown,
  type Variable,
} from '../polyhedra/affine.js';
import type { Piece } from '../polyhedra/cases.js';
import type { Which } from '../relation/relation.js';
import { LinearForm } from '../terms/linear-form.js';
import { substitute } from '../terms/substitute.js';
import { type Extent, foldTerm, type Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';

/** An integer's symbol stands for so many of its low bits. */
export const INTEGER_WIDTH = 64;

/**
 * The values that one store writes, or that one variable has at the head of a loop: one for each trip of the loops
 * around it. Each is a term over the inputs and over elements of an earlier `time`.
 */
export interface Definition {
  readonly kind: 'definition';
  readonly name: string;
  readonly side: Which;
  readonly counters: readonly Variable[];
  readonly time: readonly Affine[];
  readonly extent: Extent;
  /** Disjoint. The pieces cover them, and no element outside them is ever named. */
  readonly domain: readonly Region[];
  readonly pieces: () => readonly Piece<Term>[];
  /** For a store, the object and the likeliest subscript. They guide guesses alone. */
  readonly word?: { readonly object: string; readonly subscript: Affine };
}

/** A value of a definition, or a word of what an object held on entry. */
export interface Element<Source = Definition | Term> {
  readonly symbol: Term;
  readonly source: Source;
  readonly subscripts: readonly Affine[];
}

export function isDefined(element: Element): element is Element<Definition> {
  return element.source.kind === 'definition';
}

export class Symbols {
  readonly unknowns = new Map<Term, Unknown>();
  readonly elements = new Map<Term, Element>();
  /** By the variable's name. */
  readonly parameters = new Map<string, { readonly variable: Variable; readonly symbol: Term }>();
  private readonly sources = new Map<Element['source'], number>();
  private readonly leaves = new Map<Term, readonly Term[]>();

  constructor(readonly terms: Terms) {}

  integer({ constant, addends }: Affine): Term {
    const form = new LinearForm(constant);
    for (const [unknown, coefficient] of addends) {
      const symbol = this.terms.table.symbol(`integer ${unknown.key}`, { greatest: ones(INTEGER_WIDTH) });
      this.unknowns.set(symbol, unknown);
      form.add(symbol, coefficient);
    }
    return this.terms.wrap(form, INTEGER_WIDTH);
  }

  /** An arbitrary scalar as the bits of an integer. Wide ones are more often signed, which only saves cases. */
  asParameter(term: Term): Term {
    const { kind, name, width, least, greatest, indexWidth } = term;
    if (kind !== 'symbol' || indexWidth > 0 || width > INTEGER_WIDTH || least > 0n || greatest < ones(width))
      return term;
    const offset = width >= 32 ? 1n << BigInt(width - 1) : 0n;
    const variable: Variable = { kind: 'variable', key: `‹${name}›`, range: [-offset, greatest - offset] };
    this.parameters.set(variable.key, { variable, symbol: term });
    return this.terms.low(this.integer(Affine.of(variable)), width);
  }

  element(source: Element['source'], subscripts: readonly Affine[]): Term {
    const { table, arrays } = this.terms;
    if (source.kind === 'table' && subscripts[0].addends.length === 0)
      return arrays.select(source, table.constant(BigInt.asUintN(source.indexWidth, subscripts[0].constant)));
    const name = `element ${this.numberOf(source)}[${subscripts.map(({ key }) => key).join()}]`;
    const symbol = table.symbol(name, source.kind === 'definition' ? source.extent : { greatest: source.greatest });
    this.elements.set(symbol, { symbol, source, subscripts });
    return symbol;
  }

  numberOf(source: Element['source']): number {
    return obtain(this.sources, source, () => this.sources.size);
  }

  /** The symbols in a term, each once. */
  in(term: Term): readonly Term[] {
    return foldTerm(term, this.leaves, (part, args) => (part.kind === 'symbol' ? [part] : [...new Set(args.flat())]));
  }

  elementsIn(term: Term): Element[] {
    return this.in(term).flatMap((symbol) => this.elements.get(symbol) ?? []);
  }

  replace(term: Term, replacementOf: (symbol: Term) => Term | undefined): Term {
    return substitute(this.terms, { get: replacementOf })(term);
  }

  /** The term at other values of its counters. */
  shifted(term: Term, substitution: Substitution): Term {
    return this.replace(term, (symbol) => {
      const [unknown, element] = [this.unknowns.get(symbol), this.elements.get(symbol)];
      if (unknown) return this.integer(Affine.of(unknown).with(substitution));
      return element && this.element(element.source, substituted(element.subscripts, substitution));
    });
  }
}
