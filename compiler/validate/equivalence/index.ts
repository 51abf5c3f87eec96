/** The proof behind `hwcc check`: the engine of the compiler's own steps, with a search in the place of their hints. */
import { isDeepStrictEqual } from 'node:util';
import type { System } from '../../fsmd/fsmd.js';
import type { Hints } from '../../fsmd/hints.js';
import { viewProgram } from '../../fsmd/view.js';
import type { SourceLocation } from '../../support/diagnostics.js';
import { Journal } from '../evidence/journal.js';
import { describeRelation } from '../evidence/relation-text.js';
import { Effects } from '../execution/effects.js';
import { type Claim, proveFunction } from '../function-proof.js';
import type { Effort } from '../prover/prover.js';
import { withSolver } from '../prover/solver.js';
import { both, type Both } from '../relation/relation.js';
import { Unproved } from '../unproved.js';
import { alignmentsOf } from './alignments.js';
import { calledForEver } from './call-sequence.js';
import { withCommonMemory } from './common-memory.js';
import { withStrayingMarked } from './straying.js';
import type { Subject } from './subject.js';
import { wholesOf } from './whole-machines.js';

export type { Subject } from './subject.js';

export type Equivalence =
  | { readonly verdict: 'proved'; readonly relation: string[]; readonly obligations: () => string }
  | { readonly verdict: 'unknown'; readonly reason: string; readonly location?: SourceLocation };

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

export async function proveEquivalent(before: Subject, after: Subject): Promise<Equivalence> {
  try {
    return await withSolver(() => search(claimOf(systemsOf({ before, after }))));
  } catch (error) {
    if (error instanceof Unproved) return { verdict: 'unknown', reason: error.message, location: error.location };
    throw error;
  }
}

function systemsOf(subjects: Both<Subject>): Both<System> {
  const { before, after } = both((side) => subjects[side].program);
  if (!before || !after) return both((side) => subjects[side].system);
  const programs = withCommonMemory({ before, after });
  return both((side) => viewProgram(withStrayingMarked(programs[side], side)));
}

function claimOf(systems: Both<System>): Claim {
  const { machines: wholes, objects } = wholesOf(systems);
  const [old, fresh] = [wholes.before, wholes.after].map(
    ({ parameters, resultWidth }) => `${parameters.map(({ width }) => width).join()} ${resultWidth}`,
  );
  if (old !== fresh) throw new Unproved('the two sides have different signatures');
  const effects = new Effects({
    top: wholes.before.name,
    machines: [wholes.before, wholes.after],
    objects,
    externals: [],
  });
  const hasState = [wholes.before, wholes.after].some((machine) => {
    const { written, locals } = effects.ofMachine(machine);
    return [...written].some((name) => !locals.has(name) && !effects.objects.get(name)?.open);
  });
  return {
    machines: hasState ? both((side) => calledForEver(wholes[side])) : wholes,
    effects,
    hints: {},
    isWholeProgram: true,
  };
}

/** The reason for a failure is that of the likeliest alignment. */
function search(claim: Claim): Equivalence {
  const alignments: Hints[] = [];
  for (const hints of alignmentsOf(claim.machines))
    if (!alignments.some((other) => isDeepStrictEqual(other, hints)) && alignments.push(hints) === MOST_ALIGNMENTS)
      break;
  const bold = alignments.slice(0, MOST_BOLD_ALIGNMENTS).filter(({ cutPoints }) => cutPoints?.size);
  const attempts = [
    ...alignments.slice(0, FIRST_ALIGNMENTS).map((hints) => ({ hints, effort: PLAIN })),
    ...bold.map((hints) => ({ hints, effort: BOLD })),
    ...alignments.slice(FIRST_ALIGNMENTS).map((hints) => ({ hints, effort: PLAIN })),
  ];
  const failures: Unproved[] = [];
  for (const { hints, effort } of attempts) {
    try {
      const relation = proveFunction({ ...claim, hints }, effort).flatMap(describeRelation);
      const obligations = (): string => {
        const journal = new Journal();
        proveFunction({ ...claim, hints }, effort, journal);
        return journal.toSmtLib();
      };
      return { verdict: 'proved', relation, obligations };
    } catch (error) {
      if (!(error instanceof Unproved)) throw error;
      failures.push(error);
    }
  }
  throw failures[0];
}
