/**
 * The lexicographically greatest point of a region, as a function of the variables that are not asked for. The
 * variables are projected away from the last to the first, exactly, and then each is set to its least upper bound.
 */
import { OutOfBudget, Unproved } from '../unproved.js';
import {
  Affine,
  expressionsOf,
  floorConstraints,
  type Region,
  substituted,
  substitution,
  tidied,
  unknownsIn,
  type Variable,
} from './affine.js';
import type { Case } from './cases.js';
import { equalitiesIn } from './hull.js';
import type { Space } from './space.js';

const MOST_STAGES = 48;

export class Maximum {
  /** Where, within `given`, the region has a point. */
  readonly domain: Region;
  /** First variables first. The bounds of each are in terms of those before it. */
  private readonly stages: { readonly variable: Variable; readonly bounds: readonly Affine[] }[] = [];

  /** `given` is what is known of the other variables. Those asked for have no `range`. */
  constructor(
    private readonly space: Space,
    region: Region,
    private readonly variables: readonly Variable[],
    given: Region = [],
  ) {
    // The hidden equalities take a subscript such as 256·i + j apart again.
    const all = [...given, ...region];
    const plain = expressionsOf(unknownsIn(all).filter(({ kind }) => kind === 'variable'));
    const zeros = space.pointIn(all) ? equalitiesIn(space, all, plain) : [Affine.of(1n)];
    let rest = tidied([...zeros.flatMap((zero) => [zero, zero.times(-1n)]), ...region]);
    const pending = [...variables];
    for (let variable = pending.pop(); variable; variable = pending.pop()) {
      if (this.stages.length > MOST_STAGES) throw new OutOfBudget('a subscript is too hard to solve');
      rest = this.solve(rest, variable) ?? this.project(this.withoutFloors(rest, variable, pending), variable, given);
    }
    this.domain = space.simplify(rest, given);
  }

  /** The point, or nothing where the region has none. The case lies within `given`. */
  in(inCase: Case): Affine[] | undefined {
    if (!inCase.isIn(this.domain)) return undefined;
    const values = new Map<string, Affine>();
    for (const { variable, bounds } of this.stages) {
      if (bounds.length === 0) throw new Unproved('a loop has no bound');
      values.set(variable.key, leastOf(substituted(bounds, values), inCase));
    }
    return substituted(expressionsOf(this.variables), values);
  }

  /** By an equality, which stays behind as a test of divisibility. */
  private solve(region: Region, variable: Variable): Region | undefined {
    const keys = new Set(region.map(({ key }) => key));
    const equality = region
      .filter((zero) => zero.coefficientOf(variable) < 0n && keys.has(zero.times(-1n).key))
      .filter((zero) => !apart(zero, variable).mentions(variable))
      .sort((a, b) => Number(b.coefficientOf(variable) - a.coefficientOf(variable)))
      .at(0);
    if (!equality) return undefined;
    const value = upperBound(equality, variable);
    this.stages.unshift({ variable, bounds: [value] });
    return tidied(substituted(region, substitution([variable], [value])));
  }

  /** A floor of the variable rises or falls with it, so it can be a variable that is maximised just before it. */
  private withoutFloors(region: Region, variable: Variable, pending: Variable[]): Region {
    for (;;) {
      const floor = unknownsIn(region).find(
        (unknown) => unknown.kind === 'floor' && unknown.dividend.mentions(variable),
      );
      if (floor?.kind !== 'floor') return region;
      const quotient = this.space.fresh();
      const value = Affine.of(quotient).times(floor.dividend.coefficientOf(variable) > 0n ? 1n : -1n);
      region = [...substituted(region, substitution([floor], [value])), ...floorConstraints(floor, value)];
      pending.push(quotient);
    }
  }

  /** There is an integer between two bounds if the lower one allows the upper one's floor. */
  private project(region: Region, variable: Variable, given: Region): Region {
    const others = region.filter((constraint) => !constraint.mentions(variable));
    const own = this.space.simplify(
      region.filter((constraint) => constraint.mentions(variable)),
      [...given, ...others],
    );
    const [lowers, uppers] = [1n, -1n].map((sign) => own.filter((bound) => sign * bound.coefficientOf(variable) > 0n));
    this.stages.unshift({ variable, bounds: uppers.map((upper) => upperBound(upper, variable)) });
    const pairs = lowers.flatMap((lower) =>
      uppers.flatMap((upper) => {
        const [a, b] = [lower.coefficientOf(variable), -upper.coefficientOf(variable)];
        const real = lower.times(b).plus(upper, a);
        if (a === 1n || b === 1n) return [real];
        const exact = lower.with(substitution([variable], [upperBound(upper, variable)]));
        return this.space.implies([...given, ...others, real], exact) ? [real] : [real, exact];
      }),
    );
    return tidied([...others, ...pairs]);
  }
}

/** The one that is least throughout the case. */
export function leastOf(values: readonly Affine[], inCase: Case): Affine {
  const least = values.reduce((a, b) => (inCase.sample(b) < inCase.sample(a) ? b : a));
  for (const other of values) inCase.holds(other.minus(least));
  return least;
}

/** The most that a variable can be under a constraint in which its coefficient is negative. */
export function upperBound(constraint: Affine, variable: Variable): Affine {
  return apart(constraint, variable).over(-constraint.coefficientOf(variable));
}

function apart(expression: Affine, variable: Variable): Affine {
  return expression.plus(Affine.of(variable), -expression.coefficientOf(variable));
}
