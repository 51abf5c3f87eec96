/**
 * Quasi-affine expressions over the integers: a constant plus multiples of variables and of floored quotients by
 * constants. With floors in the language no set needs a quantifier, so every constraint can be negated.
 */
import { floorDivide, greatestCommonDivisor } from '../terms/linear-form.js';
import { OutOfBudget } from '../unproved.js';

export interface Variable {
  readonly kind: 'variable';
  /** Its name, which is all that tells it from others. */
  readonly key: string;
  /** What it lies within, in every set. Zero must. */
  readonly range?: readonly [least: bigint, greatest: bigint];
}

interface Floor {
  readonly kind: 'floor';
  readonly key: string;
  readonly dividend: Affine;
  readonly divisor: bigint;
}

export type Unknown = Variable | Floor;
export type Addend = readonly [unknown: Unknown, coefficient: bigint];

/** Values by name. A variable that it does not name is zero. */
export type Point = ReadonlyMap<string, bigint>;
/** Expressions by the name of the variable or the floor that each replaces. */
export type Substitution = ReadonlyMap<string, Affine>;

/** A convex set: the integer points at which every expression is zero or more. */
export type Region = readonly Affine[];

/** Floors that are put into each other can double in size each time. */
const LONGEST_KEY = 4000;

export class Affine {
  private linear: string | undefined;
  private whole: string | undefined;
  private inside: readonly Unknown[] | undefined;
  private lowest: Affine | undefined;
  private opposite: Affine | undefined;

  private constructor(
    readonly constant: bigint,
    /** In the order of their keys, and none is zero. */
    readonly addends: readonly Addend[],
  ) {}

  static of(value: bigint | Unknown): Affine {
    return typeof value === 'bigint' ? new Affine(value, []) : new Affine(0n, [[value, 1n]]);
  }

  /** Equal for expressions that differ in their constants alone. */
  get direction(): string {
    return (this.linear ??= this.addends.map(([{ key }, coefficient]) => `${coefficient}*${key}`).join(' + '));
  }

  get key(): string {
    return (this.whole ??= `${this.direction} + ${this.constant}`);
  }

  plus(other: Affine | bigint, factor = 1n): Affine {
    if (typeof other === 'bigint') return new Affine(this.constant + factor * other, this.addends);
    if (factor === 0n) return this;
    const addends: Addend[] = [];
    let own = 0;
    for (const [unknown, coefficient] of other.addends) {
      while (own < this.addends.length && this.addends[own][0].key < unknown.key) addends.push(this.addends[own++]);
      const total =
        factor * coefficient + (this.addends.at(own)?.[0].key === unknown.key ? this.addends[own++][1] : 0n);
      if (total !== 0n) addends.push([unknown, total]);
    }
    return new Affine(this.constant + factor * other.constant, addends.concat(this.addends.slice(own)));
  }

  minus(other: Affine | bigint): Affine {
    return this.plus(other, -1n);
  }

  times(factor: bigint): Affine {
    return ZERO.plus(this, factor);
  }

  /** Divided by a positive constant, and rounded down. Whole multiples of the divisor stay outside the floor. */
  over(divisor: bigint): Affine {
    const part = (constant: bigint, change: (coefficient: bigint) => bigint): Affine =>
      new Affine(
        constant,
        this.addends
          .map(([unknown, coefficient]): Addend => [unknown, change(coefficient)])
          .filter(([, c]) => c !== 0n),
      );
    const whole = part(floorDivide(this.constant, divisor), (coefficient) => coefficient / divisor);
    const rest = this.plus(whole, -divisor);
    if (rest.addends.length === 0) return whole;
    const common = greatestCommonDivisor(rest.divisor(), divisor);
    const dividend = part(rest.constant / common, (coefficient) => (coefficient % divisor) / common);
    const key = `floor((${dividend.key}) / ${divisor / common})`;
    if (key.length > LONGEST_KEY) throw new OutOfBudget('a subscript is too hard to solve');
    return whole.plus(Affine.of({ kind: 'floor', key, dividend, divisor: divisor / common }));
  }

  /** The constraint that holds just where this one does not. */
  negated(): Affine {
    return (this.opposite ??= this.times(-1n).minus(1n));
  }

  /** The same constraint in lowest terms. */
  tightened(): Affine {
    return (this.lowest ??= this.divisor() > 1n ? this.over(this.divisor()) : this);
  }

  /** Of the variable itself: those within floors do not count. */
  coefficientOf({ key }: Unknown): bigint {
    return this.addends.find(([unknown]) => unknown.key === key)?.[1] ?? 0n;
  }

  /** The variables and the floors at any depth, each floor after those in it. */
  unknowns(): readonly Unknown[] {
    if (this.inside) return this.inside;
    const all: Unknown[] = [];
    for (const [unknown] of this.addends) {
      if (unknown.kind === 'floor') all.push(...unknown.dividend.unknowns());
      all.push(unknown);
    }
    return (this.inside = all);
  }

  mentions({ key }: Unknown): boolean {
    return this.unknowns().some((unknown) => unknown.key === key);
  }

  with(substitution: Substitution): Affine {
    const replace = (unknown: Unknown): Affine => {
      const replacement = substitution.get(unknown.key);
      if (replacement) return replacement;
      return unknown.kind === 'floor' ? unknown.dividend.with(substitution).over(unknown.divisor) : Affine.of(unknown);
    };
    return this.addends.reduce((sum, [unknown, times]) => sum.plus(replace(unknown), times), Affine.of(this.constant));
  }

  at(point: Point): bigint {
    let value = this.constant;
    for (const [unknown, coefficient] of this.addends) {
      const part =
        unknown.kind === 'floor' ? floorDivide(unknown.dividend.at(point), unknown.divisor) : point.get(unknown.key);
      value += coefficient * (part ?? 0n);
    }
    return value;
  }

  toString(): string {
    const parts = this.addends.map(([unknown, coefficient]) => {
      const name = unknown.kind === 'floor' ? `⌊(${unknown.dividend.toString()}) / ${unknown.divisor}⌋` : unknown.key;
      return `${coefficient}·${name}`.replace(/^(-?)1·/, '$1');
    });
    if (this.constant !== 0n || parts.length === 0) parts.push(String(this.constant));
    return parts.join(' + ').replaceAll('+ -', '- ');
  }

  private divisor(): bigint {
    return this.addends.reduce((divisor, [, coefficient]) => greatestCommonDivisor(divisor, coefficient), 0n);
  }
}

export const ZERO = Affine.of(0n);

export function equate(a: Affine, b: Affine): Region {
  return [a.minus(b), b.minus(a)];
}

export function substitution(unknowns: readonly Unknown[], values: readonly Affine[]): Substitution {
  return new Map(unknowns.map(({ key }, position) => [key, values[position]]));
}

export function substituted(expressions: readonly Affine[], replacements: Substitution): Affine[] {
  return expressions.map((expression) => expression.with(replacements));
}

export function expressionsOf(unknowns: readonly Unknown[]): Affine[] {
  return unknowns.map((unknown) => Affine.of(unknown));
}

/** Each once, and each floor after those in it. */
export function unknownsIn(expressions: readonly Affine[]): Unknown[] {
  const all = new Map<string, Unknown>();
  for (const expression of expressions) for (const unknown of expression.unknowns()) all.set(unknown.key, unknown);
  return [...all.values()];
}

export function contains(region: Region, point: Point): boolean {
  return region.every((constraint) => constraint.at(point) >= 0n);
}

/** The same region, with one constraint for each direction and none that is plainly true. */
export function tidied(region: Region): Region {
  const tightest = new Map<string, Affine>();
  for (const constraint of region.map((loose) => loose.tightened())) {
    const known = tightest.get(constraint.direction);
    if (!known || constraint.constant < known.constant) tightest.set(constraint.direction, constraint);
  }
  return [...tightest.values()].filter(({ addends, constant }) => addends.length > 0 || constant < 0n);
}

/** What makes `quotient` the value of a floor. */
export function floorConstraints({ dividend, divisor }: Floor, quotient: Affine): Region {
  const remainder = dividend.plus(quotient, -divisor);
  return [remainder, Affine.of(divisor - 1n).minus(remainder)];
}
