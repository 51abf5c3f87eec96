import {
  type Affine,
  expressionsOf,
  type Region,
  substituted,
  substitution,
  unknownsIn,
  type Variable,
} from '../polyhedra/affine.js';
import { Hull } from '../polyhedra/hull.js';
import type { Space } from '../polyhedra/space.js';

/**
 * A guess at how some counters go together, which is widened until it has all the tuples that it must. It consists
 * of linear equalities over the counters, and over the parameters and floors that bound them.
 */
export class Correspondence {
  private readonly features: readonly Affine[];
  private readonly hull: Hull;

  constructor(
    space: Space,
    private readonly counters: readonly Variable[],
    bounds: readonly Region[],
  ) {
    this.features = expressionsOf(unknownsIn([...expressionsOf(counters), ...bounds.flat()]));
    this.hull = new Hull(space, this.features.length);
  }

  get isEmpty(): boolean {
    return this.hull.isEmpty;
  }

  regionAt(values = expressionsOf(this.counters)): Region {
    return this.hull.regionOf(this.featuresAt(values));
  }

  /** Says whether it grew. */
  include(region: Region, values: readonly Affine[]): boolean {
    return this.hull.absorb(region, this.featuresAt(values));
  }

  toString(): string {
    const equalities = this.hull.equalities(this.features).map((zero) => `${zero.toString()} = 0`);
    return equalities.join(', ') || 'always';
  }

  private featuresAt(values: readonly Affine[]): Affine[] {
    return substituted(this.features, substitution(this.counters, values));
  }
}
