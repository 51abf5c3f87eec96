/**
 * What holds between the two sides each time that they reach the heads of a pair of loops. It starts as the boldest
 * guess that is true on entry: nothing changes, what is equal stays equal, and every hint is right. Each trip that
 * breaks part of it gives a weaker guess, until one is kept by a trip from any state that meets it (Houdini).
 */
import type { Bounds, Formula, Invariant } from '../../fsmd/hints.js';
import { ones } from '../../support/bits.js';
import { groupBy, lookup, obtain } from '../../support/collections.js';
import type { Side } from '../execution/side.js';
import { type Environment, isVariableSlot, variableSlot } from '../execution/slots.js';
import type { Prover } from '../prover/prover.js';
import type { Term } from '../terms/term.js';
import { anyWithin, formulaValue, isWithin, spanOf } from './hinted-facts.js';

export type Which = 'before' | 'after';
export type Both<T> = Readonly<Record<Which, T>>;

export interface Member {
  readonly side: Which;
  readonly slot: string;
}

/** Slots that are equal. Unless they keep their value from the entry, it is arbitrary within the bounds, if any. */
export interface EqualSlots {
  readonly members: readonly Member[];
  readonly keeps: boolean;
  readonly width: number;
  readonly bounds?: Bounds;
}

/** Slots that the relation does not name are not assigned in the loop. */
export interface Relation {
  readonly classes: readonly EqualSlots[];
  /** Slots of the new side that are functions of the old side's. */
  readonly definitions: ReadonlyMap<string, Formula>;
}

/** The guesses that one pair of loops has broken. They stay broken when the loops around it are tried again. */
export class Lessons {
  /** Members are equal only if they have the same label. */
  readonly labels = new Map<string, number>();
  readonly changing = new Set<string>();
  readonly broken = new Set<Invariant | string>();
  nextLabel = 1;
}

export interface LoopPair {
  /** Unique among all pairs of the proof; it names their symbols. */
  readonly id: string;
  readonly sides: Both<Side>;
  readonly entries: Both<Environment>;
  readonly guard: Term;
  /** The slots that the relation must account for. */
  readonly members: readonly Member[];
  readonly definitions: ReadonlyMap<string, Formula>;
  readonly bounds: readonly Bounds[];
  readonly renamesVariables: boolean;
  readonly lessons: Lessons;
}

const keyOf = ({ side, slot }: Member): string => `${side} ${slot}`;

/** The boldest relation that holds on entry and is not known to break. */
export function guessRelation(pair: LoopPair, prover: Prover): Relation {
  const { sides, entries, guard, lessons } = pair;
  const definitions = new Map(
    [...pair.definitions].filter(
      ([slot]) => !lessons.broken.has(slot) && definitionHolds(pair, slot, entries, guard, prover),
    ),
  );
  const entryOf = ({ side, slot }: Member): Term => lookup(entries[side], slot);
  const groups = groupBy(
    pair.members.filter(({ side, slot }) => side === 'before' || !definitions.has(slot)),
    (member) => `${entryOf(member).id} ${lessons.labels.get(keyOf(member))}`,
  );
  const offered = groupBy(pair.bounds, ({ variable }) => variableSlot(variable));

  const classes = [...groups.values()].map((members): EqualSlots => {
    const width = members.reduce((least, { side, slot }) => Math.min(least, sides[side].widthOf(slot)), Infinity);
    if (!members.some((member) => lessons.changing.has(keyOf(member)))) return { members, keeps: true, width };
    const bounds = members
      .flatMap(({ side, slot }) => (side === 'before' ? (offered.get(slot) ?? []) : []))
      .filter((hint) => !lessons.broken.has(hint) && spanOf(hint) >= 0n && spanOf(hint) < ones(width))
      .sort((a, b) => Number(spanOf(a) - spanOf(b)))
      .find((hint) =>
        prover.holds(isWithin(sides.before.setting.terms, entryOf(members[0]), hint, width), guard, 'needed'),
      );
    return { members, keeps: false, width, bounds };
  });
  return { classes, definitions };
}

/** The most general states that meet the relation. */
export function statesMeeting(pair: LoopPair, { classes, definitions }: Relation): Both<Environment> {
  const { terms } = pair.sides.before.setting;
  const states = { before: new Map(pair.entries.before), after: new Map(pair.entries.after) };
  for (const { members, keeps, width, bounds } of classes) {
    if (keeps) continue;
    const name = `${pair.id} ${keyOf(members[0])}`;
    const { indexWidth } = lookup(states[members[0].side], members[0].slot);
    const value = bounds
      ? anyWithin(terms, name, bounds, width)
      : terms.table.symbol(name, { greatest: ones(width), indexWidth });
    for (const { side, slot } of members) states[side].set(slot, value);
  }
  for (const slot of definitions.keys()) states.after.set(slot, definedValue(pair, slot, states.before) as Term);
  return states;
}

/** Whether the states after a trip, where `again` holds, meet the relation. If not, the lessons say what broke. */
export function survives(
  pair: LoopPair,
  relation: Relation,
  next: Both<Environment>,
  again: Term,
  prover: Prover,
): boolean {
  const { lessons } = pair;
  const { terms } = pair.sides.before.setting;
  let intact = true;
  const lose = (learn: () => unknown): void => {
    learn();
    intact = false;
  };

  for (const { members, keeps, width, bounds } of relation.classes) {
    const parts = partition(pair, members, next, again, prover);
    for (const [value, part] of parts) {
      const label = lessons.nextLabel++;
      if (parts.size > 1) lose(() => part.forEach((member) => lessons.labels.set(keyOf(member), label)));
      if (!keeps) part.forEach((member) => lessons.changing.add(keyOf(member)));
      else if (!prover.areEqual(value, lookup(pair.entries[part[0].side], part[0].slot), again, 'guess'))
        lose(() => part.forEach((member) => lessons.changing.add(keyOf(member))));
    }
    // The value fits `width`, since it equals that of the narrowest member.
    const [value] = parts.keys();
    if (bounds && parts.size === 1 && !prover.holds(isWithin(terms, value, bounds, width), again, 'needed'))
      lose(() => lessons.broken.add(bounds));
  }
  // A definition often rests on bounds, which only come into force once their variable is known to change.
  if (!intact) return false;
  for (const slot of relation.definitions.keys())
    if (!definitionHolds(pair, slot, next, again, prover)) lose(() => lessons.broken.add(slot));
  return intact;
}

/** The members by their next values, as far as those can be proved equal. */
function partition(
  pair: LoopPair,
  members: readonly Member[],
  next: Both<Environment>,
  again: Term,
  prover: Prover,
): Map<Term, Member[]> {
  const identical = groupBy(members, ({ side, slot }) => lookup(next[side], slot));
  if (identical.size === 1) return identical;
  const parts = new Map<Term, Member[]>();
  const byOldSlot = new Map<string, Term>();
  const byFingerprint = new Map<string, Term[]>();
  for (const [value, group] of identical) {
    const namesakes = new Set(group.flatMap(({ slot }) => byOldSlot.get(slot) ?? []));
    const lookalikes = obtain(byFingerprint, prover.samples.fingerprint(value), () => []);
    // A value that only the new side has wants a partner; any other likeness is most often chance.
    const stake = !pair.renamesVariables && group.every(({ side }) => side === 'after') ? 'likely' : 'guess';
    const equal =
      [...namesakes].find((other) => prover.areEqual(other, value, again, 'needed')) ??
      lookalikes.slice(0, 4).find((other) => prover.areEqual(other, value, again, stake));
    if (!equal) lookalikes.push(value);
    obtain(parts, equal ?? value, () => []).push(...group);
    for (const { side, slot } of group)
      if (side === 'before' && !(pair.renamesVariables && isVariableSlot(slot))) byOldSlot.set(slot, equal ?? value);
  }
  return parts;
}

export function definedValue({ sides, definitions }: LoopPair, slot: string, old: Environment): Term | undefined {
  const value = formulaValue(sides.before, lookup(definitions, slot), old);
  return value && isVariableSlot(slot)
    ? sides.after.setting.terms.low(value.term, sides.after.widthOf(slot))
    : undefined;
}

function definitionHolds(
  pair: LoopPair,
  slot: string,
  states: Both<Environment>,
  guard: Term,
  prover: Prover,
): boolean {
  const value = definedValue(pair, slot, states.before);
  return value !== undefined && prover.areEqual(value, lookup(states.after, slot), guard, 'needed');
}
