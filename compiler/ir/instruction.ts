/**
 * The instructions, which SSA blocks and FSMD states share. An instruction with a one-bit `predicate` has its
 * effect only where that bit is set.
 */
import type { SourceLocation } from '../support/diagnostics.js';
import type { Operand, Value } from './operand.js';
import type { Operator } from './operators.js';
import type { FormatPiece } from './print-format.js';

export type Instruction = Compute | Load | Store | Read | Write | Call | IndirectCall | Print | Probe | Unset;

interface Located {
  readonly location?: SourceLocation;
}

export interface Compute extends Located {
  readonly kind: 'compute';
  readonly result: Value;
  readonly operator: Operator;
  readonly args: readonly Operand[];
}

/** An access through a pointer, to 1, 2, 4 or 8 bytes at a multiple of their number. */
interface PointerAccess extends Located {
  readonly address: Operand;
  /**
   * The objects that it may reach, with `OUTSIDE` last; empty until pointers are resolved. It reaches the first
   * whose window holds the address, or else the last. After memory allocation only accesses of at most 32 bits
   * to `OUTSIDE` alone remain, and each is an event.
   */
  readonly targets: readonly string[];
  readonly volatile: boolean;
  readonly predicate: Operand;
}

/** Gives zero where its predicate is clear or it has no target. */
export interface Load extends PointerAccess {
  readonly kind: 'load';
  readonly result: Value;
}

export interface Store extends PointerAccess {
  readonly kind: 'store';
  readonly value: Operand;
}

/** An access to one whole word of one object. A volatile one is also an event. */
interface WordAccess extends Located {
  readonly object: string;
  readonly index: Operand;
  readonly volatile: boolean;
  readonly predicate: Operand;
}

/** Always gives the word; the predicate says only whether a volatile read counts as having happened. */
export interface Read extends WordAccess {
  readonly kind: 'read';
  readonly result: Value;
}

export interface Write extends WordAccess {
  readonly kind: 'write';
  readonly value: Operand;
  /** One bit for each byte of the word: set where the byte is written. */
  readonly mask: Operand;
}

export interface Call extends Located {
  readonly kind: 'call';
  /** Present exactly when the callee has a result. */
  readonly result?: Value;
  readonly callee: string;
  readonly args: readonly Operand[];
}

export interface IndirectCall extends Located {
  readonly kind: 'indirect-call';
  readonly result?: Value;
  readonly pointer: Operand;
  readonly args: readonly Operand[];
}

/** Text for the simulation's standard output. The conversions of `format` take `args` in order. */
export interface Print extends Located {
  readonly kind: 'print';
  readonly format: readonly FormatPiece[];
  readonly args: readonly Operand[];
  readonly predicate: Operand;
}

/**
 * Marks where the C touches `size` bytes at `address`, so that straying from `targets` can be reported. It has no
 * effect. Only the FSMD view of a pointer access holds one.
 */
export interface Probe extends Located {
  readonly kind: 'probe';
  readonly address: Operand;
  readonly size: number;
  readonly targets: readonly string[];
  readonly writes: boolean;
  readonly predicate: Operand;
}

/** Marks where the C reads a variable that has no value yet, and gets zero. It has no effect, and may be dropped. */
export interface Unset extends Located {
  readonly kind: 'unset';
  readonly variable: string;
  readonly predicate: Operand;
}

export function assign(result: Value, source: Operand, location?: SourceLocation): Compute {
  return { kind: 'compute', result, operator: 'copy', args: [source], location };
}

export function resultOf(instruction: Instruction): Value | undefined {
  return 'result' in instruction ? instruction.result : undefined;
}

export function operandsOf(instruction: Instruction): readonly Operand[] {
  switch (instruction.kind) {
    case 'compute':
    case 'call':
      return instruction.args;
    case 'indirect-call':
      return [instruction.pointer, ...instruction.args];
    case 'load':
    case 'probe':
      return [instruction.address, instruction.predicate];
    case 'store':
      return [instruction.address, instruction.value, instruction.predicate];
    case 'read':
      return [instruction.index, instruction.predicate];
    case 'write':
      return [instruction.index, instruction.value, instruction.mask, instruction.predicate];
    case 'print':
      return [...instruction.args, instruction.predicate];
    case 'unset':
      return [instruction.predicate];
  }
}

/** The instruction with each operand replaced; the instruction itself where none changes. */
export function mapOperands(instruction: Instruction, replace: (operand: Operand) => Operand): Instruction {
  const before = operandsOf(instruction);
  const after = before.map((operand) => replace(operand));
  if (after.every((operand, position) => operand === before[position])) return instruction;
  switch (instruction.kind) {
    case 'compute':
    case 'call':
      return { ...instruction, args: after };
    case 'indirect-call':
      return { ...instruction, pointer: after[0], args: after.slice(1) };
    case 'load':
    case 'probe':
      return { ...instruction, address: after[0], predicate: after[1] };
    case 'store':
      return { ...instruction, address: after[0], value: after[1], predicate: after[2] };
    case 'read':
      return { ...instruction, index: after[0], predicate: after[1] };
    case 'write':
      return { ...instruction, index: after[0], value: after[1], mask: after[2], predicate: after[3] };
    case 'print':
      return { ...instruction, args: after.slice(0, -1), predicate: after[after.length - 1] };
    case 'unset':
      return { ...instruction, predicate: after[0] };
  }
}

/** Whether the world outside can see the instruction happen. Events keep their number and their order. */
export function isEvent(instruction: Instruction): boolean {
  switch (instruction.kind) {
    case 'compute':
    case 'probe':
    case 'unset':
      return false;
    case 'read':
    case 'write':
      return instruction.volatile;
    case 'load':
    case 'store':
    case 'call':
    case 'indirect-call':
    case 'print':
      return true;
  }
}
