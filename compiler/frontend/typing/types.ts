/** C's types under ILP32. Records and enumerations are told apart by the identity of their definitions. */
import type { SourceLocation } from '../../support/diagnostics.js';
import type { Name } from '../syntax/ast.js';

export type CType = VoidType | IntegerType | FloatType | PointerType | ArrayType | FunctionType | RecordType;

export interface Qualifiers {
  readonly const?: boolean;
  readonly volatile?: boolean;
  readonly restrict?: boolean;
}

interface Common extends Qualifiers {
  /** Set by an attribute of a typedef, in place of the natural one. */
  readonly alignment?: number;
}

interface VoidType extends Common {
  readonly kind: 'void';
}

export interface IntegerType extends Common {
  readonly kind: 'integer';
  readonly name: string;
  readonly size: number;
  readonly signed: boolean;
  readonly rank: number;
  /** gcc computes with a bit-field wider than `int` at the field's own width. */
  readonly precision?: number;
  readonly enumeration?: Enumeration;
}

interface Enumeration {
  readonly tag?: string;
  complete?: boolean;
}

export interface FloatType extends Common {
  readonly kind: 'float';
  readonly name: string;
  readonly size: number;
}

export interface PointerType extends Common {
  readonly kind: 'pointer';
  readonly pointee: CType;
  /** The bound of a parameter that was declared as an array. */
  readonly length?: number;
}

/** Its qualifiers are kept on its element. */
interface ArrayType extends Common {
  readonly kind: 'array';
  readonly element: CType;
  readonly length?: number;
  /** The length, where it is known only at run time. */
  readonly variable?: { readonly kind: 'held'; readonly type: CType; readonly location: SourceLocation };
}

export interface FunctionType extends Common {
  readonly kind: 'function';
  readonly result: CType;
  readonly parameters: readonly Parameter[];
  readonly variadic: boolean;
  readonly prototyped: boolean;
}

export interface Parameter {
  readonly name?: Name;
  readonly type: CType;
}

export interface RecordType extends Common {
  readonly kind: 'record';
  readonly record: RecordDefinition;
}

export interface RecordDefinition {
  readonly keyword: 'struct' | 'union';
  readonly tag?: string;
  /** Absent until the closing brace. */
  layout?: RecordLayout;
}

export interface RecordLayout {
  readonly size: number;
  readonly alignment: number;
  /** Without the unnamed bit-fields. */
  readonly members: readonly Member[];
}

export interface Member {
  /** Absent for an anonymous struct or union. */
  readonly name?: string;
  readonly type: CType;
  readonly bitOffset: number;
  /** Present for a bit-field. */
  readonly bitWidth?: number;
}

function integer(name: string, size: number, signed: boolean, rank: number): IntegerType {
  return { kind: 'integer', name, size, signed, rank };
}

export const VOID: CType = { kind: 'void' };
export const BOOL = integer('_Bool', 1, false, 0);
export const CHAR = integer('char', 1, true, 1);
export const SIGNED_CHAR = integer('signed char', 1, true, 1);
export const UNSIGNED_CHAR = integer('unsigned char', 1, false, 1);
export const SHORT = integer('short', 2, true, 2);
export const UNSIGNED_SHORT = integer('unsigned short', 2, false, 2);
export const INT = integer('int', 4, true, 3);
export const UNSIGNED = integer('unsigned int', 4, false, 3);
export const LONG = integer('long', 4, true, 4);
export const UNSIGNED_LONG = integer('unsigned long', 4, false, 4);
export const LONG_LONG = integer('long long', 8, true, 5);
export const UNSIGNED_LONG_LONG = integer('unsigned long long', 8, false, 5);
export const FLOAT: FloatType = { kind: 'float', name: 'float', size: 4 };
export const DOUBLE: FloatType = { kind: 'float', name: 'double', size: 8 };
export const LONG_DOUBLE: FloatType = { kind: 'float', name: 'long double', size: 12 };

/** The first standard type of that size and sign. */
export function integerOfSize(size: number, signed: boolean): IntegerType {
  const types = signed
    ? [SIGNED_CHAR, SHORT, INT, LONG_LONG]
    : [UNSIGNED_CHAR, UNSIGNED_SHORT, UNSIGNED, UNSIGNED_LONG_LONG];
  return types[Math.log2(size)];
}

export function pointerTo(pointee: CType): PointerType {
  return { kind: 'pointer', pointee };
}

export function isBool(type: CType): boolean {
  return type.kind === 'integer' && type.rank === 0;
}

export function isSigned(type: CType): boolean {
  return type.kind === 'integer' && type.signed;
}

export function isArithmetic(type: CType): type is IntegerType | FloatType {
  return type.kind === 'integer' || type.kind === 'float';
}

export function isScalar(type: CType): boolean {
  return isArithmetic(type) || type.kind === 'pointer';
}

export function isLongDouble(type: CType): boolean {
  return type.kind === 'float' && type.size === LONG_DOUBLE.size;
}

export function isComplete(type: CType): boolean {
  if (type.kind === 'array') return type.length !== undefined || type.variable !== undefined;
  return type.kind === 'record' ? type.record.layout !== undefined : type.kind !== 'void' && type.kind !== 'function';
}

export function hasVariableSize(type: CType): boolean {
  return type.kind === 'array' && (type.variable !== undefined || hasVariableSize(type.element));
}

/** Whether a length that is known only at run time lies behind the type's pointers. */
export function isVariablyModified(type: CType): boolean {
  if (type.kind === 'pointer') return isVariablyModified(type.pointee);
  return type.kind === 'array' && (type.variable !== undefined || isVariablyModified(type.element));
}

export function membersOf(type: RecordType): readonly Member[] {
  return type.record.layout?.members ?? [];
}

/** What is left when every array dimension is taken off. */
export function innermostElement(type: CType): CType {
  return type.kind === 'array' ? innermostElement(type.element) : type;
}

/** As in gcc, `void` and functions measure one byte. What is incomplete measures none. */
export function sizeOf(type: CType): number {
  switch (type.kind) {
    case 'void':
    case 'function':
      return 1;
    case 'integer':
    case 'float':
      return type.size;
    case 'pointer':
      return 4;
    case 'array':
      return (type.length ?? 0) * sizeOf(type.element);
    case 'record':
      return type.record.layout?.size ?? 0;
  }
}

/** The bits of a value of the type. The value of an empty struct is given a byte. */
export function widthOf(type: CType): number {
  return 8 * Math.max(1, sizeOf(type));
}

export function alignmentOf(type: CType): number {
  if (type.alignment !== undefined) return type.alignment;
  if (type.kind === 'array') return alignmentOf(type.element);
  if (type.kind === 'record') return type.record.layout?.alignment ?? 1;
  return isLongDouble(type) ? 4 : sizeOf(type);
}

export function qualified(type: CType, added: Qualifiers): CType {
  if (!added.const && !added.volatile && !added.restrict) return type;
  if (type.kind === 'array') return { ...type, element: qualified(type.element, added) };
  return {
    ...type,
    const: type.const || added.const,
    volatile: type.volatile || added.volatile,
    restrict: type.restrict || added.restrict,
  };
}

export function unqualified(type: CType): CType {
  if (type.kind === 'array') return { ...type, element: unqualified(type.element) };
  return type.const || type.volatile || type.restrict
    ? { ...type, const: false, volatile: false, restrict: false }
    : type;
}
