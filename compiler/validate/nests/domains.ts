/**
 * The trips that each loop makes. Its first trip gives a guess: the tests that pass there, for as long as they go on
 * passing. Then it is proved that each of those trips is followed by another, and that the next one is not.
 */
import { memoize, obtain } from '../../support/collections.js';
import { Affine, equate, type Region, substitution, ZERO } from '../polyhedra/affine.js';
import { type Case, cases, coalesced, type Piece, whereTrue } from '../polyhedra/cases.js';
import { leastOf, upperBound } from '../polyhedra/maximum.js';
import type { Space } from '../polyhedra/space.js';
import { Unproved } from '../unproved.js';
import { Integers, isAffine, type Nests } from './integers.js';
import type { Outline } from './outline.js';
import type { Access, Loop, Place } from './places.js';
import type { Symbols } from './symbols.js';

export class Domains implements Nests {
  /** The trips in which a loop does not do as was guessed. What is said here holds up to the first of them. */
  readonly doubts: Piece<Loop>[] = [];
  private readonly reached = new Map<string, readonly Region[]>();
  private readonly underWay = new Set<Loop>();

  /** `parameters` is the region of the parameters that the proof is about. */
  constructor(
    readonly outline: Outline,
    readonly symbols: Symbols,
    readonly space: Space,
    readonly parameters: Region,
  ) {}

  /** The trips in which a place is reached, or with other data would be. */
  of({ loops, guard }: Pick<Place, 'loops' | 'guard'>): readonly Region[] {
    const loop = loops.at(-1);
    return obtain(this.reached, `${loop?.position} ${guard.id}`, () => {
      const trips = loop
        ? [...this.fullTrips(loop), ...this.lastTrip(loop).map((last) => at(loop, last))]
        : [this.parameters];
      return whereTrue(this.space, trips, (inCase) => new Integers(this, loops, inCase).mayHold(guard));
    });
  }

  /** Even one on which no output depends. */
  checkEveryLoopEnds(): void {
    for (const loop of this.outline.loops) this.lastTrip(loop);
    const loop = this.doubts.at(0)?.value;
    if (loop) throw new Unproved('the counter of a loop may wrap, or its trips cannot be counted', loop.location);
  }

  /** Splits regions where a variable that counts, such as one that starts at `max(1, d − n)`, changes its formula. */
  phasesOf(regions: readonly Region[], loops: readonly Loop[]): Region[] {
    const counting = loops.flatMap(({ stepping }) => stepping).filter((symbol) => isAffine(symbol, this));
    const formulas = (inCase: Case): string => {
      const integers = new Integers(this, loops, inCase);
      return counting.map((symbol) => integers.valueOf(symbol, symbol.width).key).join();
    };
    const pieces = regions.flatMap((region) => cases(this.space, region, formulas));
    return coalesced(this.space, pieces, (key) => key).map(({ where }) => where);
  }

  readonly subscriptsOf = memoize((access: Access): readonly Piece<Affine>[] => {
    const pieces = this.of(access).flatMap((region) =>
      cases(this.space, region, (inCase) => new Integers(this, access.loops, inCase).valueOf(access.index)),
    );
    return coalesced(this.space, pieces, ({ key }) => key);
  });

  /** The trips that are followed by another. */
  readonly fullTrips = memoize((loop: Loop): readonly Region[] => {
    const regions = this.guess(loop).map(({ where, value }) => [...where, Affine.of(loop.counter), ...value]);
    const full = this.space.coalesce(regions.filter((region) => this.space.pointIn(region)));
    for (const region of full) this.insist(loop, region, true);
    return full;
  });

  readonly lastTrip = memoize((loop: Loop): readonly Piece<Affine>[] => {
    this.fullTrips(loop);
    const pieces = this.guess(loop).flatMap(({ where, value }) => {
      const limits = value.map((bound) => upperBound(bound, loop.counter).plus(1n));
      return cases(this.space, where, (inCase) => leastOf(limits, inCase));
    });
    const last = coalesced(this.space, pieces, ({ key }) => key);
    for (const piece of last) {
      this.insist(loop, at(loop, piece), false);
      if (
        loop.fixedLastTrip !== undefined &&
        !this.space.impliesZero(piece.where, piece.value.minus(loop.fixedLastTrip))
      )
        throw new Unproved('the trips of a loop cannot be counted', loop.location);
    }
    return last;
  });

  /** Upper bounds on the counter. All admit the first trip, or there is one that admits none. */
  private readonly guess = memoize((loop: Loop): readonly Piece<Region>[] => {
    const entries = this.of(loop);
    if (entries.length > 0 && (this.underWay.has(loop) || !isAffine(loop.again, this)))
      throw new Unproved('the bounds of a loop are not affine', loop.location);
    this.underWay.add(loop);
    return entries.flatMap((region) =>
      cases(this.space, region, (inCase) => new FirstTrip(this, loop, inCase).bounds()),
    );
  });

  private insist(loop: Loop, region: Region, goesOn: boolean): void {
    const isWrong = (inCase: Case): boolean =>
      new Integers(this, [...loop.loops, loop], inCase).holds(loop.again) !== goesOn;
    for (const where of whereTrue(this.space, [region], isWrong)) this.doubts.push({ where, value: loop });
  }
}

function at({ counter }: Loop, { where, value }: Piece<Affine>): Region {
  return [...where, ...equate(Affine.of(counter), value)];
}

/** Answers every question as in the first trip, and notes which answers a later trip would change. */
class FirstTrip extends Integers {
  private readonly tests: Affine[] = [];
  private readonly wraps: Affine[] = [];

  constructor(
    nests: Nests,
    private readonly loop: Loop,
    inCase: Case,
  ) {
    super(nests, [...loop.loops, loop], inCase);
  }

  bounds(): Region {
    const { counter, again, location } = this.loop;
    if (!this.holds(again)) return [Affine.of(counter).negated()];
    const isUpperBound = (constraint: Affine): boolean =>
      constraint.coefficientOf(counter) < 0n &&
      constraint.addends.every(([unknown]) => unknown.kind === 'variable' || !unknown.dividend.mentions(counter));
    const bounds = [this.tests, this.wraps].map((list) => list.filter(isUpperBound)).find((list) => list.length > 0);
    if (!bounds) throw new Unproved('a loop may go on for ever', location);
    return bounds;
  }

  protected override test(constraint: Affine): boolean {
    const holds = super.test(this.atFirst(constraint));
    this.tests.push(holds ? constraint : constraint.negated());
    return holds;
  }

  protected override reduce(value: Affine, bits: number): Affine {
    if (!value.mentions(this.loop.counter)) return super.reduce(value, bits);
    const [first, modulus] = [this.atFirst(value), 1n << BigInt(bits)];
    const rest = value.minus(first).plus(super.reduce(first, bits));
    this.wraps.push(rest, rest.negated().plus(modulus));
    return rest;
  }

  private atFirst(expression: Affine): Affine {
    return expression.with(substitution([this.loop.counter], [ZERO]));
  }
}
