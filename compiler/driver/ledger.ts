/** Has each step proved, decides whether it stays, and keeps the record. */
import type { System } from '../fsmd/fsmd.js';
import type { Hints } from '../fsmd/hints.js';
import type { Program } from '../ir/program.js';
import { FORMAT_NAME } from '../ir/text/tokens.js';
import { formatLocation, InputError } from '../support/diagnostics.js';
import type { Claim } from '../support/directives.js';
import { obligationsOf, validateFunction } from '../validate/index.js';
import type { Failure, Verdict } from '../validate/verdict.js';
import type { CompileOptions } from './options.js';
import type { StepRecord } from './report.js';
import { type Dump, type History, withoutCaches } from './stages.js';

export interface Step {
  readonly pass: string;
  readonly function: string;
  /** What happens without a proof: the step is dropped, done again in its plainest form, or kept all the same. */
  readonly ifUnproved: 'roll-back' | 'retry' | 'keep';
  readonly onFailure?: (failure: Failure) => void;
  /** The user's `dependence` pragmas that it rests on. */
  readonly claims?: readonly Claim[];
  /** The design before and after, as text, for a reproducer. */
  readonly sides?: () => readonly string[];
  /** Both sides of a step that rewrites the SSA form. */
  readonly programs?: readonly [before: Program, after: Program];
}

/** A step as the report shows it. Unlike a record, one is kept where validation is off too, with no verdict. */
export interface Change extends Pick<Step, 'programs'> {
  readonly record: Omit<StepRecord, 'verdict'> & Partial<StepRecord>;
  /** Both sides, where a run of them was seen to differ. */
  readonly refuted?: readonly [before: System, after: System];
}

export class Ledger {
  readonly records: StepRecord[] = [];
  readonly changes: Change[] = [];
  proofMilliseconds = 0;

  constructor(
    private readonly options: CompileOptions,
    private readonly history: History,
  ) {}

  get proved(): boolean {
    return this.options.validate !== false && this.records.every((step) => !step.applied || step.verdict === 'proved');
  }

  /** As `admits`, for a step that changed the one function that it names. */
  admitsChange(step: Step, systems: () => readonly [before: System, after: System], hints?: Hints): Promise<boolean> {
    const prove = async (): Promise<Verdict> => {
      const [before, after] = systems();
      const outcome = await validateFunction(before, after, step.function, hints);
      const isDumped = outcome.verdict === 'proved' && this.options.dumpProofs;
      const obligations = isDumped ? await obligationsOf(before, after, step.function, hints) : undefined;
      if (obligations) this.history.dumpProof(before.top, step.pass, step.function, obligations);
      return outcome;
    };
    return this.admits(step, prove, systems);
  }

  /** Whether the step is to be applied. */
  async admits(
    step: Step,
    prove: () => Verdict | Promise<Verdict>,
    systems?: () => Change['refuted'],
  ): Promise<boolean> {
    const programs = step.programs && ([withoutCaches(step.programs[0]), withoutCaches(step.programs[1])] as const);
    const facts = { pass: step.pass, function: step.function };
    const optional = step.ifUnproved === 'roll-back';
    if (this.options.validate === false) {
      this.changes.push({ record: { ...facts, applied: true, optional }, programs });
      return true;
    }
    this.options.onProgress?.({ kind: 'proving', ...facts });
    const start = performance.now();
    const found = await prove();
    if (found.verdict !== 'proved') step.onFailure?.(found);
    const outcome = restingOn(step.claims ?? [], found);
    this.proofMilliseconds += performance.now() - start;

    const record: StepRecord = {
      ...facts,
      verdict: outcome.verdict,
      applied: outcome.verdict === 'proved' || step.ifUnproved === 'keep',
      optional,
      ...(outcome.verdict !== 'proved' && { reason: outcome.reason }),
    };
    this.records.push(record);
    this.changes.push({ record, programs, refuted: found.verdict === 'refuted' ? systems?.() : undefined });
    this.options.onProgress?.({ kind: 'step', step: record });
    if (outcome.verdict === 'refuted' && step.sides)
      this.options.onProgress?.({ kind: 'refuted', dumps: this.dumpsOf(step, step.sides()) });
    this.warnOf(record);
    return record.applied;
  }

  /** Does work that the design can do without. If it fails in hwcc's own code, says so and gives nothing. */
  unlessItCrashes<T>(pass: string, name: string, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Error) || error instanceof InputError) throw error;
      const reason = error.message;
      const record: StepRecord = { pass, function: name, verdict: 'unknown', applied: false, optional: true, reason };
      this.records.push(record);
      this.changes.push({ record });
      this.options.warn?.({
        severity: 'warning',
        message: `a fault in hwcc: ${pass} failed on '${name}' (${reason})`,
        advice: 'the design was built another way; please report this with your C',
      });
      return undefined;
    }
  }

  private dumpsOf({ pass }: Step, texts: readonly string[]): Dump[] {
    return texts.map((text, side) => ({
      fileName: `${this.records.length}-${pass}.${['before', 'after'][side]}.${text.startsWith(FORMAT_NAME) ? 'ir' : 'txt'}`,
      text,
    }));
  }

  private warnOf({ pass, function: name, verdict, applied, reason }: StepRecord): void {
    if (verdict === 'refuted') {
      this.options.warn?.({
        severity: 'warning',
        message: `a fault in hwcc: ${pass} changed what '${name}' does (${reason})`,
        advice: `${applied ? 'the design is wrong' : 'the step was rolled back'}; please report this with your C`,
      });
    } else if (verdict === 'unknown' && applied) {
      this.options.warn?.({
        severity: 'warning',
        message: `the design is not proved: ${pass} of '${name}': ${reason}`,
      });
    }
  }
}

/** An input that breaks a claim may be one that the user never gives, so it shows no fault in hwcc. */
function restingOn(claims: readonly Claim[], outcome: Verdict): Verdict {
  if (claims.length === 0 || outcome.verdict === 'proved') return outcome;
  const named = new Set(
    claims.map(({ subject, location }) => `#pragma HLS dependence on '${subject.name}' at ${formatLocation(location)}`),
  );
  const finding = outcome.verdict === 'refuted' ? `; with it the design can go wrong (${outcome.reason})` : '';
  return { verdict: 'unknown', reason: `it rests on the unproved claim of ${[...named].join(' and ')}${finding}` };
}
