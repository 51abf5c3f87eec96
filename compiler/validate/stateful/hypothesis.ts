/**
 * The induction over calls. A hypothesis says what the two sides' private states have in common; it must hold at the
 * start, and from any state in which it holds a call must have equal outputs and keep it. Where it came from is no
 * concern of this file.
 */
import type { Prover } from '../prover/prover.js';
import { substitute } from '../terms/substitute.js';
import type { Term } from '../terms/term.js';
import type { Step } from './step.js';

/** The hypothesis is that the state is in one of its modes. */
export interface Mode {
  /** The registers that tell it from the other modes, and their values. */
  readonly controls: ReadonlyMap<Term, Term>;
  /** What other registers equal, and what else holds, in terms of the registers. */
  readonly definitions: ReadonlyMap<Term, Term>;
  readonly facts: readonly Term[];
}

/** The first obligation that could not be proved: where all of `given` hold, the two terms may differ. */
export interface Breach {
  readonly what: string;
  readonly isOfOutputs: boolean;
  readonly given: readonly Term[];
  readonly terms: readonly [Term, Term];
}

export function holdsAtStart({ terms, registers }: Step, modes: readonly Mode[]): boolean {
  const atStart = substitute(
    terms,
    new Map(registers.map(({ symbol, initial }) => [symbol, terms.table.constant(initial)])),
  );
  return modes.some(
    ({ controls, definitions, facts }) =>
      [...controls, ...definitions].every(([register, value]) => atStart(register) === atStart(value)) &&
      facts.every((fact) => atStart(fact) === terms.table.one),
  );
}

/** Every state of a mode is the image of itself under this. */
export function statesIn({ terms }: Step, { controls, definitions }: Mode): (term: Term) => Term {
  return substitute(terms, new Map([...controls, ...definitions]));
}

/** Checks the calls from one mode. */
export function breachFrom(step: Step, mode: Mode, modes: readonly Mode[], prover: Prover): Breach | undefined {
  const { terms } = step;
  const { table, logic } = terms;
  const now = statesIn(step, mode);
  const given = [...mode.facts, step.isDefined].map(now);
  prover.facts.length = 0;
  for (const fact of given) prover.assume(fact, table.one);
  const breach = (what: string, isOfOutputs: boolean, guard: Term, a: Term, b: Term): Breach | undefined =>
    prover.areEqual(a, b, guard, 'needed') ? undefined : { what, isOfOutputs, given: [...given, guard], terms: [a, b] };

  for (const {
    what,
    terms: [a, b],
  } of step.obligations) {
    const found = breach(what, true, table.one, now(a), now(b));
    if (found) return found;
  }
  const next = substitute(terms, new Map(step.registers.map(({ symbol, next }) => [symbol, now(next)])));
  const broken = 'a call may break the hypothesis about the private state';
  let covered = table.zero;
  for (const { controls, definitions, facts } of modes) {
    let enters = table.one;
    for (const [register, value] of controls)
      if (enters !== table.zero)
        enters = logic.and(enters, terms.compute('eq', [next(register), value], [register.width, register.width], 1));
    if (enters === table.zero) continue;
    covered = logic.or(covered, enters);
    for (const [a, b] of [...definitions, ...facts.map((fact) => [fact, table.one])]) {
      const found = breach(broken, false, enters, next(a), next(b));
      if (found) return found;
    }
  }
  return breach(broken, false, table.one, covered, table.one);
}
