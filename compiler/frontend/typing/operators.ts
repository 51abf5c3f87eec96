/** The typing of C's operators, on operands that have been checked already. */
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import { isComparison } from './arithmetic.js';
import type { Checker } from './checker.js';
import { compatibleUnqualified, composite } from './compatibility.js';
import { evaluateInteger } from './constants.js';
import * as conversions from './conversions.js';
import { commonType, convert, convertForAssignment, isNullPointer, promote } from './conversions.js';
import { describe } from './describe.js';
import { constantOf } from './literals.js';
import { isPlace } from './places.js';
import type { BinaryOperator, Expression, Held, Place } from './tree.js';
import * as types from './types.js';
import { type CType, INT, isArithmetic, type PointerType, sizeOf } from './types.js';
import { times, unitsIn } from './variable-lengths.js';

export function binary(
  operator: BinaryOperator,
  left: Expression,
  right: Expression,
  location: SourceLocation,
): Expression {
  const [a, b] = [left.type, right.type];
  const inType = (type: CType): Expression => ({
    kind: 'binary',
    operator,
    left: convert(left, type),
    right: convert(right, type),
    type: isComparison(operator) ? INT : type,
    location,
  });
  if (a.kind === 'integer' && b.kind === 'integer') {
    if (operator !== '<<' && operator !== '>>') return inType(commonType(a, b));
    return {
      kind: 'binary',
      operator,
      left: promote(left),
      right: promote(right),
      type: conversions.promotedType(a),
      location,
    };
  }
  if (isArithmetic(a) && isArithmetic(b) && (isComparison(operator) || '+-*/'.includes(operator)))
    return inType(commonType(a, b));
  if (a.kind === 'pointer' && b.kind === 'integer' && (operator === '+' || operator === '-'))
    return offset(left, a, right, operator === '+' ? 1 : -1, location);
  if (a.kind === 'integer' && b.kind === 'pointer' && operator === '+') return offset(right, b, left, 1, location);
  if (a.kind === 'pointer' && b.kind === 'pointer' && operator === '-' && haveOneSize(a.pointee, b.pointee))
    return elementsIn(inType(INT), a.pointee);
  if (isComparison(operator) && [a, b].every(({ kind }) => kind === 'pointer' || kind === 'integer'))
    return inType(a.kind === 'pointer' ? a : b);
  throw new InputError(`invalid operands to '${operator}': ${describe(a)} and ${describe(b)}`, location);
}

function haveOneSize(a: CType, b: CType): boolean {
  return sizeOf(a) === sizeOf(b) || compatibleUnqualified(a, b);
}

function offset(
  pointer: Expression,
  type: PointerType,
  index: Expression,
  sign: number,
  location: SourceLocation,
): Expression {
  const { pointee } = type;
  if (!types.isComplete(pointee) && (pointee.kind === 'record' || pointee.kind === 'array'))
    throw new InputError(`arithmetic on a pointer to the incomplete type ${describe(pointee)}`, location);
  const { unit, count } = unitsIn(pointee, location);
  return {
    kind: 'offset',
    pointer,
    index: times(convert(index, INT), count),
    scale: sign * sizeOf(unit),
    type,
    location,
  };
}

/** The division is exact: so a shift, then a product with the odd factor's inverse modulo 2^32, which needs no divider. */
function elementsIn(bytes: Expression, element: CType): Expression {
  const { location } = bytes;
  const { unit, count } = unitsIn(element, location);
  if (count) return binary('/', elementsIn(bytes, unit), count, location);
  const size = Math.max(1, sizeOf(element));
  const shift = 31 - Math.clz32(size & -size);
  const odd = size >>> shift;
  let inverse = odd;
  for (let step = 0; step < 4; step++) inverse = Math.imul(inverse, 2 - Math.imul(odd, inverse));
  const shifted = shift === 0 ? bytes : binary('>>', bytes, constantOf(shift, INT, location), location);
  return odd === 1 ? shifted : binary('*', shifted, constantOf(inverse, INT, location), location);
}

export function unary(operator: '+' | '-' | '~' | '!', operand: Expression, location: SourceLocation): Expression {
  const { type } = operand;
  if (!(operator === '!' ? types.isScalar(type) : operator === '~' ? type.kind === 'integer' : isArithmetic(type)))
    throw new InputError(`invalid operand to '${operator}': ${describe(type)}`, location);
  if (operator === '!') return { kind: 'unary', operator, operand, type: INT, location };
  const promoted = promote(operand);
  return operator === '+' ? promoted : { kind: 'unary', operator, operand: promoted, type: promoted.type, location };
}

export function dereference(pointer: Expression, location: SourceLocation): Place {
  if (pointer.type.kind !== 'pointer') throw new InputError(`${describe(pointer.type)} is not a pointer`, location);
  return { kind: 'dereference', pointer, type: pointer.type.pointee, location };
}

export function conditional(
  condition: Expression,
  ifTrue: Expression,
  ifFalse: Expression,
  location: SourceLocation,
): Expression {
  const type = typeOfArms(ifTrue, ifFalse);
  if (!type)
    throw new InputError(
      `the arms of '?:' do not match: ${describe(ifTrue.type)} and ${describe(ifFalse.type)}`,
      location,
    );
  const arm = (operand: Expression): Expression => (type.kind === 'record' ? operand : convert(operand, type));
  conversions.requireScalar(condition);
  return { kind: 'conditional', condition, ifTrue: arm(ifTrue), ifFalse: arm(ifFalse), type, location };
}

function typeOfArms(first: Expression, second: Expression): CType | undefined {
  const [a, b] = [first.type, second.type];
  if (isArithmetic(a) && isArithmetic(b)) return commonType(a, b);
  if (a.kind === 'void' || b.kind === 'void') return types.VOID;
  if (a.kind === 'pointer' && (b.kind === 'integer' || isNullPointer(second))) return a;
  if (b.kind === 'pointer' && (a.kind === 'integer' || isNullPointer(first))) return b;
  if (a.kind !== 'pointer' || b.kind !== 'pointer') return compatibleUnqualified(a, b) ? a : undefined;
  const pointee = compatibleUnqualified(a.pointee, b.pointee) ? composite(b.pointee, a.pointee) : types.VOID;
  return types.pointerTo(types.qualified(types.qualified(pointee, a.pointee), b.pointee));
}

function isLvalue(place: Place): boolean {
  return place.kind === 'member' ? isLvalue(place.record) : place.kind !== 'literal' || place.isLvalue;
}

export function requireLvalue(operand: Expression | Place, doing: string, location: SourceLocation): Place {
  if (isPlace(operand) && isLvalue(operand)) return operand;
  throw new InputError(`cannot ${doing} a value that is not an object`, location);
}

function requireModifiable(operand: Expression | Place, location: SourceLocation): Place {
  const target = requireLvalue(operand, 'assign to', location);
  const { type } = target;
  const what = target.kind === 'entity' ? `'${target.entity.name}'` : 'this';
  if (type.kind === 'array')
    throw new InputError(`cannot assign to ${what}, which is an array`, location, "copy it with 'memcpy' or a loop");
  if (type.const || !types.isComplete(type))
    throw new InputError(`cannot assign to ${what}, which has type ${describe(type)}`, location);
  return target;
}

export function assign(
  checker: Checker,
  operand: Expression | Place,
  value: Expression,
  location: SourceLocation,
): Expression {
  const target = requireModifiable(operand, location);
  const converted = convertForAssignment(value, target.type, 'assignment', checker.warn);
  return { kind: 'assign', target, value: converted, type: conversions.valueType(target), location };
}

interface Update {
  readonly operator: BinaryOperator;
  readonly amount: Expression;
  readonly yieldsOld?: boolean;
  readonly location: SourceLocation;
}

/** `+=` and its kin, `++` and `--`. As in gcc, the right side is evaluated before the target is read. */
export function update(
  checker: Checker,
  operand: Expression | Place,
  { operator, amount, yieldsOld, location }: Update,
): Expression {
  const target = requireModifiable(operand, location);
  const type = conversions.valueType(target);
  const old: Held = { kind: 'held', type, location };
  const apply = (right: Expression): Expression => {
    const value = convertForAssignment(binary(operator, old, right, location), target.type, 'assignment', checker.warn);
    return { kind: 'assign', target, value, old, yieldsOld, type, location };
  };
  return amount.kind === 'read' && amount.place.kind === 'entity' ? apply(amount) : conversions.holding(amount, apply);
}

/** Both are undefined in C; the result here is the documented one. */
export function warnOfUndefinedResult(checker: Checker, operator: string, left: CType, right: Expression): void {
  if (left.kind !== 'integer' || !['/', '%', '<<', '>>'].includes(operator) || right.kind !== 'constant') return;
  const amount = evaluateInteger(right);
  const width = types.widthOf(conversions.promotedType(left));
  if (amount === undefined) return;
  if (operator.length === 1 && amount === 0n) checker.warn('division by zero', right.location);
  if (operator.length === 2 && (amount < 0n || amount >= width))
    checker.warn(
      `shift count ${amount} is out of range for ${width} bits`,
      right.location,
      `it is taken modulo ${width}`,
    );
}
