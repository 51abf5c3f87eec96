/** The loops and the accesses of an outline, and what its symbols mean. */
import type { SourceLocation } from '../../support/diagnostics.js';
import { Affine, type Variable } from '../polyhedra/affine.js';
import type { Term } from '../terms/term.js';

/** Something that happens in a trip of the innermost of `loops` where `guard` holds. */
export interface Place {
  readonly loops: readonly Loop[];
  /** Of two places in one trip, the one with the lower position comes first. */
  readonly position: number;
  readonly guard: Term;
  readonly location?: SourceLocation;
}

export interface Loop extends Place {
  readonly counter: Variable;
  /** Whether a trip is followed by another. */
  again: Term;
  /** The symbols of the slots that move by a fixed step. */
  readonly stepping: Term[];
  /** What the number of the last trip was taken to be, to find the step of an outer loop. It is still to be proved. */
  fixedLastTrip?: bigint;
}

export interface Access extends Place {
  readonly object: string;
  readonly index: Term;
}

export interface Store extends Access {
  /** What the word holds afterwards, even where the guard is false. */
  readonly word: Term;
}

export interface Carried {
  readonly kind: 'carried';
  readonly slot: string;
  readonly loop: Loop;
  readonly entry: Term;
  readonly next: Term;
}

export type Meaning =
  | Carried
  | { readonly kind: 'counter'; readonly loop: Loop }
  | { readonly kind: 'stepping'; readonly value: Term }
  | { readonly kind: 'read'; readonly read: Access };

/** When a place is reached, as a vector: earlier times are lexicographically less. */
export function timeOf({ loops, position }: Pick<Place, 'loops' | 'position'>): Affine[] {
  const outer = loops.flatMap((loop) => [Affine.of(BigInt(loop.position)), Affine.of(loop.counter)]);
  return [...outer, Affine.of(BigInt(position))];
}

export function countersOf({ loops }: Pick<Place, 'loops'>): Variable[] {
  return loops.map(({ counter }) => counter);
}
