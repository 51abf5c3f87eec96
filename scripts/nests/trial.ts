/** One pair before the validator, with execution as the judge of its verdict. */
import { checkFiles } from '../../compiler/driver/check.js';
import { readSubjects } from '../../compiler/driver/subjects.js';
import { viewProgram } from '../../compiler/fsmd/view.js';
import type { Program } from '../../compiler/ir/program.js';
import { withCommonMemory } from '../../compiler/validate/equivalence/common-memory.js';
import { claimForEachCall } from '../../compiler/validate/equivalence/each-call.js';
import { withStrayingMarked } from '../../compiler/validate/equivalence/straying.js';
import { wholesOf } from '../../compiler/validate/equivalence/whole-machines.js';
import { proveNests } from '../../compiler/validate/nests/index.js';
import { withSolver } from '../../compiler/validate/prover/solver.js';
import { both, type Both } from '../../compiler/validate/relation/relation.js';
import { Unproved } from '../../compiler/validate/unproved.js';
import { differInExecution } from './judge.js';
import type { Pair } from './pairs.js';

export interface Result {
  /** No run was seen to differ: neither a random one, nor that of a counterexample. */
  readonly isLegal: boolean;
  /** By the prover of nests alone, with no search for a counterexample that could hide a wrong proof. */
  readonly isProved: boolean;
  readonly reason?: string;
  /** That of the whole of `hwcc check`, where it was asked. */
  readonly verdict?: 'equivalent' | 'not-equivalent' | 'unknown';
}

/** A tenth of that of `hwcc check`, for a campaign spends its time on the few pairs that use it up. */
const BUDGET = 3_000_000;

export async function tryPair(pair: Pair, asksCheck: boolean): Promise<Result> {
  const sources = new Map([
    ['before.c', pair.before],
    ['after.c', pair.after],
  ]);
  const [files, options] = [[...sources.keys()], { top: 'f', sources }];
  const checked = asksCheck ? await checkFiles(files, options) : undefined;
  const reason = await whyUnproved(checked ?? (await readSubjects(files, options)));
  const differ =
    differInExecution(pair) ||
    (checked?.verdict === 'not-equivalent' && differInExecution(pair, checked.counterexample.trial));
  return { isLegal: !differ, isProved: reason === undefined, reason, verdict: checked?.verdict };
}

export function isWrong({ isLegal, isProved, verdict }: Result): boolean {
  return isLegal ? verdict === 'not-equivalent' : isProved || verdict === 'equivalent';
}

async function whyUnproved({ before, after }: Both<Program>): Promise<string | undefined> {
  const programs = withCommonMemory({ before, after });
  const wholes = wholesOf(both((side) => viewProgram(withStrayingMarked(programs[side], side))));
  try {
    await withSolver(() => proveNests(claimForEachCall(wholes, new Map()), BUDGET));
    return undefined;
  } catch (error) {
    if (error instanceof Unproved) return error.message;
    throw error;
  }
}
