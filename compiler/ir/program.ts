/**
 * The SSA form. Values are bit-vectors of any width, with no sign: operators say how they read their operands.
 * Blocks take parameters where other compilers have phi nodes. Everything is immutable, so a pass that has
 * nothing to do returns the very object that it was given.
 */
import type { SourceLocation } from '../support/diagnostics.js';
import type { DataType, Signature } from './data-type.js';
import type { Instruction } from './instruction.js';
import type { MemoryObject } from './memory-object.js';
import type { Operand, Value } from './operand.js';

export interface Program {
  readonly top: string;
  readonly functions: readonly SsaFunction[];
  readonly objects: readonly MemoryObject[];
  readonly externals: readonly External[];
  /** Where this is known, no number in the program is the address of a function. Dumps do not keep it. */
  readonly hasNoFunctionPointers?: boolean;
}

export interface SsaFunction {
  readonly name: string;
  /** The C types of the parameters and the result. A struct travels as one wide value, its first byte lowest. */
  readonly signature: Signature;
  readonly parameters: readonly Value[];
  /** 0 for `void`. */
  readonly resultWidth: number;
  /** The automatic objects of this function. Their contents are arbitrary on entry and after return. */
  readonly locals: readonly string[];
  /** The first block is the entry: it has no parameters and no edge leads to it. All blocks are reachable. */
  readonly blocks: readonly Block[];
  readonly attributes: readonly FunctionAttribute[];
  readonly location?: SourceLocation;
}

export type FunctionAttribute = 'always_inline' | 'noinline' | 'hwcall';

/** Something that the C declares and uses but does not define. */
export type External = ExternalObject | ExternalFunction;

export interface ExternalObject {
  readonly kind: 'object';
  readonly name: string;
  readonly type: DataType;
  /** Where it lies in outside memory unless a module parameter says otherwise. */
  readonly defaultAddress: number;
  readonly location?: SourceLocation;
}

export interface ExternalFunction {
  readonly kind: 'function';
  readonly name: string;
  readonly signature: Signature;
  readonly attributes: readonly FunctionAttribute[];
  readonly location?: SourceLocation;
}

export interface Block {
  readonly name: string;
  readonly parameters: readonly Value[];
  readonly instructions: readonly Instruction[];
  readonly terminator: Terminator;
}

export interface Edge {
  readonly target: string;
  readonly args: readonly Operand[];
}

export type Terminator = Branch | Exit;
export type Exit = Return | Trap;

/** Takes the first case whose one-bit condition holds. A jump has no cases; a `switch` has many. */
export interface Branch {
  readonly kind: 'branch';
  readonly cases: readonly { readonly condition: Operand; readonly edge: Edge }[];
  readonly otherwise: Edge;
  readonly location?: SourceLocation;
}

interface Return {
  readonly kind: 'return';
  readonly value?: Operand;
  readonly location?: SourceLocation;
}

/** Ends the call of the top function, however deep the calls are. `code` has 32 bits. */
export interface Trap {
  readonly kind: 'trap';
  readonly reason: TrapReason;
  readonly code: Operand;
  readonly location?: SourceLocation;
}

export const TRAP_REASONS = ['exit', 'abort', 'assert', 'stack-overflow', 'bus-error'] as const;
export type TrapReason = (typeof TRAP_REASONS)[number];
