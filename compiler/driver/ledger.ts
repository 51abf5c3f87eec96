/** Has each step proved, decides whether it stays, and keeps the record. */
import type { Verdict } from '../validate/verdict.js';
import type { CompileOptions } from './options.js';
import type { StepRecord } from './report.js';

export interface Step {
  readonly pass: string;
  readonly function: string;
  /** What happens without a proof: the step is dropped, done again in its plainest form, or kept all the same. */
  readonly ifUnproved: 'roll-back' | 'retry' | 'keep';
}

export class Ledger {
  readonly records: StepRecord[] = [];
  proofMilliseconds = 0;

  constructor(private readonly options: CompileOptions) {}

  get proved(): boolean {
    return this.options.validate !== false && this.records.every((step) => !step.applied || step.verdict === 'proved');
  }

  /** Whether the step is to be applied. */
  async admits(step: Step, prove: () => Verdict | Promise<Verdict>): Promise<boolean> {
    if (this.options.validate === false) return true;
    this.options.onProgress?.({ kind: 'proving', pass: step.pass, function: step.function });
    const start = performance.now();
    const outcome = await prove();
    this.proofMilliseconds += performance.now() - start;

    const record: StepRecord = {
      pass: step.pass,
      function: step.function,
      verdict: outcome.verdict,
      applied: outcome.verdict === 'proved' || step.ifUnproved === 'keep',
      optional: step.ifUnproved === 'roll-back',
      ...(outcome.verdict !== 'proved' && { reason: outcome.reason }),
    };
    this.records.push(record);
    this.options.onProgress?.({ kind: 'step', step: record });
    this.warnOf(record);
    return record.applied;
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
