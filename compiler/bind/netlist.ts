/**
 * The hardware of one function, as a structure: a controller, cells of logic, and multiplexers that feed registers and
 * ports. A net is an operand: a constant, or the value that a cell, a register, a port or a parameter drives.
 * view.ts says what the structure means, and the back end prints it.
 *
 * A state lasts one cycle, or until its call, blocking unit or outside access is done. Registers, memories, pipelined
 * units and prints act at the clock edge that ends it.
 */
import type { Fsmd } from '../fsmd/fsmd.js';
import type { Compute, Print, Read } from '../ir/instruction.js';
import type { Constant, Operand, Value } from '../ir/operand.js';
import type { Trap } from '../ir/program.js';
import type { UnitKind } from '../schedule/unit-kind.js';
import type { SourceLocation } from '../support/diagnostics.js';

export interface Module extends Omit<Fsmd, 'states'> {
  /** Whether the parameters stay as they are for the whole call. If not, they are valid in the entry state alone. */
  readonly stableParameters: boolean;
  /** The first is the entry: the cycle in which the function is started. */
  readonly states: readonly ControlState[];
  /** Each comes after the cells that drive it. */
  readonly cells: readonly Cell[];
  readonly registers: readonly Register[];
  readonly wordPorts: readonly WordPort[];
  readonly memoryPorts: readonly MemoryPort[];
  readonly units: readonly UnitInstance[];
  readonly calls: readonly CallPort[];
  readonly outside?: OutsidePort;
  /** The states that count as reading a volatile register, and the cell through which each does. */
  readonly volatileReads: readonly { readonly state: string; readonly cell: Value }[];
  readonly prints: readonly { readonly state: string; readonly print: Print }[];
  readonly result: Multiplexer;
}

export interface ControlState {
  readonly name: string;
  readonly location?: SourceLocation;
  readonly next:
    | { readonly kind: 'choice'; readonly transitions: readonly { readonly guard: Operand; readonly target: string }[] }
    | { readonly kind: 'return' }
    | Trap;
}

/** Logic; the output of the register that holds one word of an object; or the input of logic that states share. */
export type Cell =
  Compute | WordRead | { readonly kind: 'multiplexer'; readonly result: Value; readonly input: Multiplexer };

export type WordRead = Read & { readonly index: Constant };

/** A state, or one of its transitions. */
export interface Moment {
  readonly state: string;
  readonly transition?: number;
}

/** Gives the value of the arm whose moment it is, and anything at other times. No two arms share a moment. */
export type Multiplexer = readonly Arm[];

export interface Arm {
  readonly value: Operand;
  readonly moments: readonly Moment[];
}

/** A multiplexer of one bit that gives zero at other times. */
export type Strobe = Multiplexer;

export interface Register {
  readonly output: Value;
  /** The variables of the schedule that live in it. */
  readonly holds: readonly string[];
  /** Takes priority over `enable`, as a flip-flop's synchronous reset does. */
  readonly preset?: { readonly when: Strobe; readonly value: Constant };
  readonly enable: Strobe;
  readonly input: Multiplexer;
}

export interface Writer {
  readonly strobe: Strobe;
  readonly data: Multiplexer;
  readonly mask: Multiplexer;
  readonly volatileIn: readonly string[];
}

/** Writes the register that holds one word of an object. */
export interface WordPort {
  readonly object: string;
  readonly index: Constant;
  readonly writer: Writer;
}

export interface MemoryPort {
  readonly object: string;
  /** A letter. Where two ports write one word at once, the later letter wins. */
  readonly side: string;
  /** Shows the word in the state after one that reads. */
  readonly output: Value;
  readonly address: Multiplexer;
  readonly readsIn: readonly string[];
  /** Where a read gets the word that port `a` writes in the same state, not the old one. */
  readonly forwardsIn: readonly string[];
  /** Whether a read is a volatile one. It drives nothing. */
  readonly observed: Strobe;
  readonly writer: Writer;
}

export interface UnitInstance {
  readonly name: string;
  readonly kind: UnitKind;
  /** Its arms are constants: positions among the kind's operators. The unit takes operands in their states. */
  readonly operation: Multiplexer;
  readonly operands: readonly Multiplexer[];
  /** The last is the unit's output. A pipelined unit is enabled wherever any stage is filled. */
  readonly stages: readonly { readonly output: Value; readonly filledIn: readonly string[] }[];
}

export interface CallPort {
  readonly callee: string;
  readonly states: readonly string[];
  readonly args: readonly Multiplexer[];
  readonly result?: Value;
}

export interface OutsidePort {
  readonly load: Strobe;
  readonly store: Strobe;
  readonly address: Multiplexer;
  /** Of 32 bits. */
  readonly data: Multiplexer;
  /** Its arms are constants: numbers of bits. */
  readonly size: Multiplexer;
  readonly volatileIn: readonly string[];
  /** The low bits of the answer, once for each size that is loaded. */
  readonly answers: readonly Value[];
}

export function statesOf(multiplexer: Multiplexer): string[] {
  return [...new Set(multiplexer.flatMap(({ moments }) => moments.map(({ state }) => state)))];
}
