import type { SourceLocation } from '../support/diagnostics.js';

/** Ends an attempt at a proof. The message names the obligation that failed. */
export class Unproved extends Error {
  /** The header of the pipelined loop that was being proved. */
  pipeline?: string;

  constructor(
    message: string,
    readonly location?: SourceLocation,
  ) {
    super(message);
  }
}

/** A failure that a more thorough attempt would only repeat, more slowly. */
export class OutOfBudget extends Unproved {}
