/**
 * Keeps the two sides' terms alike. The old side runs ahead; wherever the new one computes a value under a name that
 * the old one used, and the two can be proved equal, it goes on with the old term. Each difference is thus settled
 * while it is small, and all that follows from it is equal by identity.
 */
import type { Side } from '../execution/side.js';
import { type Arrival, isVariableSlot } from '../execution/slots.js';
import type { Computation, Listener } from '../execution/walk.js';
import type { Prover, Stake } from '../prover/prover.js';
import type { Term } from '../terms/term.js';
import { agreeByOperands } from './operand-match.js';

export class Sweep {
  private readonly values = new Map<string, { value: Term; computation?: Computation }>();
  private readonly entries = new Map<string, Arrival>();
  private readonly recorded: string[] = [];

  constructor(
    private readonly before: Side,
    private readonly after: Side,
    private readonly prover: Prover,
    private readonly matchesVariables: boolean,
  ) {}

  readonly recorder: Listener = {
    assigned: (slot, value, _, computation) => {
      if (!this.matchesVariables || !isVariableSlot(slot)) return value;
      this.values.set(slot, { value, computation });
      this.recorded.push(slot);
      return value;
    },
    entered: (state, arrival) => {
      if (!this.after.variables.states.has(state)) return arrival;
      const shared = this.before.globalSlots.map((slot): [string, Term] => [
        slot,
        arrival.environment.get(slot) as Term,
      ]);
      this.entries.set(state, { guard: arrival.guard, environment: new Map(shared) });
      this.recorded.push(state);
      return arrival;
    },
  };

  readonly matcher: Listener = {
    assigned: (slot, value, guard, computation) => {
      const old = this.values.get(slot);
      if (!old || old.value === value) return value;
      const { terms } = this.after.setting;
      const cut = terms.low(old.value, this.after.widthOf(slot));
      if (
        cut !== value &&
        old.computation &&
        computation &&
        agreeByOperands(terms, this.prover, old.computation, computation, guard)
      )
        return cut;
      return this.matched(slot, old.value, value, guard, 'likely');
    },
    entered: (state, arrival) => {
      const old = this.entries.get(state);
      const { one } = this.after.setting.terms.table;
      if (!old || !this.prover.areEqual(old.guard, arrival.guard, one, 'likely')) return arrival;
      this.match(old, arrival, this.after.globalSlots, () => 'likely');
      return { guard: old.guard, environment: arrival.environment };
    },
  };

  /** Before the old side runs its loops again: what it computed there last time is of no use. */
  forgetSince(mark: number): void {
    for (const key of this.recorded.splice(mark)) {
      this.values.delete(key);
      this.entries.delete(key);
    }
  }

  get mark(): number {
    return this.recorded.length;
  }

  /** Gives each of the new side's slots the old side's term, where they are equal on arrival. */
  match(
    old: Arrival,
    { guard, environment }: Arrival,
    slots: readonly string[],
    stakeOf: (slot: string) => Stake,
  ): void {
    for (const slot of slots) {
      const value = environment.get(slot);
      if (value) environment.set(slot, this.matched(slot, old.environment.get(slot), value, guard, stakeOf(slot)));
    }
  }

  private matched(slot: string, old: Term | undefined, value: Term, guard: Term, stake: Stake): Term {
    if (!old || old === value || (isVariableSlot(slot) && !this.matchesVariables)) return value;
    const cut = isVariableSlot(slot) ? this.after.setting.terms.low(old, this.after.widthOf(slot)) : old;
    return this.prover.areEqual(cut, value, guard, stake) ? cut : value;
  }
}
