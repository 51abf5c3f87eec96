/**
 * Infers a hypothesis. It starts as the initial state alone, and takes in the states that calls lead to: first those
 * of random calls, then each that the solver finds to break the induction step. States that differ in the control
 * registers are kept apart, as modes. It ends with a proof, or with a state in which the outputs differ.
 */
import { obtain } from '../../support/collections.js';
import type { Prover } from '../prover/prover.js';
import { substitute } from '../terms/substitute.js';
import type { Term } from '../terms/term.js';
import { OutOfBudget, Unproved } from '../unproved.js';
import { Suspected } from '../witness.js';
import { Calls, callsIn, type History, type Visit } from './calls.js';
import { type Breach, breachFrom, holdsAtStart, type Mode, statesIn } from './hypothesis.js';
import type { Step } from './step.js';
import { Summary } from './summary.js';

const MOST_MODES = 1100;
const CALLS_FROM_A_STATE = 6;
const MOST_CALLS = 60_000;
const MOST_BREACHES = 1500;

interface Known {
  readonly summary: Summary;
  /** With the control registers replaced by their values, which makes it far smaller. */
  readonly step: Step;
  /** The reachable states among those that it was made from. */
  readonly reached: Visit[];
}

export class Inference {
  private readonly calls: Calls;
  private readonly modes = new Map<string, Known>();
  private readonly frontier: (readonly [Known, Visit])[] = [];
  private readonly unchecked = new Set<Known>();
  private callsMade = 0;

  constructor(
    private readonly step: Step,
    private readonly controls: ReadonlySet<Term>,
    private readonly prover: Prover,
  ) {
    this.calls = new Calls(step);
  }

  /** Gives a hypothesis that has been proved. */
  run(): Mode[] {
    const { step, prover } = this;
    const all = (): Mode[] => [...this.modes.values()].map(({ summary }) => summary.mode);
    this.include({ state: step.registers.map(({ initial }) => initial), history: { length: 0 } });
    if (!holdsAtStart(step, all())) throw new Unproved('the hypothesis does not hold before the first call');
    let breaches = 0;
    for (;;) {
      this.explore();
      const [known] = this.unchecked;
      if (!known) break;
      const breach = breachFrom(step, known.summary.mode, all(), prover);
      if (!breach) this.unchecked.delete(known);
      else if (++breaches > MOST_BREACHES || !this.mend(breach, known)) throw new Unproved(breach.what);
    }
    // The proof is this one pass over the final hypothesis; the earlier ones were made while it grew.
    const modes = all();
    const [breach] = modes.flatMap((mode) => breachFrom(step, mode, modes, prover) ?? []);
    if (breach || !holdsAtStart(step, modes)) throw new Unproved(breach?.what ?? 'the hypothesis lost the first state');
    return modes;
  }

  /** How many values each control register has taken. */
  valuesOf(control: Term): number {
    return new Set([...this.modes.values()].map(({ summary }) => summary.controls.get(control))).size;
  }

  private explore(): void {
    for (const [known, visit] of this.frontier) {
      for (let call = 0; call < CALLS_FROM_A_STATE; call++) {
        if (++this.callsMade > MOST_CALLS) throw new OutOfBudget('the private state has too many forms');
        const outcome = this.calls.make(known.step, visit);
        if (outcome?.differs) throw suspicion('the outputs may differ', outcome.visit.history);
        if (outcome) this.include(outcome.visit);
      }
    }
    this.frontier.length = 0;
  }

  /** A state that is known to be reachable is tried before any other, so that a difference comes with its calls. */
  private mend({ what, isOfOutputs, given, terms: [a, b] }: Breach, known: Known): boolean {
    const { terms, registers } = this.step;
    for (const visit of new Set([...known.reached.slice(0, 1), ...known.reached.slice(-2)])) {
      const there = substitute(
        terms,
        new Map(registers.map(({ symbol }, position) => [symbol, terms.table.constant(visit.state[position])])),
      );
      const inputs = there(a) === there(b) ? 'unsat' : this.calls.solve(given.map(there), [there(a), there(b)]);
      const outcome = typeof inputs === 'string' ? undefined : this.calls.make(known.step, visit, inputs);
      if (outcome && isOfOutputs) throw suspicion(what, outcome.visit.history);
      if (outcome && this.include(outcome.visit)) return true;
    }
    const inputs = isOfOutputs ? 'unknown' : this.calls.solve(given, [a, b]);
    if (typeof inputs === 'string') return false;
    // A register that the model leaves open may as well be as in a state of the mode.
    const values = new Map(
      [...registers.map(({ symbol }, position) => ({ symbol, value: known.summary.first[position] })), ...inputs].map(
        ({ symbol, value }) => [symbol, terms.table.constant(value)],
      ),
    );
    const [now, inModel] = [statesIn(this.step, known.summary.mode), substitute(terms, values)];
    const outcome = this.calls.make(
      known.step,
      { state: registers.map(({ symbol }) => inModel(now(symbol)).constant) },
      inputs,
    );
    return outcome !== undefined && this.include(outcome.visit);
  }

  /** Says whether the hypothesis grew. */
  private include(visit: Visit): boolean {
    const { step } = this;
    const controls = new Map(
      step.registers.flatMap(({ symbol }, position) =>
        this.controls.has(symbol) ? [[symbol, step.terms.table.constant(visit.state[position])] as const] : [],
      ),
    );
    const count = this.modes.size;
    const known = obtain(this.modes, [...controls.values()].map(({ id }) => id).join(), () => {
      if (count >= MOST_MODES) throw new OutOfBudget('the private state has too many modes');
      return {
        summary: new Summary(step, controls, this.calls.thresholds, visit.state),
        step: specialised(step, controls),
        reached: [],
      };
    });
    if (this.modes.size === count && !known.summary.add(visit.state)) return false;
    if (visit.history) known.reached.push(visit);
    this.frontier.push([known, visit]);
    this.unchecked.add(known);
    return true;
  }
}

function specialised(step: Step, values: ReadonlyMap<Term, Term>): Step {
  const there = substitute(step.terms, values);
  return {
    ...step,
    isDefined: there(step.isDefined),
    registers: step.registers.map((register) => ({ ...register, next: there(register.next) })),
    obligations: step.obligations.map(({ what, terms: [a, b] }) => ({ what, terms: [there(a), there(b)] })),
  };
}

function suspicion(what: string, history?: History): Unproved {
  const failure = new Unproved(what);
  return history ? new Suspected(failure, () => [{ calls: callsIn(history) }]) : failure;
}
