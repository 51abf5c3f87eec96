/** What holds between the two sides each time that they reach the heads of a pair of loops. */
import type { Bounds, Formula } from '../../fsmd/hints.js';
import { ones } from '../../support/bits.js';
import { lookup } from '../../support/collections.js';
import type { Side } from '../execution/side.js';
import type { Environment } from '../execution/environment.js';
import { isVariableSlot } from '../execution/slots.js';
import { LinearForm } from '../terms/linear-form.js';
import { multiply } from '../terms/products.js';
import type { Term } from '../terms/term.js';
import { anyWithin, formulaValue } from './hinted-facts.js';

export type Which = 'before' | 'after';
export type Both<T> = Readonly<Record<Which, T>>;

export const SIDES: readonly Which[] = ['before', 'after'];

export function both<T>(make: (side: Which) => T): Both<T> {
  return { before: make('before'), after: make('after') };
}

export interface Member {
  readonly side: Which;
  readonly slot: string;
  readonly width: number;
}

export interface LoopPair {
  /** Unique among all pairs of the proof; the names of their symbols start with it. */
  readonly id: string;
  readonly sides: Both<Side>;
  readonly entries: Both<Environment>;
  readonly guard: Term;
  /** The slots that the relation must account for. No other is assigned in the loop. */
  readonly members: readonly Member[];
  /** What the hints offer. */
  readonly definitions: ReadonlyMap<string, Formula>;
  readonly bounds: readonly Bounds[];
  readonly renamesVariables: boolean;
}

export interface Relation {
  readonly classes: readonly EqualSlots[];
  /** Slots of the new side that are functions of the old side's. */
  readonly definitions: ReadonlyMap<string, Formula>;
  /** How many trips have been made, and the hint, if any, that bounds their number. */
  readonly trips: Term;
  readonly tripsHint?: Bounds;
}

export interface EqualSlots {
  readonly members: readonly Member[];
  /** That of the narrowest. */
  readonly width: number;
  readonly entry: Term;
  readonly course: Course;
}

/** The slots keep their value from the entry, grow by the same step in every trip, or are anything within bounds. */
export type Course =
  | { readonly kind: 'kept' }
  | { readonly kind: 'stepping'; readonly step: Term }
  | { readonly kind: 'arbitrary'; readonly bounds?: Bounds };

export function keyOf({ side, slot }: Member): string {
  return `${side} ${slot}`;
}

/** The most general states that meet the relation. */
export function statesMeeting(pair: LoopPair, relation: Relation): Both<Environment> {
  const states = both((side) => pair.entries[side].copy());
  for (const equal of relation.classes) {
    const value = valueOf(pair, equal, relation.trips);
    for (const { side, slot } of equal.members) states[side].set(slot, value);
  }
  for (const slot of relation.definitions.keys())
    states.after.set(slot, definedValue(pair, slot, states.before) as Term);
  return states;
}

export function valueOf({ id, sides }: LoopPair, { members, width, entry, course }: EqualSlots, trips: Term): Term {
  const { terms } = sides.before.setting;
  if (course.kind === 'kept') return entry;
  if (course.kind === 'stepping')
    return terms.wrap(LinearForm.of(entry).add(multiply(terms, course.step, terms.low(trips, width), width)), width);
  const name = `${id}/ ${keyOf(members[0])}`;
  if (course.bounds) return anyWithin(terms, name, course.bounds, width);
  return terms.table.symbol(name, { greatest: ones(width), indexWidth: entry.indexWidth });
}

export function definedValue({ sides, definitions }: LoopPair, slot: string, old: Environment): Term | undefined {
  const value = formulaValue(sides.before, lookup(definitions, slot), old);
  return value && isVariableSlot(slot)
    ? sides.after.setting.terms.low(value.term, sides.after.widthOf(slot))
    : undefined;
}
