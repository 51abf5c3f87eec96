/** Are two programs equivalent? A few runs, which settle most wrong rewrites; then the proof; then the full search. */
import { viewProgram } from '../fsmd/view.js';
import type { Program } from '../ir/program.js';
import type { SourceLocation } from '../support/diagnostics.js';
import { type Counterexample, FULL, GLANCE, Refuter } from '../validate/refutation/index.js';
import type { SourceOptions } from './options.js';
import { type Language, readSubjects } from './subjects.js';

export type Comparison = { readonly language: Language; readonly before: Program; readonly after: Program } & (
  | { readonly verdict: 'equivalent'; readonly relation: readonly string[]; readonly obligations: () => string }
  | { readonly verdict: 'not-equivalent'; readonly counterexample: Counterexample }
  | { readonly verdict: 'unknown'; readonly reason: string; readonly location?: SourceLocation }
);

export async function checkFiles(files: readonly string[], options: SourceOptions = {}): Promise<Comparison> {
  const subjects = await readSubjects(files, options);
  const [before, after] = [subjects.before, subjects.after].map((program) => ({
    program,
    system: viewProgram(program),
  }));
  const refuter = new Refuter({ before: before.system, after: after.system });
  const early = await refuter.search(GLANCE);
  if (early) return { ...subjects, verdict: 'not-equivalent', counterexample: refuter.explain(early) };

  const { proveEquivalent } = await import('../validate/equivalence/index.js');
  const proof = await proveEquivalent(before, after);
  if (proof.verdict === 'proved') return { ...subjects, ...proof, verdict: 'equivalent' };

  const late = await refuter.search(FULL, proof.location);
  return late
    ? { ...subjects, verdict: 'not-equivalent', counterexample: refuter.explain(late) }
    : { ...subjects, ...proof };
}
