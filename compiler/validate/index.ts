/** Translation validation: is the design after a step what it was before? */
import type { Fsmd, System } from '../fsmd/fsmd.js';
import type { Hints } from '../fsmd/hints.js';
import { checkBisimulation } from './bisimulation.js';
import type { Claim } from './claim.js';
import { Journal } from './evidence/journal.js';
import { Effects } from './execution/effects.js';
import { expandCalls } from './execution/expand-calls.js';
import { variablesOf } from './execution/variables.js';
import { checkFrame, checkRemovals } from './frame.js';
import { proveFunction } from './function-proof.js';
import type { Effort } from './prover/prover.js';
import { withSolver } from './prover/solver.js';
import { OutOfBudget, Unproved } from './unproved.js';
import type { Verdict } from './verdict.js';

const QUICK: Effort = {
  thorough: false,
  conjectures: false,
  solverBudget: 1_500_000,
  mostCaseWork: 15_000,
  mostQueries: 4000,
  mostFailures: 24,
  mostTimeouts: 3,
};
/** Most steps leave loops as they were. Then the weakest relation will do, and one trip round each loop proves it. */
const HASTY: Effort = { ...QUICK, namesakesOnly: true, mostCaseWork: 3000, mostQueries: 0, mostFailures: 0 };
const THOROUGH: Effort = {
  thorough: true,
  conjectures: false,
  solverBudget: 4_000_000,
  mostCaseWork: 15_000,
  mostQueries: 1000,
  mostFailures: 16,
  mostTimeouts: 1,
};

/**
 * For a step that changed the one function `name`, and perhaps gave it new local objects. Without a proof, a short
 * search looks for a run of the whole design that shows the step to be wrong.
 */
export async function validateFunction(
  before: System,
  after: System,
  name: string,
  hints: Hints = {},
): Promise<Verdict> {
  const verdict = await proveStep(before, after, name, hints);
  if (verdict.verdict === 'proved' || !isRunnable(before, after, name)) return verdict;
  const difference = await (await import('./refutation/step.js')).refuteStep(before, after);
  return difference === undefined ? verdict : { ...verdict, verdict: 'refuted', reason: difference };
}

/** The proof alone. `limits` make it one attempt, with a smaller budget. */
export async function proveStep(
  before: System,
  after: System,
  name: string,
  hints: Hints,
  limits?: Partial<Effort>,
): Promise<Verdict> {
  const check = await checkerFor(hints);
  return verdictOf(() => {
    const claim = claimOf(before, after, name, hints);
    withRisingEffort(effortsFor(hints, limits), (effort) => check(claim, effort));
  });
}

type Checker = (claim: Claim, effort: Effort, journal?: Journal) => unknown;

async function checkerFor({ mergesStates, reordered }: Hints): Promise<Checker> {
  if (mergesStates) return ({ machines }) => checkBisimulation(machines);
  if (!reordered) return proveFunction;
  // The prover of nests is large, and few compilations need it.
  const { proveReordered } = await import('./reordered.js');
  return (claim, _, journal) => proveReordered(claim, reordered, journal);
}

function effortsFor(hints: Hints, limits?: Partial<Effort>): Effort[] {
  if (limits || hints.mergesStates || hints.reordered) return [{ ...QUICK, ...limits }];
  const mayBeHasty = !hints.renamesVariables && !hints.invariants?.size && !hints.fillTrips?.size;
  return mayBeHasty ? [HASTY, QUICK, THOROUGH] : [QUICK, THOROUGH];
}

function withRisingEffort<T>([effort, ...greater]: readonly Effort[], attempt: (effort: Effort) => T): T {
  try {
    return attempt(effort);
  } catch (error) {
    const isHopeless = greater.length === 0 || (error instanceof OutOfBudget && effort === QUICK);
    if (!(error instanceof Unproved) || isHopeless) throw error;
    return withRisingEffort(greater, attempt);
  }
}

/** Every obligation behind a step that was proved, as SMT-LIB. A bisimulation is checked without terms, and has none. */
export async function obligationsOf(
  before: System,
  after: System,
  name: string,
  hints: Hints = {},
): Promise<string | undefined> {
  if (hints.mergesStates) return undefined;
  const check = await checkerFor(hints);
  return withRisingEffort(effortsFor(hints), (effort) => {
    const journal = new Journal();
    check(claimOf(before, after, name, hints), effort, journal);
    return journal.toSmtLib();
  });
}

/** For a step that only removed functions and objects. */
export function validateSystem(before: System, after: System): Promise<Verdict> {
  return verdictOf(() => checkRemovals(before, after));
}

/** The interpreter relies on well-formed machines that keep to the old interface. */
function isRunnable(before: System, after: System, name: string): boolean {
  try {
    variablesOf(claimOf(before, after, name, {}).machines.after);
    return true;
  } catch (error) {
    if (error instanceof Unproved) return false;
    throw error;
  }
}

function claimOf(before: System, after: System, name: string, hints: Hints): Claim {
  const effects = new Effects({ ...before, objects: after.objects });
  const machineIn = (system: System): Fsmd => {
    const machine = system.machines.find((candidate) => candidate.name === name);
    if (!machine) throw new Unproved(`there is no function '${name}'`);
    return machine;
  };
  const machines = {
    before: expandCalls(machineIn(before), hints.inlined ?? [], effects.machines),
    after: machineIn(after),
  };
  checkFrame(before, after, machines, effects);
  return {
    machines,
    effects,
    hints,
    fixedArguments: hints.knowsItsCalls ? effects.fixedArgumentsOf(machines.before) : [],
  };
}

export async function verdictOf(prove: () => void): Promise<Verdict> {
  try {
    await withSolver(prove);
    return { verdict: 'proved' };
  } catch (error) {
    if (!(error instanceof Unproved)) throw error;
    const { message: reason, pipeline } = error;
    return { verdict: 'unknown', reason, pipeline, isOutOfBudget: error instanceof OutOfBudget };
  }
}
