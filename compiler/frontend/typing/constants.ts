/**
 * Evaluates constant expressions: arithmetic ones, and addresses of static things. Like gcc it goes beyond the standard,
 * and also reads `const` variables whose initialisers are constant.
 */
import { Emitter } from '../../ir/emitter.js';
import { constant, type Operand } from '../../ir/operand.js';
import { signed, unsigned } from '../../support/bits.js';
import { memoize } from '../../support/collections.js';
import { InputError } from '../../support/diagnostics.js';
import { NameSupply } from '../../support/names.js';
import { emitBinary, emitConversion, emitTruth, emitUnary, isComparison } from './arithmetic.js';
import type { Entity, Expression, ExpressionOf, InitializedPart, Initializer, Place, Variable } from './tree.js';
import {
  type CType,
  innermostElement,
  INT,
  isBool,
  isLongDouble,
  isScalar,
  isSigned,
  sizeOf,
  widthOf,
} from './types.js';

/** `bits`, plus the address of `base` if there is one. */
interface ConstantValue {
  readonly bits: bigint;
  readonly base?: Entity;
}

/** It sees only constants, so it folds everything and emits nothing. */
const folder = new Emitter(new NameSupply());

const known = new WeakMap<Expression, ConstantValue | undefined>();

export function evaluate(expression: Expression): ConstantValue | undefined {
  if (isLongDouble(expression.type)) return undefined;
  if (expression.kind === 'constant') return expression;
  if (!known.has(expression)) known.set(expression, compute(expression));
  return known.get(expression);
}

/** Signed as its type is. */
export function evaluateInteger(expression: Expression): bigint | undefined {
  const value = expression.type.kind === 'integer' ? evaluate(expression) : undefined;
  if (!value || value.base) return undefined;
  return isSigned(expression.type) ? signed(value.bits, widthOf(expression.type)) : value.bits;
}

export function requireInteger(expression: Expression, what: string): bigint {
  const value = evaluateInteger(expression);
  if (value === undefined) throw new InputError(`${what} is not an integer constant`, expression.location);
  return value;
}

export function evaluateTruth(expression: Expression): boolean | undefined {
  const value = evaluate(expression);
  if (!value) return undefined;
  const operand = constant(value.bits, widthOf(expression.type));
  return value.base !== undefined || bitsOf(emitTruth(folder, expression.type, operand))?.bits === 1n;
}

function bitsOf(operand: Operand): ConstantValue | undefined {
  return operand.kind === 'constant' ? { bits: operand.value } : undefined;
}

function truthValue(truth: boolean | undefined): ConstantValue | undefined {
  return truth === undefined ? undefined : { bits: BigInt(truth) };
}

function compute(expression: Expression): ConstantValue | undefined {
  switch (expression.kind) {
    case 'address': {
      const address = locate(expression.place);
      return address?.base?.storage === 'automatic' ? undefined : address;
    }
    case 'read':
      return read(expression.place);
    case 'convert':
      return convert(expression.operand, expression.type);
    case 'unary': {
      const { operator, operand } = expression;
      const value = evaluate(operand);
      if (!value || value.base) return value && operator === '!' ? { bits: 0n } : undefined;
      return bitsOf(emitUnary(folder, operator, operand.type, constant(value.bits, widthOf(operand.type))));
    }
    case 'binary':
      return binary(expression);
    case 'offset': {
      const [pointer, index] = [evaluate(expression.pointer), evaluateInteger(expression.index)];
      return pointer && index !== undefined ? displaced(pointer, index * BigInt(expression.scale)) : undefined;
    }
    case 'logical': {
      const left = evaluateTruth(expression.left);
      return truthValue(left === (expression.operator === '&&') ? evaluateTruth(expression.right) : left);
    }
    case 'conditional': {
      const truth = evaluateTruth(expression.condition);
      return truth === undefined ? undefined : evaluate(truth ? expression.ifTrue : expression.ifFalse);
    }
    default:
      return undefined;
  }
}

function displaced({ base, bits }: ConstantValue, bytes: bigint): ConstantValue {
  return { base, bits: unsigned(bits + bytes, 32) };
}

function locate(place: Place): ConstantValue | undefined {
  switch (place.kind) {
    case 'entity':
      return { base: place.entity, bits: 0n };
    case 'dereference':
      return evaluate(place.pointer);
    case 'member': {
      const record = place.member.bitWidth === undefined ? locate(place.record) : undefined;
      return record && displaced(record, BigInt(place.member.bitOffset / 8));
    }
    case 'literal':
      return undefined;
  }
}

export function isReadOnly({ type, literal }: Variable): boolean {
  const element = innermostElement(type);
  return literal === 'string' || (element.const === true && !element.volatile);
}

function read(place: Place): ConstantValue | undefined {
  if (!isScalar(place.type) || place.type.volatile) return undefined;
  if (place.kind === 'literal') return initialValue(place.variable, 0, place.type);
  const address = locate(place);
  const variable = address?.base;
  if (!address || variable?.kind !== 'variable' || !isReadOnly(variable) || variable.weak) return undefined;
  return initialValue(variable, 8 * Number(address.bits), place.type);
}

/** The scalars of an initialiser by their offsets in bits. None is sure where a whole struct is copied in. */
const scalarsOf = memoize(
  (initializer: Initializer): ReadonlyMap<number, InitializedPart> =>
    new Map(initializer.every(({ type }) => isScalar(type)) ? initializer.map((part) => [part.bitOffset, part]) : []),
);

function initialValue({ initializer }: Variable, bitOffset: number, type: CType): ConstantValue | undefined {
  const part = initializer && scalarsOf(initializer).get(bitOffset);
  if (!part || part.bitWidth !== undefined) return undefined;
  if (part.type.kind !== type.kind || sizeOf(part.type) !== sizeOf(type)) return undefined;
  // Marked unknown meanwhile, for the sake of `const int a = a;`.
  if (part.value.kind !== 'constant' && !known.has(part.value)) {
    known.set(part.value, undefined);
    known.set(part.value, isLongDouble(type) ? undefined : compute(part.value));
  }
  return evaluate(part.value);
}

function convert(operand: Expression, type: CType): ConstantValue | undefined {
  const value = isScalar(type) && isScalar(operand.type) ? evaluate(operand) : undefined;
  if (!value) return undefined;
  if (!value.base)
    return bitsOf(emitConversion(folder, constant(value.bits, widthOf(operand.type)), operand.type, type));
  if (isBool(type)) return { bits: 1n };
  return type.kind !== 'float' && sizeOf(type) === 4 ? value : undefined;
}

function binary({ operator, left, right }: ExpressionOf<'binary'>): ConstantValue | undefined {
  const a = evaluate(left);
  const b = a && evaluate(right);
  if (!a || !b) return undefined;
  if (a.base || b.base) {
    if (operator === '+' && !(a.base && b.base)) return a.base ? displaced(a, b.bits) : displaced(b, a.bits);
    if (operator === '-' && !b.base) return displaced(a, -b.bits);
    const againstNull = (!a.base && a.bits === 0n) || (!b.base && b.bits === 0n);
    if (againstNull && (operator === '==' || operator === '!=')) return truthValue(operator === '!=');
    // Two addresses in one object are ordered as their offsets are.
    if (a.base === b.base && left.type.kind === 'pointer' && isComparison(operator))
      return bitsOf(emitBinary(folder, operator, INT, constant(a.bits, 32), constant(b.bits, 32)));
    if (a.base !== b.base || !['-', '==', '!='].includes(operator)) return undefined;
  }
  const operands = [constant(a.bits, widthOf(left.type)), constant(b.bits, widthOf(right.type))] as const;
  return bitsOf(emitBinary(folder, operator, left.type, ...operands));
}

/** The text at a constant address in a string literal or a `const` array, one byte in each character. */
export function evaluateText(expression: Expression): string | undefined {
  const address = evaluate(expression);
  const variable = address?.base;
  if (!address || variable?.kind !== 'variable' || !isReadOnly(variable) || !variable.initializer) return undefined;
  if (sizeOf(innermostElement(variable.type)) !== 1 || innermostElement(variable.type).kind !== 'integer')
    return undefined;
  const scalars = scalarsOf(variable.initializer);
  for (let text = ''; ;) {
    const part = scalars.get(8 * (Number(address.bits) + text.length));
    const byte = part ? evaluate(part.value)?.bits : 0n;
    if (!byte) return byte === 0n ? text : undefined;
    text += String.fromCharCode(Number(byte));
  }
}
