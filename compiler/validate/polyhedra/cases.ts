/**
 * Piecewise functions, written as plain ones. The function runs at one point of a region, and each question that it
 * asks narrows the region to the points that give the same answer. What is cut off gets a run of its own.
 */
import { groupBy } from '../../support/collections.js';
import type { SourceLocation } from '../../support/diagnostics.js';
import { OutOfBudget, Unproved } from '../unproved.js';
import { type Affine, contains, type Point, type Region, tidied } from './affine.js';
import type { Space } from './space.js';

export interface Piece<T> {
  readonly where: Region;
  readonly value: T;
}

/** An obligation that fails at a known point. */
export class UnprovedAt extends Unproved {
  constructor(
    message: string,
    readonly point: Point,
    location?: SourceLocation,
  ) {
    super(message, location);
  }
}

const MOST_CASES = 2000;

export class Case {
  constructor(
    private readonly space: Space,
    public region: Region,
    readonly point: Point,
    private readonly consequences: Set<string>,
    private readonly cutOff: (rest: Case) => void,
  ) {}

  /** The value at one point, which binds the other points to nothing. */
  sample(expression: Affine): bigint {
    return expression.at(this.point);
  }

  /** Whether the constraint holds at all points. Nothing is narrowed. */
  implies(constraint: Affine): boolean {
    return this.sample(constraint) >= 0n && !this.pointAgainst(constraint);
  }

  impliesZero(expression: Affine): boolean {
    return this.sample(expression) === 0n && this.implies(expression) && this.implies(expression.times(-1n));
  }

  holds(constraint: Affine): boolean {
    const answer = this.sample(constraint) >= 0n;
    const agreeing = answer ? constraint : constraint.negated();
    const point = this.pointAgainst(agreeing);
    if (point) {
      const rest = tidied([...this.region, agreeing.negated()]);
      this.cutOff(new Case(this.space, rest, point, new Set(this.consequences), this.cutOff));
      this.region = tidied([...this.region, agreeing]);
    }
    return answer;
  }

  /** A region that the case does not meet leaves it whole. */
  isIn(region: Region): boolean {
    const meets = contains(region, this.point) || this.space.pointIn([...this.region, ...region]) !== undefined;
    return meets && region.every((constraint) => this.holds(constraint));
  }

  /** The value of the piece that the case is in. The pieces are disjoint. */
  choose<T>(pieces: readonly Piece<T>[]): T | undefined {
    const likely = pieces.filter(({ where }) => contains(where, this.point));
    return [...likely, ...pieces].find(({ where }) => this.isIn(where))?.value;
  }

  private pointAgainst(constraint: Affine): Point | undefined {
    if (this.consequences.has(constraint.key)) return undefined;
    const point = this.space.pointAgainst(this.region, constraint);
    if (!point) this.consequences.add(constraint.key);
    return point;
  }
}

/** The pieces are disjoint, and cover the region. */
export function cases<T>(space: Space, region: Region, evaluate: (inCase: Case) => T): Piece<T>[] {
  const point = space.pointIn(region);
  const pending: Case[] = [];
  if (point) pending.push(new Case(space, tidied(region), point, new Set(), (rest) => pending.push(rest)));
  return Array.from(pending.values(), (inCase) => {
    if (pending.length > MOST_CASES) throw new OutOfBudget('the loops have too many cases');
    const value = evaluate(inCase);
    return { where: inCase.region, value };
  });
}

/** The same function in fewer pieces. Values with one key are equal. */
export function coalesced<T>(space: Space, pieces: readonly Piece<T>[], keyOf: (value: T) => unknown): Piece<T>[] {
  return [...groupBy(pieces, ({ value }) => keyOf(value)).values()].flatMap((group) =>
    space.coalesce(group.map(({ where }) => where)).map((where) => ({ where, value: group[0].value })),
  );
}

/** Where a test holds within any of some disjoint regions. */
export function whereTrue(space: Space, regions: readonly Region[], test: (inCase: Case) => boolean): Region[] {
  const pieces = regions.flatMap((region) => cases(space, region, test));
  return space.coalesce(pieces.filter(({ value }) => value).map(({ where }) => where));
}
