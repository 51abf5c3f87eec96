import type { System } from '../../fsmd/fsmd.js';
import type { Program } from '../../ir/program.js';

/** One side of a comparison. Its open objects are inputs and outputs of every call. */
export interface Subject {
  readonly system: System;
  /** What the system is the view of, where it comes from C or from an IR dump. */
  readonly program?: Program;
}
