/**
 * Runs both sides forward, together. Between loops each side runs by itself. Loops are entered in pairs under equal
 * conditions, and go round again under equal conditions and after equal events, so one side ends exactly when the
 * other does. What follows a loop sees the state in which its last trip left it.
 */
import type { Formula, Hints } from '../../fsmd/hints.js';
import { value } from '../../ir/operand.js';
import { lookup, obtain } from '../../support/collections.js';
import { exitsOf, type LoopNode, type Region } from '../execution/regions.js';
import type { Side } from '../execution/side.js';
import type { Environment } from '../execution/environment.js';
import { describeSlot, EVENTS, isVariableSlot, variableSlot } from '../execution/slots.js';
import { endOfTrip, leaveLoop, type Trip } from '../execution/trip.js';
import { type Listener, Walk } from '../execution/walk.js';
import type { Prover, Stake } from '../prover/prover.js';
import type { Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';
import { Unproved } from '../unproved.js';
import { fixedWordsView } from './fixed-words.js';
import { Houdini, Lessons } from './houdini.js';
import { type Ordering, orderingsOf } from './orderings.js';
import {
  both,
  type Both,
  type LoopPair,
  type Member,
  type Relation,
  SIDES,
  statesMeeting,
  type Which,
} from './relation.js';
import { variablesIn } from './hinted-facts.js';
import { partnerOf } from './pair-cycles.js';
import { provePipeline } from './pipelines.js';
import { growthView, ViewedPair } from './state-view.js';
import type { StrayingRules } from './straying-rules.js';
import { Sweep } from './sweep.js';

/** A pair of loops and the relation at their heads. */
export interface CutPoint {
  readonly heads: Both<string>;
  readonly relation: Relation;
  readonly orderings: readonly Ordering[];
  readonly fillTrips?: number;
}

type Induction = Pick<CutPoint, 'relation' | 'orderings'> & { readonly trips: Both<Trip> };

export class Lockstep {
  /** By the pair's id. */
  readonly cutPoints = new Map<string, CutPoint>();
  private readonly terms: Terms;
  private readonly sweep: Sweep;
  private readonly listeners: Both<readonly Listener[]>;
  private readonly lessons = new Map<string, Lessons>();

  constructor(
    private readonly sides: Both<Side>,
    private readonly hints: Hints,
    private readonly prover: Prover,
    private readonly straying?: StrayingRules,
  ) {
    this.terms = sides.before.setting.terms;
    this.sweep = new Sweep(sides.before, sides.after, prover, !hints.renamesVariables);
    const sweeping = { before: this.sweep.recorder, after: this.sweep.matcher };
    this.listeners = both((side) => [sweeping[side], ...(straying ? [straying.listeners[side]] : [])]);
  }

  /** Runs a region of each side up to its sinks. `path` tells this run from those of other regions. */
  run(regions: Both<Region>, starts: Both<Environment>, path: string): Both<Walk> {
    const walks = both((side) => new Walk(this.sides[side], regions[side], starts[side], this.listeners[side]));
    this.straying?.enterRegion();
    for (;;) {
      const ready = { before: walks.before.advance(), after: walks.after.advance() };
      if (ready.before.length + ready.after.length === 0) break;
      const loops = this.pairUp(ready, walks);
      if (loops) this.runLoops(loops, walks, `${path}/${regions.after.indexOf(loops.after)}`);
      else this.dropImpossible(ready, walks);
    }
    for (const side of SIDES) {
      const overrun = regions[side].find(
        (node) => node.kind === 'overrun' && !this.prover.isImpossible(walks[side].guardOf(node)),
      );
      if (overrun) throw this.failure('a loop has no partner, and may go on', overrun.at, side);
    }
    this.straying?.leaveRegion();
    return walks;
  }

  private failure(what: string, head: string, side: Which = 'after'): Unproved {
    const { actions, next } = lookup(this.sides[side].variables.states, head);
    return new Unproved(`${what} (at '${head}')`, actions.find(({ location }) => location)?.location ?? next.location);
  }

  /** An old loop that is entered more often than its partner has been copied, as by unswitching, and meets each copy in turn. */
  private pairUp(ready: Both<readonly LoopNode[]>, walks: Both<Walk>): Both<LoopNode> | undefined {
    const candidates = ready.after.flatMap((after) =>
      ready.before.filter(({ at }) => at === partnerOf(after.at, this.hints)).map((before) => ({ before, after })),
    );
    const guards = (loops: Both<LoopNode>): [Term, Term] => [
      walks.before.guardOf(loops.before),
      walks.after.guardOf(loops.after),
    ];
    const alike = candidates.find((loops) => this.prover.areEqual(...guards(loops), this.terms.table.one, 'needed'));
    if (alike) return alike;
    const copy =
      candidates.length > 1 ? candidates.find((loops) => this.prover.holds(...guards(loops), 'needed')) : undefined;
    if (copy) walks.before.setAside(copy.before, this.terms.logic.not(guards(copy)[1]));
    return copy;
  }

  private dropImpossible(ready: Both<readonly LoopNode[]>, walks: Both<Walk>): void {
    for (const side of SIDES) {
      const impossible = ready[side].find((loop) => this.prover.isImpossible(walks[side].guardOf(loop)));
      if (walks[side].take(impossible)) return;
    }
    const side = ready.after.length > 0 ? 'after' : 'before';
    throw this.failure('a loop is not entered under the same condition on both sides', ready[side][0].at, side);
  }

  private runLoops(loops: Both<LoopNode>, walks: Both<Walk>, id: string): void {
    const { prover } = this;
    const { logic } = this.terms;
    const [old, fresh] = SIDES.map((side) => walks[side].take(loops[side]));
    if (!old || !fresh) throw this.failure('a copy of a loop is never entered', loops.after.at);
    const { guard } = old;
    this.sweep.match(old, fresh, this.sides.after.variables.liveAt(loops.after.at), stakeOf);
    if (old.environment.get(EVENTS) !== fresh.environment.get(EVENTS))
      throw this.failure(`${describeSlot(EVENTS)} may differ before a loop`, loops.after.at);
    // Only conjectures have a use for what is dead by now.
    const entries = both((side) => {
      const { environment } = side === 'before' ? old : fresh;
      return prover.effort.conjectures
        ? environment
        : environment.copy(this.sides[side].variables.liveAt(loops[side].at));
    });
    const pair = this.describe(loops, entries, guard, id);

    const outerContext = prover.context;
    const fillTrips = this.hints.fillTrips?.get(loops.after.at);
    prover.context = logic.and(outerContext, guard);
    const lessons = obtain(this.lessons, id, () => new Lessons(prover.effort.conjectures));
    if (prover.effort.namesakesOnly) lessons.keepToNamesakes(pair.members);
    const { trips, ...invariant } =
      fillTrips === undefined
        ? this.induct(pair, loops, lessons)
        : this.inductPipeline(pair, loops, fillTrips, lessons);
    this.cutPoints.set(id, { heads: both((side) => loops[side].at), ...invariant, fillTrips });
    this.matchExits(trips, loops);
    const ended = logic.not(trips.before.again.guard);
    prover.assume(ended, this.terms.table.one);
    prover.context = outerContext;
    for (const side of SIDES) leaveLoop(loops[side], trips[side], walks[side], { guard, ended }, this.terms);
  }

  private describe(loops: Both<LoopNode>, entries: Both<Environment>, guard: Term, id: string): LoopPair {
    const { before, after } = this.sides;
    const members = SIDES.flatMap((side) =>
      this.sides[side]
        .slotsChangedIn(loops[side].cycle)
        .map((slot): Member => ({ side, slot, width: this.sides[side].widthOf(slot) })),
    );
    const invariants = this.hints.invariants?.get(loops.after.at) ?? [];
    const { renamesVariables = false } = this.hints;
    const oldLive = before.variables.liveAt(loops.before.at);
    const definitions = new Map<string, Formula>();
    for (const slot of after.slotsChangedIn(loops.after.cycle).filter(isVariableSlot)) {
      const name = slot.slice(1);
      if (!renamesVariables && oldLive.has(name) && after.widthOf(slot) < before.widthOf(slot))
        definitions.set(slot, value(name, before.widthOf(slot)));
    }
    for (const hint of invariants) {
      if (hint.kind !== 'definition' || !after.variables.liveAt(loops.after.at).has(hint.variable)) continue;
      // The relation keeps track of live variables alone.
      if (variablesIn(hint.formula).every((name) => oldLive.has(name)))
        definitions.set(variableSlot(hint.variable), hint.formula);
    }
    const bounds = invariants.filter((hint) => hint.kind === 'bounds');
    return { id, sides: this.sides, entries, guard, members, definitions, bounds, renamesVariables };
  }

  /** Finds a relation that every trip keeps, and gives the trips from the states that meet it. */
  private induct(whole: LoopPair, loops: Both<LoopNode>, lessons: Lessons): Induction {
    const { prover } = this;
    const { one } = this.terms.table;
    const cycles = prover.effort.conjectures ? both((side) => loops[side].cycle) : undefined;
    const viewed = new ViewedPair(whole);
    if (cycles) {
      viewed.add(fixedWordsView(whole, cycles));
      viewed.add(growthView(viewed.pair));
    }
    const { pair } = viewed;
    const houdini = new Houdini(pair, lessons, prover);
    const holding =
      (states: Both<Environment>, guard: Term) =>
      (ordering: Ordering): boolean =>
        prover.holds(ordering.holdsIn(states), guard, 'likely');
    let orderings = cycles ? orderingsOf(whole, cycles).filter(holding(whole.entries, one)) : [];

    const [factCount, mark] = [prover.facts.length, this.sweep.mark];
    for (;;) {
      this.sweep.forgetSince(mark);
      prover.facts.length = factCount;
      const relation = houdini.guess();
      const heads = viewed.join(statesMeeting(pair, relation));
      if (lookup(heads.before, EVENTS) !== lookup(heads.after, EVENTS))
        throw this.failure(`${describeSlot(EVENTS)} may differ in a loop`, loops.after.at);
      for (const ordering of orderings) prover.assume(ordering.holdsIn(heads), one);
      const walks = this.run(
        both((side) => loops[side].body),
        heads,
        pair.id,
      );
      const trips = both((side) => endOfTrip(walks[side], heads[side], this.terms));
      const again = trips.before.again.guard;
      if (!prover.areEqual(again, trips.after.again.guard, one, 'needed'))
        throw this.failure('a loop may go round again on one side alone', loops.after.at);
      const next = both((side) => trips[side].again.environment);
      const kept = orderings.filter(holding(next, again));
      if (houdini.survives(relation, viewed.split(next), again) && kept.length === orderings.length)
        return { relation, orderings, trips };
      orderings = kept;
    }
  }

  private inductPipeline(pair: LoopPair, loops: Both<LoopNode>, fillTrips: number, lessons: Lessons): Induction {
    try {
      return { ...provePipeline(pair, loops, fillTrips, lessons, this.prover), orderings: [] };
    } catch (error) {
      if (error instanceof Unproved) error.pipeline = loops.after.at;
      throw error;
    }
  }

  private matchExits(trips: Both<Trip>, loops: Both<LoopNode>): void {
    const [olds, news] = SIDES.map((side) => exitsOf(loops[side].body));
    for (const exit of news) {
      const arrival = trips.after.exits.get(exit);
      const partner = olds.find(({ at }) => at === exit.at);
      const old = partner && trips.before.exits.get(partner);
      if (!arrival || !old) continue;
      const stake = this.hints.fillTrips?.has(loops.after.at) ? 'needed' : 'likely';
      if (!this.prover.areEqual(old.guard, arrival.guard, this.terms.table.one, stake)) continue;
      const matched = { guard: old.guard, environment: arrival.environment };
      trips.after.exits.set(exit, matched);
      this.sweep.match(old, matched, this.sides.after.variables.liveAt(exit.at), () => stake);
    }
  }
}

function stakeOf(slot: string): Stake {
  return isVariableSlot(slot) ? 'likely' : 'needed';
}
