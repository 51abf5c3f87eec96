/**
 * Proves that two functions with different private state have the same outputs in every sequence of calls.
 *
 * The first hypothesis has one mode. If that lets in a state from which the outputs differ, and the state is not known
 * to be reachable, the hypothesis is refined: the registers that steer the programs get a mode for each of their values.
 */
import { indexWidth, wordCount } from '../../ir/memory-object.js';
import type { Journal } from '../evidence/journal.js';
import { type Effort, Prover } from '../prover/prover.js';
import { foldTerm, type Term } from '../terms/term.js';
import { OutOfBudget, Unproved } from '../unproved.js';
import { Suspected } from '../witness.js';
import { describeHypothesis } from './describe.js';
import { breachFrom, holdsAtStart, type Mode } from './hypothesis.js';
import { Inference } from './inference.js';
import { shortestDifference } from './shortest.js';
import { type StateClaim, type Step, stepOf } from './step.js';

const EFFORT: Effort = {
  thorough: true,
  conjectures: false,
  solverBudget: 2_000_000,
  mostQueries: 8000,
  mostFailures: Infinity,
  mostTimeouts: 1,
};
/** A value this small may steer, even if it comes from an input. */
const FEW_VALUES = 8n;
const MANY_MODES = 64;
const MOST_REFINEMENTS = 5;
const MOST_CALLS_SEARCHED = 300;

/** Gives the hypothesis, or throws `Unproved`. */
export function proveStateful(claim: StateClaim, journal?: Journal): string[] {
  const { terms } = claim.setting;
  const offered = claim.assumption && provedAlone(stepOf(claim), journal);
  if (offered) return describeHypothesis(offered);
  const splits = new Map<string, number>();
  const unsteady = new Set<string>();
  let failure: Unproved | undefined;
  for (let round = 0; round <= MOST_REFINEMENTS; round++) {
    const prover = new Prover(terms, EFFORT);
    journal?.watch(terms, prover);
    const step = stepOf(claim, splits);
    const controls = round === 0 ? [] : steeringRegisters(step).filter(({ name }) => !unsteady.has(name));
    const inference = new Inference(step, new Set(controls), prover);
    try {
      return describeHypothesis(inference.run());
    } catch (error) {
      if (!(error instanceof Unproved) || error instanceof Suspected) throw error;
      failure ??= error;
    }
    if (round === 0) continue;
    // A counter that runs on gives too many modes. Its low bits may still be an index.
    const counts = controls.map((control) => inference.valuesOf(control));
    const busiest = controls[counts.indexOf(Math.max(...counts))];
    if (Math.max(...counts) < MANY_MODES) break;
    const bits = Math.min(Math.max(2, ...claim.state.filter((object) => wordCount(object) > 1).map(indexWidth)), 6);
    const isWholeWord = !/[%/]/.test(busiest.name);
    if (isWholeWord) splits.set(busiest.name, bits);
    unsteady.add(isWholeWord ? `${busiest.name} / ${2 ** bits}` : busiest.name);
  }
  throw new Suspected(failure as Unproved, () => [shortestDifference(stepOf(claim), MOST_CALLS_SEARCHED) ?? []].flat());
}

/** The user's hypothesis, if it needs nothing added. */
function provedAlone(step: Step, journal?: Journal): Mode[] | undefined {
  const prover = new Prover(step.terms, { ...EFFORT, mostTimeouts: 0 });
  journal?.watch(step.terms, prover);
  const modes = [{ controls: new Map(), definitions: new Map(), facts: step.assumption ? [step.assumption] : [] }];
  if (!holdsAtStart(step, modes)) throw new Unproved('the hypothesis does not hold before the first call');
  try {
    return breachFrom(step, modes[0], modes, prover) ? undefined : modes;
  } catch (error) {
    if (error instanceof OutOfBudget) return undefined;
    throw error;
  }
}

/** The registers into which the inputs flow only through tests. */
function steeringRegisters({ registers, inputs }: Step): Term[] {
  const data = new Set(inputs);
  for (let size = -1; size < data.size;) {
    size = data.size;
    const carries = new Map<Term, boolean>();
    const carriesData = (term: Term, args: boolean[]): boolean =>
      term.greatest >= FEW_VALUES && (data.has(term) || term.kind === 'apply' || args.includes(true));
    for (const { symbol, next } of registers) if (foldTerm(next, carries, carriesData)) data.add(symbol);
  }
  return registers.map(({ symbol }) => symbol).filter((symbol) => !data.has(symbol));
}
