/**
 * Keeps the two sides' terms alike. The old side runs ahead; wherever the new one computes a value under a name that
 * the old one used, and the two can be proved equal, it goes on with the old term; likewise for an event. Each
 * difference is thus settled while it is small, and all that follows from it is equal by identity.
 */
import { groupBy, lookup, obtain } from '../../support/collections.js';
import type { Side } from '../execution/side.js';
import type { Arrival } from '../execution/environment.js';
import { isVariableSlot, variableSlot } from '../execution/slots.js';
import type { Computation, Listener } from '../execution/walk.js';
import type { Prover, Stake } from '../prover/prover.js';
import type { Term } from '../terms/term.js';
import { agreeByOperands } from './operand-match.js';

/** A name that the old side met more often than this lies in a loop that was unrolled, and says little. */
const MOST_COPIES = 2;

export class Sweep {
  private readonly values = new Map<string, { value: Term; guard: Term; computation?: Computation }[]>();
  private readonly events = new Map<string, Term[]>();
  private readonly entries = new Map<string, Arrival[]>();
  /** The list that each record went to, in order. */
  private readonly log: unknown[][] = [];

  constructor(
    private readonly before: Side,
    private readonly after: Side,
    private readonly prover: Prover,
    private readonly matchesVariables: boolean,
  ) {}

  readonly recorder: Listener = {
    assigned: (variable, value, guard, computation) => {
      if (this.matchesVariables) this.record(this.values, variable, { value, guard, computation });
      return value;
    },
    happened: (event, guard) => {
      this.record(this.events, occasionOf(event, guard), event);
      return event;
    },
    entered: (state, arrival) => {
      if (!this.after.variables.states.has(state)) return arrival;
      const kept = this.matchesVariables ? [] : this.before.variables.liveAt(state);
      this.record(this.entries, state, { guard: arrival.guard, environment: arrival.environment.copy(kept) });
      return arrival;
    },
  };

  readonly matcher: Listener = {
    assigned: (variable, value, guard, computation) => {
      const olds = this.values.get(variable) ?? [];
      const old = olds.at(-1);
      if (!old || olds.length > MOST_COPIES || olds.some((copy) => copy.value === value)) return value;
      const { terms } = this.after.setting;
      const slot = variableSlot(variable);
      const cut = terms.low(old.value, this.after.widthOf(slot));
      if (cut === value) return value;
      const speculated = old.guard === guard ? undefined : this.speculated(cut, old.guard, value, guard, computation);
      if (speculated) return speculated;
      const agree =
        old.computation && computation && agreeByOperands(terms, this.prover, old.computation, computation, guard);
      return agree ? cut : this.matched(slot, old.value, value, guard, 'likely');
    },
    happened: (event, guard) => {
      const olds = this.events.get(occasionOf(event, guard)) ?? [];
      const old = olds.includes(event) ? undefined : olds.at(-1);
      return old && this.prover.areEqual(old, event, guard, 'needed') ? old : event;
    },
    entered: (state, arrival) => {
      const { one } = this.after.setting.terms.table;
      const olds = this.entries.get(state) ?? [];
      const old =
        olds.findLast(({ guard }) => guard === arrival.guard) ??
        olds
          .slice(-1)
          .find(({ guard }) => olds.length <= MOST_COPIES && this.prover.areEqual(guard, arrival.guard, one, 'guess'));
      if (!old) return arrival;
      if (olds.length <= MOST_COPIES) {
        if (!this.matchesVariables) this.matchByValue(old, arrival, this.after.variables.liveAt(state));
        this.match(old, arrival, [], () => 'likely');
      }
      return { guard: old.guard, environment: arrival.environment };
    },
  };

  get mark(): number {
    return this.log.length;
  }

  /** Before the old side runs a loop again: what it computed there last time is of no use. */
  forgetSince(mark: number): void {
    for (const records of this.log.splice(mark)) records.pop();
  }

  /** Gives the new side's memory, events and `variables` the old side's terms, where they are equal on arrival. */
  match(
    old: Arrival,
    { guard, environment }: Arrival,
    variables: Iterable<string>,
    stakeOf: (slot: string) => Stake,
  ): void {
    const unlike = [...variables].filter(
      (name) => old.environment.variables.get(name) !== environment.variables.get(name),
    );
    for (const slot of [...environment.globalsUnlike([old.environment]), ...unlike.map(variableSlot)]) {
      const value = environment.get(slot);
      if (value) environment.set(slot, this.matched(slot, old.environment.get(slot), value, guard, stakeOf(slot)));
    }
  }

  /** Where names say nothing, a variable takes the term of an old one that looks alike and is proved equal. */
  private matchByValue(old: Arrival, { guard, environment: { variables } }: Arrival, names: Iterable<string>): void {
    const { prover } = this;
    const known = new Set(old.environment.variables.values());
    const strangers = [...names].filter(
      (name) => lookup(variables, name).depth > 0 && !known.has(lookup(variables, name)),
    );
    if (strangers.length === 0) return;
    const shared = new Set(variables.values());
    const byLooks = groupBy(
      [...known].filter((term) => !shared.has(term)),
      (term) => prover.samples.fingerprint(term),
    );
    for (const name of strangers) {
      const value = lookup(variables, name);
      const twin = byLooks
        .get(prover.samples.fingerprint(value))
        ?.find((term) => term.width <= value.width && prover.areEqual(term, value, guard, 'plain'));
      if (twin) variables.set(name, twin);
    }
  }

  /** A value that is computed speculatively may differ from the old one where the old side did not compute it. */
  private speculated(old: Term, oldGuard: Term, value: Term, guard: Term, computation?: Computation): Term | undefined {
    if (this.prover.areEqual(old, value, guard, 'plain')) return old;
    const { terms } = this.after.setting;
    const again = (equivalentOf: (part: Term) => Term): Term => {
      if (!computation) return value;
      const { operator, args, result } = computation.action;
      return terms.compute(
        operator,
        computation.args.map((arg) => equivalentOf(arg)),
        args.map(({ width }) => width),
        result.width,
      );
    };
    if (!this.prover.learn(old, value, terms.logic.and(guard, oldGuard), again)) return undefined;
    return old.width <= 1 && value.width <= 1
      ? terms.logic.ite(terms.logic.relative(oldGuard, guard), old, value)
      : value;
  }

  private record<T>(table: Map<string, T[]>, key: string, record: T): void {
    const records = obtain(table, key, () => []);
    records.push(record);
    this.log.push(records);
  }

  private matched(slot: string, old: Term | undefined, value: Term, guard: Term, stake: Stake): Term {
    if (!old || old === value || (isVariableSlot(slot) && !this.matchesVariables)) return value;
    const cut = isVariableSlot(slot) ? this.after.setting.terms.low(old, this.after.widthOf(slot)) : old;
    return this.prover.areEqual(cut, value, guard, stake) ? cut : value;
  }
}

/** Two events of one kind, under one condition and after the same events, stand for each other. */
function occasionOf({ name, args: [before] }: Term, guard: Term): string {
  return `${before.id} ${guard.id} ${name}`;
}
