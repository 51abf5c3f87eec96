import type { Operand } from '../ir/operand.js';
import type { Operator } from '../ir/operators.js';

/**
 * What a step may tell the validator about one function. All of it is guesswork that the validator proves or drops,
 * so a wrong hint can cost a proof but never make one.
 *
 * Two hints need no words. A loop header of the new machine is paired with the old state of the same name, and a
 * new variable is expected to equal the old one of the same name, or the low bits of it.
 */
export interface Hints {
  /** The new variables are not the old ones, whatever their names. */
  readonly renamesVariables?: boolean;
  /** The new machine may be right only for the calls that the design makes, where those agree on a constant. */
  readonly knowsItsCalls?: boolean;
  /** The new machine is the old one with bisimilar states merged, which has a checker of its own. */
  readonly mergesStates?: boolean;
  /** Nothing has changed but the order of the affine loops in this region, which the prover of nests compares. */
  readonly reordered?: Region;
  /** For a loop header of the new machine, the old state that it stands for, where their names differ. */
  readonly cutPoints?: ReadonlyMap<string, string>;
  /**
   * For the header of an old loop that is gone, the most times that it can be entered in a row; for one that stays,
   * how many of its trips make one of the new loop's.
   */
  readonly unrolled?: ReadonlyMap<string, number>;
  /** Where to cut the new machine's loops, outer ones first, if not at their headers. */
  readonly heads?: readonly string[];
  /** As `unrolled`, for a loop of the new machine that the old one does not have. */
  readonly unrolledAfter?: ReadonlyMap<string, number>;
  /** Calls of the old machine whose callee's body now stands in their place. */
  readonly inlined?: readonly InlinedCall[];
  /** For a loop header of the new machine, what holds each time that it is reached. */
  readonly invariants?: ReadonlyMap<string, readonly Invariant[]>;
  /**
   * For the header of a pipelined loop, how many trips fill the pipeline. The loop cannot be left during those,
   * and each later trip completes one iteration of the old loop.
   */
  readonly fillTrips?: ReadonlyMap<string, number>;
}

/** The states that are passed from `entry` on, before `exit`. Both machines have these two. */
export interface Region {
  readonly entry: string;
  readonly exit: string;
}

export interface InlinedCall {
  /** The old block that holds the call, and the call's position among the calls of that block. */
  readonly state: string;
  readonly ordinal: number;
  /** What stands before the names of the callee's blocks and values in the copy. */
  readonly prefix: string;
}

export type Invariant = Bounds | Definition;

/** An old variable lies in [`least`, `greatest`]; it is read as signed where `least` is negative. */
export interface Bounds {
  readonly kind: 'bounds';
  readonly variable: string;
  readonly least: bigint;
  readonly greatest: bigint;
  /** It differs from `least` by a multiple of this. */
  readonly stride?: bigint;
}

/** A new variable equals a formula over the old machine's state. */
export interface Definition {
  readonly kind: 'definition';
  readonly variable: string;
  readonly formula: Formula;
}

export type Formula =
  | Operand
  | { readonly kind: 'apply'; readonly operator: Operator; readonly args: readonly Formula[]; readonly width: number }
  | { readonly kind: 'word'; readonly object: string; readonly index: Formula };
