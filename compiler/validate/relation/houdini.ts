/**
 * Finds the relation for one pair of loops. It starts as the boldest guess that is true on entry: nothing changes,
 * what is equal stays equal, and every hint is right. Each trip that breaks part of it gives a weaker guess, until one
 * is kept by a trip from any state that meets it (the Houdini algorithm of Flanagan and Leino).
 */
import type { Bounds } from '../../fsmd/hints.js';
import { ones, signed } from '../../support/bits.js';
import { groupBy, lookup, obtain } from '../../support/collections.js';
import type { Environment } from '../execution/environment.js';
import { EVENTS, isVariableSlot, variableSlot } from '../execution/slots.js';
import type { Prover } from '../prover/prover.js';
import { isNegative } from '../terms/comparisons.js';
import { LinearForm } from '../terms/linear-form.js';
import { foldTerm, type Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';
import { isWithin, spanOf } from './hinted-facts.js';
import {
  type Both,
  type Course,
  definedValue,
  type EqualSlots,
  keyOf,
  type LoopPair,
  type Member,
  type Relation,
  valueOf,
} from './relation.js';

const TRIPS_WIDTH = 64;
const MOST_LOOKALIKES = 4;

/** The guesses that a pair of loops has broken. They stay broken when the loops around it are tried again. */
export class Lessons {
  /** Members are equal only if they have the same label. */
  readonly labels = new Map<string, number>();
  readonly arbitrary = new Set<string>();
  readonly broken = new Set<Bounds | string>();
  nextLabel = 1;

  /** `counts` says whether to look for slots that step with the number of trips. */
  constructor(public counts: boolean) {}

  /** Gives up, untried, that a member keeps its value, and that it equals any but its namesake. */
  keepToNamesakes(members: readonly Member[]): void {
    for (const namesakes of groupBy(members, ({ slot }) => slot).values()) {
      const label = this.nextLabel++;
      for (const key of namesakes.map(keyOf)) {
        this.labels.set(key, label);
        this.arbitrary.add(key);
      }
    }
  }
}

export class Houdini {
  private readonly terms: Terms;
  private readonly offered: ReadonlyMap<string, readonly Bounds[]>;
  /** Steps speak of the entry state, so they are found anew for each. */
  private readonly steps = new Map<string, Term>();

  constructor(
    private readonly pair: LoopPair,
    private readonly lessons: Lessons,
    private readonly prover: Prover,
  ) {
    this.terms = pair.sides.before.setting.terms;
    this.offered = groupBy(pair.bounds, ({ variable }) => variableSlot(variable));
  }

  /** The boldest relation that holds on entry and is not known to break. */
  guess(): Relation {
    const { pair, lessons } = this;
    const holds = (slot: string): boolean =>
      !lessons.broken.has(slot) && this.isDefined(slot, pair.entries, pair.guard);
    const definitions = new Map([...pair.definitions].filter(([slot]) => holds(slot)));
    const entryOf = ({ side, slot }: Member): Term => lookup(pair.entries[side], slot);
    const groups = groupBy(
      pair.members.filter(({ side, slot }) => side === 'before' || !definitions.has(slot)),
      (member) => `${entryOf(member).id} ${lessons.labels.get(keyOf(member))}`,
    );
    const classes = [...groups.values()]
      .flatMap((members) => this.partedBySign(members))
      .map((members): EqualSlots => {
        const [width, entry] = [
          members.reduce((least, member) => Math.min(least, member.width), Infinity),
          entryOf(members[0]),
        ];
        return { members, width, entry, course: this.courseOf(members, width, entry) };
      });
    return { classes, definitions, ...this.tripsOf(classes) };
  }

  /** Whether the states after a trip, where `again` holds, meet the relation. If not, the next guess is weaker. */
  survives(relation: Relation, next: Both<Environment>, again: Term): boolean {
    const { lessons, terms } = this;
    const { trips, tripsHint } = relation;
    const outcomes = relation.classes.map((equal) => this.keeps(equal, trips, next, again));
    // Bounds and definitions rest on each other and on the classes, so each is judged once those have settled.
    if (outcomes.includes(false)) return false;
    if (
      tripsHint &&
      !this.prover.holds(isNegative(terms, LinearForm.of(trips, 1n, -trips.greatest)), again, 'needed')
    ) {
      lessons.broken.add(tripsHint);
      return false;
    }
    const exceeded = relation.classes.flatMap(({ members: [{ side, slot }], width, course }) => {
      // The value fits `width`, since it equals that of the narrowest member.
      const bounds = course.kind === 'arbitrary' ? course.bounds : undefined;
      const holds =
        !bounds || this.prover.holds(isWithin(terms, lookup(next[side], slot), bounds, width), again, 'needed');
      return holds ? [] : [bounds];
    });
    if (exceeded.length > 0 && !lessons.counts) {
      // The bounds of a variable that the exit test does not name may follow from those of the number of trips.
      lessons.counts = true;
      lessons.arbitrary.clear();
      return false;
    }
    const broken =
      exceeded.length > 0
        ? exceeded
        : [...relation.definitions.keys()].filter((slot) => !this.isDefined(slot, next, again));
    broken.forEach((guess) => lessons.broken.add(guess));
    return broken.length === 0;
  }

  /** A variable that may be negative is not guessed to equal a narrower one, which would put it out of its bounds. */
  private partedBySign(members: readonly Member[]): (readonly Member[])[] {
    const isSigned = ({ side, slot }: Member): boolean =>
      side === 'before' && (this.offered.get(slot)?.some(({ least }) => least < 0n) ?? false);
    return members.some(isSigned) ? [...groupBy(members, ({ width }) => width).values()] : [members];
  }

  private courseOf(members: readonly Member[], width: number, entry: Term): Course {
    if (members.some((member) => this.lessons.arbitrary.has(keyOf(member)))) {
      const holdsOnEntry = (hint: Bounds): boolean =>
        this.prover.holds(isWithin(this.terms, entry, hint, width), this.pair.guard, 'needed');
      return { kind: 'arbitrary', bounds: this.hintsFor(members, width).find(holdsOnEntry) };
    }
    const step = this.steps.get(keyOf(members[0]));
    return step ? { kind: 'stepping', step } : { kind: 'kept' };
  }

  /** The tightest first. */
  private hintsFor(members: readonly Member[], width: number): Bounds[] {
    return members
      .flatMap(({ side, slot }) => (side === 'before' ? (this.offered.get(slot) ?? []) : []))
      .filter((hint) => !this.lessons.broken.has(hint) && spanOf(hint) >= 0n && spanOf(hint) < ones(width))
      .sort((a, b) => Number(spanOf(a) - spanOf(b)));
  }

  private tripsOf(classes: readonly EqualSlots[]): Pick<Relation, 'trips' | 'tripsHint'> {
    const limits = classes.flatMap(({ members, width, course }) => {
      const step =
        course.kind === 'stepping' && course.step.kind === 'constant' ? signed(course.step.constant, width) : 0n;
      const hints = step === 0n ? [] : this.hintsFor(members, width);
      return hints.map((hint) => ({ hint, greatest: (hint.greatest - hint.least) / (step < 0n ? -step : step) }));
    });
    const limit = limits.sort((a, b) => Number(a.greatest - b.greatest)).at(0);
    const trips = this.terms.table.symbol(`${this.pair.id}/ trips`, { greatest: limit?.greatest ?? ones(TRIPS_WIDTH) });
    return { trips, tripsHint: limit?.hint };
  }

  private keeps(equal: EqualSlots, trips: Term, next: Both<Environment>, again: Term): boolean {
    const { lessons, terms } = this;
    const { course } = equal;
    const parts = this.partition(equal.members, next, again);
    let intact = parts.size === 1;
    for (const [value, part] of parts) {
      const keys = part.map(keyOf);
      const label = lessons.nextLabel++;
      for (const key of parts.size > 1 ? keys : []) {
        lessons.labels.set(key, label);
        this.steps.delete(key);
      }
      if (course.kind === 'arbitrary') {
        keys.forEach((key) => lessons.arbitrary.add(key));
      } else if (course.kind === 'kept' || parts.size === 1) {
        const expected = valueOf(this.pair, equal, terms.wrap(LinearForm.of(trips, 1n, 1n), TRIPS_WIDTH));
        if (this.prover.areEqual(expected, value, again, 'guess')) continue;
        const step = course.kind === 'kept' ? this.stepOf(part, equal.entry, value) : undefined;
        keys.forEach((key) => (step ? this.steps.set(key, step) : lessons.arbitrary.add(key)));
        intact = false;
      }
    }
    return intact;
  }

  /** A step must be the same in every trip, so it may hold no symbol of this loop or of one inside it. */
  private stepOf(members: readonly Member[], entry: Term, next: Term): Term | undefined {
    const width = members.reduce((least, member) => Math.min(least, member.width), Infinity);
    if (!this.lessons.counts || entry.indexWidth > 0 || members[0].slot === EVENTS || width > TRIPS_WIDTH)
      return undefined;
    const step = this.terms.wrap(LinearForm.of(next).add(entry, -1n), width);
    const varies = foldTerm(step, new Map<Term, boolean>(), (term, args) => {
      return args.includes(true) || (term.kind === 'symbol' && term.name.startsWith(`${this.pair.id}/`));
    });
    return varies ? undefined : step;
  }

  /** The members by their next values, as far as those can be proved equal. */
  private partition(members: readonly Member[], next: Both<Environment>, again: Term): Map<Term, Member[]> {
    const { prover, pair } = this;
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
      // Values may be equal only where the loop goes round, and so not look alike.
      const others = prover.effort.thorough && stake === 'likely' ? [...parts.keys()].slice(0, MOST_LOOKALIKES) : [];
      const equal =
        [...namesakes].find((other) => prover.areEqual(other, value, again, 'needed')) ??
        [...lookalikes.slice(0, MOST_LOOKALIKES), ...others].find((other) =>
          prover.areEqual(other, value, again, stake),
        );
      if (!equal) lookalikes.push(value);
      obtain(parts, equal ?? value, () => []).push(...group);
      for (const { side, slot } of group)
        if (side === 'before' && !(pair.renamesVariables && isVariableSlot(slot))) byOldSlot.set(slot, equal ?? value);
    }
    return parts;
  }

  private isDefined(slot: string, states: Both<Environment>, guard: Term): boolean {
    const value = definedValue(this.pair, slot, states.before);
    return value !== undefined && this.prover.areEqual(value, lookup(states.after, slot), guard, 'needed');
  }
}
