import { unsigned } from '../support/bits.js';

export type Operand = Value | Constant | SymbolAddress;

/** A value is known by its name, which is unique in its function and starts with the C variable's, if it has one. */
export interface Value {
  readonly kind: 'value';
  readonly name: string;
  readonly width: number;
}

export interface Constant {
  readonly kind: 'constant';
  /** In [0, 2^width). */
  readonly value: bigint;
  readonly width: number;
}

/**
 * The address of an object or a function. Resolving pointers turns those inside the design into constants;
 * the ones left are externals, whose addresses are module parameters.
 */
interface SymbolAddress {
  readonly kind: 'symbol';
  readonly name: string;
  readonly width: number;
}

export const POINTER_WIDTH = 32;

export function value(name: string, width: number): Value {
  return { kind: 'value', name, width };
}

export function constant(bits: bigint | number, width: number): Constant {
  return { kind: 'constant', value: unsigned(BigInt(bits), width), width };
}

export function addressOf(name: string): SymbolAddress {
  return { kind: 'symbol', name, width: POINTER_WIDTH };
}

export const TRUE = constant(1, 1);
export const FALSE = constant(0, 1);

export function isConstant(operand: Operand, bits: bigint): boolean {
  return operand.kind === 'constant' && operand.value === unsigned(bits, operand.width);
}

/** A string that two operands share exactly when they are the same operand. */
export function operandKey(operand: Operand): string {
  if (operand.kind === 'constant') return `${operand.value}:${operand.width}`;
  return (operand.kind === 'value' ? '%' : '@') + operand.name;
}

export function sameOperand(a: Operand, b: Operand): boolean {
  return a === b || operandKey(a) === operandKey(b);
}
