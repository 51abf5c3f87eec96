/** From typed expressions to instructions. */
import { constant, isConstant, type Operand, value } from '../../ir/operand.js';
import { lookup } from '../../support/collections.js';
import { emitBinary, emitConversion, emitUnary, isComparison, wrapToBits } from '../typing/arithmetic.js';
import { evaluate } from '../typing/constants.js';
import type { Expression, ExpressionOf, Place } from '../typing/tree.js';
import { type CType, isArithmetic, isLongDouble, widthOf } from '../typing/types.js';
import { lowerCall } from './calls.js';
import { choose, lowerConditional, lowerTruth, shortCircuit } from './conditions.js';
import { VARIADIC_PARAMETER } from './data-types.js';
import type { Lowerer } from './lowerer.js';
import { addressIn, displace, type Memory } from './memory.js';
import { LONG_DOUBLE } from './objects.js';
import { locate, locateInMemory, read, write } from './places.js';

/** What an expression of type `void` gives. */
const NOTHING = constant(0, 8);

/** Every other held value has a `let` or an assignment around it. */
const UNKNOWN_LENGTH = [
  'a variable length is not supported in this place',
  'give it in the declaration of a parameter, a variable or a typedef, or in a cast',
] as const;

export function lowerExpression(lowerer: Lowerer, expression: Expression): Operand | Memory {
  const { out } = lowerer;
  const { type } = expression;
  if (isLongDouble(type)) return lowerer.refuse(type, ...LONG_DOUBLE);
  switch (expression.kind) {
    case 'constant':
      return constant(expression.bits, widthOf(type));
    case 'held':
      return lowerer.held.get(expression) ?? lowerer.refuse(type, ...UNKNOWN_LENGTH);
    case 'read':
      return lowerRead(lowerer, expression);
    case 'address':
      return addressIn(out, locateInMemory(lowerer, expression.place));
    case 'convert':
      return lowerConversion(lowerer, expression.operand, type);
    case 'unary':
      if (expression.operator === '!') return out.resize(lowerTruth(lowerer, expression), 32);
      return emitUnary(out, expression.operator, type, lowerer.value(expression.operand));
    case 'binary':
      if (isComparison(expression.operator)) return out.resize(lowerTruth(lowerer, expression), 32);
      return emitBinary(
        out,
        expression.operator,
        type,
        lowerer.value(expression.left),
        lowerer.value(expression.right),
      );
    case 'offset':
      return displace(out, lowerer.value(expression.pointer), lowerer.value(expression.index), expression.scale);
    case 'logical':
      return out.resize(lowerTruth(lowerer, expression), 32);
    case 'conditional':
      return lowerConditional(lowerer, expression);
    case 'assign':
      return lowerAssignment(lowerer, expression, true);
    case 'let':
      hold(lowerer, expression);
      return lowerer.valueOrMemory(expression.body);
    case 'call':
      return lowerCall(lowerer, expression, type.kind !== 'void');
    case 'statements':
      lowerer.statement(expression.body);
      return expression.result ? lowerer.valueOrMemory(expression.result) : NOTHING;
    case 'variadic-arguments':
      return value(VARIADIC_PARAMETER, 32);
    case 'unsupported':
      return lowerer.refuse(type, expression.message, expression.advice);
  }
}

/** For an expression whose value is thrown away. */
export function lowerEffect(lowerer: Lowerer, expression: Expression): void {
  switch (expression.kind) {
    case 'convert':
      return lowerer.effect(expression.operand);
    case 'assign':
      return void lowerAssignment(lowerer, expression, false);
    case 'call':
      return void lowerCall(lowerer, expression, false);
    case 'let':
      hold(lowerer, expression);
      return lowerer.effect(expression.body);
    case 'logical':
      return shortCircuit(lowerer, expression, () => lowerer.effect(expression.right));
    case 'conditional': {
      const { condition, ifTrue, ifFalse } = expression;
      return choose(
        lowerer,
        'choice',
        condition,
        () => lowerer.effect(ifTrue),
        () => lowerer.effect(ifFalse),
      );
    }
    case 'statements':
      lowerer.statement(expression.body);
      return expression.result && lowerer.effect(expression.result);
    case 'read': {
      const storage = locate(lowerer, expression.place);
      if (expression.place.type.volatile) read(lowerer, storage, expression.place.type);
      return;
    }
    default:
      lowerer.valueOrMemory(expression);
  }
}

function hold(lowerer: Lowerer, { held, value: source }: ExpressionOf<'let'>): void {
  if (held) lowerer.held.set(held, lowerer.out.snapshot(lowerer.value(source)));
  else lowerer.effect(source);
}

function lowerRead(lowerer: Lowerer, expression: ExpressionOf<'read'>): Operand | Memory {
  const { place, type } = expression;
  const known = place.kind === 'entity' && isArithmetic(type) ? evaluate(expression) : undefined;
  if (known && !known.base) return constant(known.bits, widthOf(type));
  const storage = locate(lowerer, place);
  if (type.kind === 'record' && storage.kind === 'memory') return storage;
  return asValueOf(lowerer, read(lowerer, storage, place.type), place, type);
}

/** The value of a bit-field has a type of its own, which holds all that the field can. */
function asValueOf({ out }: Lowerer, operand: Operand, place: Place, type: CType): Operand {
  return widthOf(place.type) === widthOf(type) ? operand : emitConversion(out, operand, place.type, type);
}

function lowerConversion(lowerer: Lowerer, source: Expression, type: CType): Operand {
  if (type.kind === 'void') {
    lowerer.effect(source);
    return NOTHING;
  }
  const operand = lowerer.value(source);
  if (isLongDouble(source.type)) return constant(0, widthOf(type));
  const converted = emitConversion(lowerer.out, operand, source.type, type);
  const makesPointer = type.kind === 'pointer' && source.type.kind === 'integer' && !isConstant(converted, 0n);
  return makesPointer ? lowerer.out.compute('inttoptr', [converted], 32) : converted;
}

function lowerAssignment(lowerer: Lowerer, assignment: ExpressionOf<'assign'>, isUsed: boolean): Operand | Memory {
  const { out } = lowerer;
  const { target, value: source, old, yieldsOld, type } = assignment;
  if (isLongDouble(type)) return lowerer.refuse(type, ...LONG_DOUBLE);
  // C leaves the order open. gcc finds the target first only where a call's result goes straight into it.
  const early = old || source.kind === 'call' ? locate(lowerer, target) : undefined;
  if (old && early) {
    const before = asValueOf(lowerer, read(lowerer, early, target.type), target, type);
    lowerer.held.set(old, yieldsOld && isUsed ? out.snapshot(before) : before);
  }
  const operand = lowerer.valueOrMemory(source);
  const storage = early ?? locate(lowerer, target);
  const stored = write(lowerer, storage, target.type, operand);
  if (old && yieldsOld) return lookup(lowerer.held, old);
  if (!isUsed || storage.kind !== 'bit-field' || stored.kind === 'memory') return stored;
  return asValueOf(lowerer, wrapToBits(out, stored, storage.width, target.type), target, type);
}
