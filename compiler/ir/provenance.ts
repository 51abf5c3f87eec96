/**
 * What the points-to analysis claims, in a form that one pass can check.
 *
 * In a run, every value carries its provenance: the objects and functions whose address it was computed from. An
 * access must land in one of those; a program that does otherwise is undefined. The claims bound the provenance.
 */
import type { Instruction } from './instruction.js';

export interface Provenance {
  /** Objects, functions and `OUTSIDE`, each with what is known of the distance from its start. */
  readonly origins: ReadonlyMap<string, Residue>;
  /** Whether the value may have been computed from no address at all. */
  readonly plain: boolean;
}

/** A number of bytes that leaves `offset` when divided by `modulus`. That is a power of two, so it survives wrapping. */
export interface Residue {
  readonly offset: number;
  readonly modulus: number;
}

/** Some of the calls of one function: those whose arguments lie within the claims on its parameters. */
export interface CallContext {
  readonly function: string;
  readonly values: ReadonlyMap<string, Provenance>;
  readonly result: Provenance;
  /** For each call, a context for each defined function that it may enter. */
  readonly callees: ReadonlyMap<Instruction, readonly CallContext[]>;
}

export interface PointsTo {
  readonly top: CallContext;
  /**
   * What each object, and `OUTSIDE`, may hold. Of n cells, a power of two, cell i stands for the four bytes at
   * offset 4i, and again every 4n bytes.
   */
  readonly cells: ReadonlyMap<string, readonly Provenance[]>;
}

export interface ResolutionCertificate {
  readonly pointsTo: PointsTo;
  readonly functionAddresses: ReadonlyMap<string, number>;
}
