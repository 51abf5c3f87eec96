/**
 * A pipelined loop runs ahead of the old one. Let `fill(s)` be its state after k trips, had it been entered with the
 * old state s. The relation is: where the old loop is at its head in s, the new one is at its head in `fill(s)`.
 * It holds k trips after the entry, and is kept if one more trip from `fill(s)` gives `fill(next(s))`.
 */
import { value } from '../../ir/operand.js';
import { lookup, obtain } from '../../support/collections.js';
import type { LoopNode } from '../execution/regions.js';
import type { Side } from '../execution/side.js';
import type { Environment } from '../execution/environment.js';
import { describeSlot, EVENTS, isVariableSlot } from '../execution/slots.js';
import { Walk } from '../execution/walk.js';
import type { Prover } from '../prover/prover.js';
import { isCondition, type Term } from '../terms/term.js';
import { Unproved } from '../unproved.js';
import { Houdini, type Lessons } from './houdini.js';
import { type Both, definedValue, type LoopPair, type Relation, statesMeeting } from './relation.js';
import { endOfTrip, type Trip } from '../execution/trip.js';

export function provePipeline(
  pair: LoopPair,
  loops: Both<LoopNode>,
  fillTrips: number,
  lessons: Lessons,
  prover: Prover,
): { relation: Relation; trips: Both<Trip> } {
  const { before, after } = pair.sides;
  const { one } = before.setting.terms.table;
  const failure = (what: string): Unproved => new Unproved(`in the pipelined loop at '${loops.after.at}', ${what}`);
  const { relation, head, trip } = inductAlone(pair, loops.before, lessons, prover);
  const embed = embedding(pair, loops, prover);

  // The head state stands for every state that meets the relation: for the entry and for the next one too.
  const fill = (old: Environment, given?: Term): Environment => {
    let state = embed(old);
    for (let made = 0; made < fillTrips; made++) {
      const { again } = tripAlone(after, loops.after, state, given);
      if (!given && !prover.holds(again.guard, one, 'needed')) throw failure('a trip that fills it may leave');
      state = again.environment;
    }
    return state;
  };
  const filled = fill(head);
  const [oldEvents, newEvents] = [head, filled].map((state) => lookup(state, EVENTS));
  // Running ahead must not bring an event that the old loop, going round in silence for ever, never comes to.
  if (
    oldEvents !== newEvents &&
    !prover.areEqual(oldEvents, newEvents, silence(before, loops.before, head, fillTrips), 'needed')
  )
    throw failure('an event may come too early');
  const steady = tripAlone(after, loops.after, filled);
  const { guard } = trip.again;
  if (!prover.areEqual(guard, steady.again.guard, one, 'needed')) throw failure('one side alone may go round again');

  // Only one side tests that the old loop goes round. Where that is taken as given, the two mostly come out identical.
  const expected = fill(tripAlone(before, loops.before, head, guard).again.environment, guard);
  const actual = tripAlone(after, loops.after, fill(head, guard), guard).again.environment;
  for (const slot of after.slotsAt(loops.after.at)) {
    if (!prover.areEqual(lookup(expected, slot), lookup(actual, slot), guard, 'needed'))
      throw failure(`${describeSlot(slot)} may depend on the overlap`);
  }
  return { relation, trips: { before: trip, after: steady } };
}

/** What the old loop keeps, by itself. */
function inductAlone(
  both: LoopPair,
  loop: LoopNode,
  lessons: Lessons,
  prover: Prover,
): { relation: Relation; head: Environment; trip: Trip } {
  const pair = { ...both, members: both.members.filter(({ side }) => side === 'before'), definitions: new Map() };
  const houdini = new Houdini(pair, lessons, prover);
  for (;;) {
    const relation = houdini.guess();
    const head = statesMeeting(pair, relation).before;
    const trip = tripAlone(pair.sides.before, loop, head);
    const next = { before: trip.again.environment, after: pair.entries.after };
    if (houdini.survives(relation, next, trip.again.guard)) return { relation, head, trip };
  }
}

/** The new loop's entry state as a function of the old one's. It gives the true entry state for the true old one. */
function embedding(both: LoopPair, loops: Both<LoopNode>, prover: Prover): (old: Environment) => Environment {
  const { sides, entries } = both;
  const changed = sides.before.slotsChangedIn(loops.before.cycle).filter((slot) => entries.after.has(slot));
  const namesakes = changed
    .filter(isVariableSlot)
    .filter((slot) => sides.after.variables.liveAt(loops.after.at).has(slot.slice(1)));
  const definitions = new Map([
    ...namesakes.map((slot) => [slot, value(slot.slice(1), sides.before.widthOf(slot))] as const),
    ...both.definitions,
  ]);
  const pair = { ...both, definitions };
  const image = (slot: string, old: Environment): Term | undefined =>
    isVariableSlot(slot) ? definedValue(pair, slot, old) : old.get(slot);
  const tied = [...definitions.keys(), ...changed.filter((slot) => !isVariableSlot(slot))].filter((slot) => {
    const expected = image(slot, entries.before);
    return expected && prover.areEqual(expected, lookup(entries.after, slot), pair.guard, 'needed');
  });
  return (old) => {
    const state = entries.after.copy();
    for (const slot of tied) state.set(slot, image(slot, old) as Term);
    return state;
  };
}

/** Where the loop goes round `trips` times without an event. */
function silence(side: Side, loop: LoopNode, start: Environment, trips: number): Term {
  const { table, logic } = side.setting.terms;
  let [state, staying] = [start, table.one];
  for (let made = 0; made < trips; made++) {
    const { again } = tripAlone(side, loop, state);
    [state, staying] = [again.environment, logic.and(staying, again.guard)];
  }
  const known = new Map([[lookup(start, EVENTS), table.one]]);
  const isSilent = (events: Term): Term =>
    obtain(known, events, () => {
      const [condition, a, b] = events.args;
      return events.kind === 'ite' ? logic.ite(condition, isSilent(a), isSilent(b)) : table.zero;
    });
  return logic.and(staying, isSilent(lookup(state, EVENTS)));
}

/** With `given`, the trip is right only where that holds. */
function tripAlone(side: Side, loop: LoopNode, start: Environment, given?: Term): Trip {
  if (loop.body.some(({ kind }) => kind === 'loop' || kind === 'overrun'))
    throw new Unproved(`the pipelined loop at '${loop.at}' holds another`);
  const { logic } = side.setting.terms;
  const assigned = (_: string, value: Term): Term =>
    given && isCondition(value) ? logic.relative(value, given) : value;
  const walk = new Walk(side, loop.body, start, [{ assigned }]);
  walk.advance();
  return endOfTrip(walk, start, side.setting.terms);
}
