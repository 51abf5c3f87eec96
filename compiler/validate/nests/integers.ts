/**
 * Reads bounds and subscripts, which are bit-vectors, as integers. Nothing is assumed about wrapping: a sum loses
 * the multiple of its modulus that it has in the case at hand, and another multiple makes another case.
 */
import { trailingZeros } from '../../support/bits.js';
import { memoize, obtain } from '../../support/collections.js';
import { Affine, substituted, substitution, ZERO } from '../polyhedra/affine.js';
import type { Case, Piece } from '../polyhedra/cases.js';
import { floorDivide, LinearForm } from '../terms/linear-form.js';
import { centred } from '../terms/sums.js';
import { foldTerm, type Term, type TermKind } from '../terms/term.js';
import type { Outline } from './outline.js';
import { countersOf, type Loop } from './places.js';
import { INTEGER_WIDTH, type Symbols } from './symbols.js';

/** A sum that may wrap more often than this is read as a remainder, and not by cases. */
const MOST_WRAPS = 2n;

const LINEAR: ReadonlySet<TermKind> = new Set([
  'constant',
  'sum',
  'wrap',
  'low',
  'high',
  'less',
  'equal',
  'decision',
  'ite',
]);

export interface Nests {
  readonly outline: Outline;
  readonly symbols: Symbols;
  /** The number of a loop's last trip, wherever it is entered. */
  lastTrip(loop: Loop): readonly Piece<Affine>[];
}

const affineTerms = memoize<Outline, Map<Term, boolean>>(() => new Map());

/** Whether the term is a piecewise quasi-affine function of counters and parameters. */
export function isAffine(root: Term, nests: Pick<Nests, 'outline' | 'symbols'>): boolean {
  return foldTerm(root, affineTerms(nests.outline), (term, args) => {
    const meaning = nests.outline.meanings.get(term);
    if (meaning?.kind === 'stepping') return isAffine(meaning.value, nests);
    if (term.kind === 'symbol') return nests.symbols.unknowns.has(term);
    const divides = (term.kind === 'quotient' || term.kind === 'remainder') && term.args[1].kind === 'constant';
    return (divides || LINEAR.has(term.kind)) && args.every(Boolean);
  });
}

export class Integers {
  private readonly values = new Map<string, Affine>();
  private readonly possible = new Map<Term, boolean>();

  /** `within` are the loops that are under way. */
  constructor(
    protected readonly nests: Nests,
    private readonly within: readonly Loop[],
    protected readonly inCase: Case,
  ) {}

  /** The trip that each loop is in, or ended with. Nothing if one was not entered. */
  tripsOf(loops: readonly Loop[]): Affine[] | undefined {
    const trips: Affine[] = [];
    for (const loop of loops) {
      const trip = this.within.includes(loop)
        ? Affine.of(loop.counter)
        : this.at(this.nests.lastTrip(loop), loop, trips);
      if (!trip) return undefined;
      trips.push(trip);
    }
    return trips;
  }

  /** Whether a condition can hold, for some values of the data. */
  mayHold(condition: Term): boolean {
    return obtain(this.possible, condition, () => {
      if (condition.kind !== 'decision') return !isAffine(condition, this.nests) || this.holds(condition);
      const [atom, ifSet, ifClear] = condition.args;
      if (isAffine(atom, this.nests)) return this.mayHold(this.holds(atom) ? ifSet : ifClear);
      return this.mayHold(ifSet) || this.mayHold(ifClear);
    });
  }

  holds(condition: Term): boolean {
    return this.test(this.valueOf(condition).minus(1n));
  }

  /** The value of an affine term, or given `bits`, an integer with the same low bits. */
  valueOf(term: Term, bits = Infinity): Affine {
    return obtain(this.values, `${term.id} ${bits}`, () => this.read(term, bits));
  }

  protected test(constraint: Affine): boolean {
    return this.inCase.holds(constraint);
  }

  protected reduce(value: Affine, bits: number): Affine {
    const modulus = 1n << BigInt(bits);
    const rest = value.minus(floorDivide(this.inCase.sample(value), modulus) * modulus);
    const bounds = [rest, rest.negated().plus(modulus)];
    if (!bounds.every((bound) => this.inCase.implies(bound) || this.inCase.implies(bound.plus(MOST_WRAPS * modulus))))
      return value.plus(value.over(modulus), -modulus);
    this.inCase.isIn(bounds);
    return rest;
  }

  private at(pieces: readonly Piece<Affine>[], loop: Loop, trips: readonly Affine[]): Affine | undefined {
    const outer = substitution(countersOf(loop), trips);
    return this.inCase
      .choose(pieces.map(({ where, value }) => ({ where: substituted(where, outer), value })))
      ?.with(outer);
  }

  private read(term: Term, bits: number): Affine {
    const meaning = this.nests.outline.meanings.get(term);
    if (meaning?.kind === 'stepping') return this.valueOf(meaning.value, bits);
    const wraps =
      term.kind === 'symbol' ? INTEGER_WIDTH : term.kind === 'wrap' || term.kind === 'low' ? term.bits : bits;
    if (bits > wraps) return this.reduce(this.valueOf(term, wraps), wraps);
    const [first, second, third] = term.args;
    const truth = (holds: boolean): Affine => Affine.of(BigInt(holds));
    switch (term.kind) {
      case 'constant':
        return Affine.of(term.constant);
      case 'symbol': {
        const unknown = this.nests.symbols.unknowns.get(term);
        if (meaning?.kind === 'counter') return this.tripsOf([...meaning.loop.loops, meaning.loop])?.at(-1) ?? ZERO;
        if (unknown) return Affine.of(unknown);
        break;
      }
      case 'sum':
      case 'wrap':
        return this.linear(LinearForm.inside(term, term.constant), bits);
      case 'low':
        return this.valueOf(first, bits);
      case 'high':
        return this.valueOf(first, bits + term.bits).over(1n << BigInt(term.bits));
      case 'quotient':
        return this.valueOf(first).over(second.constant);
      case 'remainder':
        return this.valueOf(first).plus(this.valueOf(first).over(second.constant), -second.constant);
      case 'less':
      case 'equal': {
        const excess = this.linear(LinearForm.inside(term, -term.constant), Infinity);
        return truth(term.kind === 'less' ? !this.test(excess) : this.test(excess) && this.test(excess.times(-1n)));
      }
      case 'decision':
      case 'ite':
        return this.valueOf(this.holds(first) ? second : third, bits);
      default:
    }
    throw new Error(`a ${term.kind} is not affine`);
  }

  private linear(form: LinearForm, bits: number): Affine {
    const { constant, coefficients } = bits === Infinity ? form : centred(form, bits);
    return [...coefficients].reduce(
      (sum, [term, times]) => sum.plus(this.valueOf(term, bits - trailingZeros(times)), times),
      Affine.of(constant),
    );
  }
}
