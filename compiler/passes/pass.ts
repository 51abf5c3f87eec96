/** Transformations of SSA. Each leaves its input whole, and returns that very input where it has nothing to do. */
import type { Hints } from '../fsmd/hints.js';
import type { Rearrangement } from '../fsmd/layout.js';
import type { Program, SsaFunction } from '../ir/program.js';
import type { Goals } from '../support/goals.js';

/** Changes one function. It may add objects to the program, but touches no other function. */
export interface FunctionPass {
  readonly scope: 'function';
  readonly name: string;
  /** It learns from a function's callers, so the phase that it is in takes those first. */
  readonly followsCallers?: boolean;
  readonly run: (fn: SsaFunction, program: Program, goals: Goals) => FunctionResult;
}

export interface FunctionResult {
  readonly fn: SsaFunction;
  readonly newObjects?: Program['objects'];
  readonly hints?: Hints;
}

/** Changes several functions at once, or removes functions or objects. It is kept or rolled back as a whole. */
export interface ProgramPass {
  readonly scope: 'program';
  readonly name: string;
  readonly run: (program: Program, goals: Goals) => Program;
}

/** Gives objects new layouts, or nothing where it has none to give. It has a checker of its own. */
export interface StoragePass {
  readonly scope: 'storage';
  readonly name: string;
  readonly run: (program: Program, goals: Goals) => StorageResult | undefined;
  /** Run afterwards, on the functions that it has changed. */
  readonly tidying?: readonly FunctionPass[];
}

export interface StorageResult {
  readonly program: Program;
  readonly certificate: Rearrangement;
}
