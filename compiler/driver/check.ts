/** Are two programs equivalent? A few runs, which settle most wrong rewrites; then the proof; then the full search. */
import { viewProgram } from '../fsmd/view.js';
import type { Program } from '../ir/program.js';
import type { SourceLocation, Warn } from '../support/diagnostics.js';
import type * as Equivalence from '../validate/equivalence/index.js';
import { type Counterexample, FULL, GLANCE, Refuter } from '../validate/refutation/index.js';
import type { Difference } from '../validate/refutation/judge.js';
import type { SourceOptions } from './options.js';
import { type Language, readSubjects } from './subjects.js';

export type Comparison = { readonly language: Language; readonly before: Program; readonly after: Program } & (
  | { readonly verdict: 'equivalent'; readonly relation: readonly string[]; readonly obligations: () => string }
  | { readonly verdict: 'not-equivalent'; readonly counterexample: Counterexample }
  | { readonly verdict: 'unknown'; readonly reason: string; readonly location?: SourceLocation }
);

export interface CheckOptions extends SourceOptions {
  /** A hypothesis about the private state, in C. */
  readonly assume?: string;
}

export async function checkFiles(files: readonly string[], options: CheckOptions = {}): Promise<Comparison> {
  const subjects = await readSubjects(files, options);
  const warn: Warn = (warning) => options.warn?.(warning);
  const assumption =
    options.assume === undefined
      ? undefined
      : await (await import('./assumption.js')).readAssumption(options.assume, subjects, warn);
  const [before, after] = [subjects.before, subjects.after].map((program) => ({
    program,
    system: viewProgram(program),
  }));
  const refuter = new Refuter({ before: before.system, after: after.system });
  const prover = (): Promise<typeof Equivalence> => import('../validate/equivalence/index.js');
  const refuted = async (difference: Difference): Promise<Comparison> => {
    const found = refuter.explain(difference);
    const shorter =
      found.trial.length > 1
        ? refuter.follow(await (await prover()).fewerCalls(before, after, found.trial.length))
        : undefined;
    return { ...subjects, verdict: 'not-equivalent', counterexample: shorter ? refuter.explain(shorter) : found };
  };
  let difference = await refuter.search(GLANCE);
  if (difference) return refuted(difference);

  let doubt: string | undefined;
  const proof = await (
    await prover()
  ).proveEquivalent(before, after, {
    assumption,
    onAssumptionFailed: (reason) => (doubt = reason),
    refutes: (witnesses) => (difference = refuter.follow(witnesses)) !== undefined,
  });
  if (doubt) warn({ severity: 'warning', message: `the assumption gave no proof, and was left aside: ${doubt}` });
  if (proof.verdict === 'proved') return { ...subjects, ...proof, verdict: 'equivalent' };
  difference ??= await refuter.search(FULL, proof.location);
  return difference ? refuted(difference) : { ...subjects, ...proof };
}
