/** "Refuted" means that a run of the two sides was seen to differ; anything else short of a proof is "unknown". */
export type Verdict = { readonly verdict: 'proved' } | Failure;

export interface Failure {
  readonly verdict: 'refuted' | 'unknown';
  readonly reason: string;
  /** The header of the pipelined loop in which the proof ended. */
  readonly pipeline?: string;
  readonly isOutOfBudget?: boolean;
}

/** The verdict of a certificate checker, which names the fault that it found, if any. */
export function verdictOfCheck(fault: string | undefined): Verdict {
  return fault === undefined ? { verdict: 'proved' } : { verdict: 'unknown', reason: fault };
}
