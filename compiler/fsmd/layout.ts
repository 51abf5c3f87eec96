import type { Hints } from './hints.js';

/** Takes one digit out of an index: `index / stride % factor` picks a bank, and the rest is the index within it. */
export interface Cut {
  readonly stride: number;
  readonly factor: number;
}

/** How the words of an object are stored from now on: spread over banks, in fewer bits, or both. */
export interface Layout {
  readonly object: string;
  /** Each is applied to the index that the one before it leaves. */
  readonly cuts: readonly Cut[];
  /** The new objects, in the order of their digits; that of the first cut is the most significant. */
  readonly banks: readonly string[];
  /** How many low bits of each word are kept. */
  readonly bits: number;
  /** What restores the others, unless nothing reads them. */
  readonly extension: 'zext' | 'sext' | 'unread';
}

/** The certificate of a step that gives objects new layouts. */
export interface Rearrangement {
  readonly layouts: readonly Layout[];
  /** For each function that accesses those objects. */
  readonly functions: ReadonlyMap<string, RearrangedFunction>;
}

export interface RearrangedFunction {
  /** For each old access in turn, the number of instructions that stand in its place. */
  readonly runs: readonly number[];
  /** Of the new function's values. */
  readonly bounds?: Hints['invariants'];
}
