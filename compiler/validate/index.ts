/** Translation validation: is the design after a step what it was before? */
import type { Fsmd, System } from '../fsmd/fsmd.js';
import type { Hints } from '../fsmd/hints.js';
import { Effects } from './execution/effects.js';
import { expandCalls } from './execution/expand-calls.js';
import { checkFrame, checkRemovals } from './frame.js';
import { type Claim, proveFunction } from './function-proof.js';
import type { Effort } from './prover/prover.js';
import { withSolver } from './prover/solver.js';
import { Unproved } from './unproved.js';
import type { Verdict } from './verdict.js';

const QUICK: Effort = {
  thorough: false,
  conjectures: false,
  solverBudget: 1_500_000,
  mostQueries: 4000,
  mostFailures: 24,
  mostTimeouts: 4,
};
const THOROUGH: Effort = {
  thorough: true,
  conjectures: false,
  solverBudget: 8_000_000,
  mostQueries: 1000,
  mostFailures: 16,
  mostTimeouts: 2,
};

/** For a step that changed the one function `name`, and perhaps gave it new local objects. */
export function validateFunction(before: System, after: System, name: string, hints: Hints = {}): Promise<Verdict> {
  return verdictOf(() => {
    const claim = claimOf(before, after, name, hints);
    try {
      proveFunction(claim, QUICK);
    } catch (error) {
      if (!(error instanceof Unproved)) throw error;
      proveFunction(claim, THOROUGH);
    }
  });
}

/** For a step that only removed functions and objects. */
export function validateSystem(before: System, after: System): Promise<Verdict> {
  return verdictOf(() => checkRemovals(before, after));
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
  return { machines, effects, hints };
}

export async function verdictOf(prove: () => void): Promise<Verdict> {
  try {
    await withSolver(prove);
    return { verdict: 'proved' };
  } catch (error) {
    if (error instanceof Unproved) return { verdict: 'unknown', reason: error.message };
    throw error;
  }
}
