/** The conversions that C makes unasked (C11 6.3), and those that a cast or an assignment may ask for. */
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import { compatibleUnqualified } from './compatibility.js';
import { evaluateInteger } from './constants.js';
import { describe } from './describe.js';
import { constantOf, narrowedLiteral } from './literals.js';
import { alignmentOfPlace, bitWidthOf, isPlace, scalarSizes } from './places.js';
import type { Expression, Held, Place, Statement } from './tree.js';
import * as types from './types.js';
import { type CType, type FloatType, INT, type IntegerType, isArithmetic, pointerTo, unqualified } from './types.js';

/**
 * Reads an object, and turns an array or a function into a pointer. A pointer into a packed record may be misaligned,
 * and from here on nothing in its type says so; `misalignedSizes` learns of it.
 */
export function valueOf(operand: Expression | Place, misalignedSizes?: Set<number>): Expression {
  if (!isPlace(operand)) return operand;
  const { type, location } = operand;
  if (type.kind === 'array') return addressOf(operand, misalignedSizes, type.element);
  if (type.kind === 'function') return addressOf(operand);
  if (type.kind === 'record' && !types.isComplete(type))
    throw new InputError(`${describe(type)} is incomplete, so it has no value`, location);
  return { kind: 'read', place: operand, type: valueType(operand), location };
}

export function addressOf(place: Place, misalignedSizes?: Set<number>, pointee = place.type): Expression {
  const entity = place.kind === 'entity' ? place.entity : place.kind === 'literal' ? place.variable : undefined;
  if (entity) entity.addressTaken = true;
  if (misalignedSizes && alignmentOfPlace(place) < Math.min(8, types.alignmentOf(pointee)))
    for (const size of scalarSizes(pointee)) misalignedSizes.add(size);
  return { kind: 'address', place, type: pointerTo(pointee), location: place.location };
}

/** A bit-field's value has the type that its width promotes it to. */
export function valueType(place: Place): CType {
  const [type, bitWidth] = [unqualified(place.type), bitWidthOf(place)];
  if (bitWidth === undefined || type.kind !== 'integer' || bitWidth === 8 * type.size) return type;
  if (bitWidth > 32) return { ...type, precision: bitWidth };
  return bitWidth === 32 && !type.signed ? types.UNSIGNED : INT;
}

export function convert(operand: Expression, type: CType, location = operand.location): Expression {
  const bits = narrowedLiteral(operand, type);
  if (bits !== undefined) return constantOf(bits, type, location);
  return operand.type === type ? operand : { kind: 'convert', operand, type, location };
}

export function promotedType<T extends CType>(type: T): T | IntegerType {
  if (type.kind !== 'integer') return type;
  if (type.rank < INT.rank) return INT;
  return type.enumeration ? types.integerOfSize(type.size, type.signed) : type;
}

export function promote(operand: Expression): Expression {
  return convert(operand, promotedType(operand.type));
}

/** For an argument that no prototype describes. */
export function promoteArgument(operand: Expression): Expression {
  return operand.type.kind === 'float' && operand.type.size === 4 ? convert(operand, types.DOUBLE) : promote(operand);
}

/** The usual arithmetic conversions. */
export function commonType(left: IntegerType | FloatType, right: IntegerType | FloatType): CType {
  const [a, b] = [promotedType(left), promotedType(right)];
  if (a.kind === 'float' || b.kind === 'float')
    return a.kind === 'float' && (b.kind !== 'float' || a.size >= b.size) ? a : b;
  const [widthA, widthB] = [a, b].map(({ precision, size }) => precision ?? 8 * size);
  if (widthA !== widthB) return widthA > widthB ? a : b;
  const [higher, lower] = a.rank >= b.rank ? [a, b] : [b, a];
  if (!higher.signed || lower.signed) return higher;
  return higher.rank === lower.rank ? lower : types.UNSIGNED_LONG;
}

export function isNullPointer(operand: Expression): boolean {
  const { type } = operand;
  if (operand.kind === 'convert' && type.kind === 'pointer')
    return type.pointee.kind === 'void' && !type.pointee.const && isNullPointer(operand.operand);
  return evaluateInteger(operand) === 0n;
}

type Complain = (message: string, location: SourceLocation, advice?: string) => void;

/** As if by assignment. What gcc lets pass with a warning passes here too. */
export function convertForAssignment(operand: Expression, target: CType, doing: string, warn: Complain): Expression {
  const [from, to] = [operand.type, unqualified(target)];
  const mismatch = (): string => `from ${describe(from)} to ${describe(to)} in ${doing}`;
  if (isArithmetic(from) && isArithmetic(to)) return convert(operand, to);
  if (to.kind === 'record' && compatibleUnqualified(from, to)) return operand;
  if (from.kind === 'pointer' && to.kind === 'pointer') {
    if (!pointeesAgree(from.pointee, to.pointee))
      warn(`incompatible pointer types: converting ${mismatch()}`, operand.location, 'add a cast if this is meant');
  } else if ([from.kind, to.kind].sort().join() === 'integer,pointer') {
    if (!types.isBool(to) && !isNullPointer(operand))
      warn(`converting ${mismatch()} without a cast`, operand.location, 'add a cast if this is meant');
  } else {
    throw new InputError(`cannot convert ${mismatch()}`, operand.location);
  }
  return convert(operand, to);
}

/** A difference in sign alone does no harm, and gcc is silent on it by default. */
function pointeesAgree(a: CType, b: CType): boolean {
  if (a.kind === 'integer' && b.kind === 'integer') return a.size === b.size;
  return a.kind === 'void' || b.kind === 'void' || compatibleUnqualified(a, b);
}

export function cast(operand: Expression, target: CType, location: SourceLocation): Expression {
  const [from, to] = [operand.type, unqualified(target)];
  if (to.kind === 'record' && compatibleUnqualified(from, to)) return operand;
  const mixesPointerAndFloat = [from.kind, to.kind].sort().join() === 'float,pointer';
  if (to.kind !== 'void' && (!types.isScalar(from) || !types.isScalar(to) || mixesPointerAndFloat))
    throw new InputError(`cannot cast ${describe(from)} to ${describe(to)}`, location);
  return types.isLongDouble(from) ? convert(operand, to, location) : { kind: 'convert', operand, type: to, location };
}

export function requireScalar(operand: Expression): Expression {
  if (types.isScalar(operand.type)) return operand;
  throw new InputError(`expected a number or a pointer, but this has type ${describe(operand.type)}`, operand.location);
}

/** Evaluates `value` once, however often `use` mentions it. */
export function holding(value: Expression, use: (held: Expression) => Expression): Expression {
  if (value.kind === 'constant') return use(value);
  const held: Held = { kind: 'held', type: value.type, location: value.location };
  const body = use(held);
  return { kind: 'let', held, value, body, type: body.type, location: body.location };
}

export function sequence(first: Expression, second: Expression): Expression {
  return { kind: 'let', value: first, body: second, type: second.type, location: second.location };
}

export function evaluation(value: Expression): Statement {
  return { kind: 'evaluate', value, location: value.location };
}

export function variableLengthArray(type: CType, location: SourceLocation): Expression {
  const message = 'variable-length arrays are not supported: memory in hardware has a fixed size';
  return {
    kind: 'unsupported',
    message,
    advice: 'give the array a constant length, the largest needed',
    type,
    location,
  };
}
