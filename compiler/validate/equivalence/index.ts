/** The proof behind `hwcc check`: the engine of the compiler's own steps, with a search in the place of their hints. */
import { isDeepStrictEqual } from 'node:util';
import type { System } from '../../fsmd/fsmd.js';
import type { Hints } from '../../fsmd/hints.js';
import { viewProgram } from '../../fsmd/view.js';
import type { SourceLocation } from '../../support/diagnostics.js';
import { Journal } from '../evidence/journal.js';
import { describeRelation } from '../evidence/relation-text.js';
import { proveFunction } from '../function-proof.js';
import { proveNests } from '../nests/index.js';
import type { Effort } from '../prover/prover.js';
import { withSolver } from '../prover/solver.js';
import { both, type Both } from '../relation/relation.js';
import { proveStateful } from '../stateful/index.js';
import { shortestDifference } from '../stateful/shortest.js';
import { stepOf } from '../stateful/step.js';
import { Unproved } from '../unproved.js';
import { Suspected, type Witness } from '../witness.js';
import { alignmentsOf } from './alignments.js';
import { calledForEver } from './call-sequence.js';
import { withCommonMemory } from './common-memory.js';
import { claimAboutState, claimForEachCall, twinsIn } from './each-call.js';
import { withStrayingMarked } from './straying.js';
import type { Subject } from './subject.js';
import { effectsOfWholes, flattened, stateOf, type Wholes, wholesOf } from './whole-machines.js';

export type { Subject } from './subject.js';

export type Equivalence =
  | { readonly verdict: 'proved'; readonly relation: string[]; readonly obligations: () => string }
  | { readonly verdict: 'unknown'; readonly reason: string; readonly location?: SourceLocation };

export interface Help {
  /** Its top function is not zero between any two calls. It names private objects as `privateName` does. */
  readonly assumption?: System;
  /** Told why, if the assumption could not be proved. The proof is then tried without it. */
  readonly onAssumptionFailed?: (reason: string) => void;
  /** Tries what a failed attempt suggests. If that shows a difference, no further attempt is made. */
  readonly refutes?: (witnesses: Iterable<Witness>) => boolean;
}

/** Gives the relation that it proved, or throws `Unproved`. */
type Attempt = (journal?: Journal) => string[];

const PLAIN: Effort = {
  thorough: true,
  conjectures: false,
  solverBudget: 2_000_000,
  mostQueries: 400,
  mostFailures: 16,
  mostTimeouts: 2,
};
const BOLD: Effort = { ...PLAIN, conjectures: true, mostQueries: 1500, mostFailures: 400 };
const MOST_ALIGNMENTS = 12;
/** So many are tried plainly before any is tried with conjectures, which cost far more. */
const FIRST_ALIGNMENTS = 2;
const MOST_BOLD_ALIGNMENTS = 3;
const NEST_BUDGET = 30_000_000;

export async function proveEquivalent(before: Subject, after: Subject, help: Help = {}): Promise<Equivalence> {
  try {
    return await withSolver(() => search(wholesOf(systemsOf({ before, after })), help));
  } catch (error) {
    if (error instanceof Unproved) return { verdict: 'unknown', reason: error.message, location: error.location };
    throw error;
  }
}

/** Calls that show a difference and are as few as any, if there are such below some number and they can be found. */
export async function fewerCalls(before: Subject, after: Subject, count: number): Promise<Witness[]> {
  try {
    const found = await withSolver(() =>
      shortestDifference(stepOf(claimAboutState(wholesOf(systemsOf({ before, after })))), count - 1),
    );
    return found ? [found] : [];
  } catch (error) {
    if (error instanceof Unproved) return [];
    throw error;
  }
}

function systemsOf(subjects: Both<Subject>): Both<System> {
  const { before, after } = both((side) => subjects[side].program);
  if (!before || !after) return both((side) => subjects[side].system);
  const programs = withCommonMemory({ before, after });
  return both((side) => viewProgram(withStrayingMarked(programs[side], side)));
}

/** The cheapest attempts come first. The reason for a failure is that of the first. */
function search(wholes: Wholes, help: Help): Equivalence {
  const [old, fresh] = [wholes.machines.before, wholes.machines.after].map(
    ({ parameters, resultWidth }) => `${parameters.map(({ width }) => width).join()} ${resultWidth}`,
  );
  if (old !== fresh) throw new Unproved('the two sides have different signatures');
  const [likeliest, ...others] = inLockstep(wholes);
  const failures: Unproved[] = [];
  for (const attempt of [
    ...assuming(wholes, help),
    likeliest,
    ...asNests(wholes),
    ...byHypothesis(wholes),
    ...others,
  ]) {
    try {
      const obligations = (): string => {
        const journal = new Journal();
        attempt(journal);
        return journal.toSmtLib();
      };
      return { verdict: 'proved', relation: attempt(), obligations };
    } catch (error) {
      if (!(error instanceof Unproved)) throw error;
      failures.push(error);
      if (error instanceof Suspected && help.refutes?.(error.witnesses())) break;
    }
  }
  throw failures[0];
}

function inLockstep(wholes: Wholes): Attempt[] {
  const machines = stateOf(wholes).length > 0 ? both((side) => calledForEver(wholes.machines[side])) : wholes.machines;
  const claim = { machines, effects: effectsOfWholes(wholes), isWholeProgram: true };
  const alignments: Hints[] = [];
  for (const hints of alignmentsOf(machines))
    if (!alignments.some((other) => isDeepStrictEqual(other, hints)) && alignments.push(hints) === MOST_ALIGNMENTS)
      break;
  const bold = alignments.slice(0, MOST_BOLD_ALIGNMENTS).filter(({ cutPoints }) => cutPoints?.size);
  const attempt =
    (effort: Effort) =>
    (hints: Hints): Attempt =>
    (journal) =>
      proveFunction({ ...claim, hints }, effort, journal).flatMap(describeRelation);
  return [
    ...alignments.slice(0, FIRST_ALIGNMENTS).map(attempt(PLAIN)),
    ...bold.map(attempt(BOLD)),
    ...alignments.slice(FIRST_ALIGNMENTS).map(attempt(PLAIN)),
  ];
}

function asNests(wholes: Wholes): Attempt[] {
  const twins = twinsIn(wholes);
  return [new Map<string, string>(), ...(twins.size > 0 ? [twins] : [])].map(
    (alike) => (journal) => proveNests(claimForEachCall(wholes, alike), NEST_BUDGET, journal),
  );
}

function byHypothesis(wholes: Wholes): Attempt[] {
  return stateOf(wholes).length > 0 ? [(journal) => proveStateful(claimAboutState(wholes), journal)] : [];
}

function assuming(wholes: Wholes, { assumption, onAssumptionFailed }: Help): Attempt[] {
  const attempt: Attempt = (journal) => {
    try {
      return proveStateful({ ...claimAboutState(wholes), assumption: assumption && flattened(assumption) }, journal);
    } catch (error) {
      if (error instanceof Unproved) onAssumptionFailed?.(error.message);
      throw error;
    }
  };
  return assumption ? [attempt] : [];
}
