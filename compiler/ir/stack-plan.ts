/** How the recursion of a program was removed: the choices that were made, so that the result can be checked. */
import type { Call } from './instruction.js';
import type { Operand, Value } from './operand.js';
import type { Block, Program, SsaFunction } from './program.js';
import type { PointsTo } from './provenance.js';

export interface RecursionCertificate {
  /** Of the old program. It says where the calls through pointers go. */
  readonly pointsTo: PointsTo;
  /** The old program with a choice among direct calls for each call through a pointer. The plans refer to it. */
  readonly direct: Program;
  /** How many calls within one cycle may be under way at once; a tail call takes its caller's place. */
  readonly depth: number;
  readonly plans: readonly StackPlan[];
}

/** For one function by which a cycle of calls is entered. It comes to hold the code of the whole cycle. */
export interface StackPlan {
  readonly entry: SsaFunction;
  readonly members: readonly SsaFunction[];
  /** For each member, the parameters that have one value at every depth: a parameter of the entry, or a constant. */
  readonly fixed: ReadonlyMap<SsaFunction, ReadonlyMap<string, Operand>>;
  /** The other values that are live into each block. They become parameters of it. */
  readonly carried: ReadonlyMap<Block, readonly Value[]>;
  /** The calls from member to member, other than tail calls. */
  readonly sites: readonly CallSite[];
  /** The array that says, for each depth, at which site to go on; needed only where there is a choice. */
  readonly returnPoints?: Slot;
}

export interface CallSite {
  readonly member: SsaFunction;
  readonly block: Block;
  readonly call: Call;
  /** The values that are live after the call. One that is wider than a slot is cut up, low bits first. */
  readonly saved: readonly { readonly value: Value; readonly slots: readonly Slot[] }[];
}

/** An array with an element of `width` bits for each depth. */
export interface Slot {
  readonly object: string;
  readonly width: number;
}
