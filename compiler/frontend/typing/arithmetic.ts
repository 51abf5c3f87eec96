/**
 * C's operators and conversions in terms of the IR's. Constant evaluation and lowering both come here, the emitter
 * folding for the one and emitting for the other, so the two cannot disagree.
 */
import type { Emitter } from '../../ir/emitter.js';
import { floatToBits } from '../../ir/float-operators.js';
import { constant, type Operand } from '../../ir/operand.js';
import type { Operator } from '../../ir/operators.js';
import { ones } from '../../support/bits.js';
import type { BinaryOperator, Comparison, UnaryOperator } from './tree.js';
import { type CType, isBool, isSigned, widthOf } from './types.js';

/** For unsigned, signed and floating-point operands. */
const OPERATIONS: Readonly<Record<Exclude<BinaryOperator, '>' | '>='>, readonly Operator[]>> = {
  '+': ['add', 'add', 'fadd'],
  '-': ['sub', 'sub', 'fsub'],
  '*': ['mul', 'mul', 'fmul'],
  '/': ['udiv', 'sdiv', 'fdiv'],
  '%': ['urem', 'srem'],
  '&': ['and', 'and'],
  '|': ['or', 'or'],
  '^': ['xor', 'xor'],
  '<<': ['shl', 'shl'],
  '>>': ['lshr', 'ashr'],
  '==': ['eq', 'eq', 'feq'],
  '!=': ['ne', 'ne'],
  '<': ['ult', 'slt', 'flt'],
  '<=': ['ule', 'sle', 'fle'],
};

export function isComparison(operator: string): operator is Comparison {
  return /^([<>]=?|[=!]=)$/.test(operator);
}

export function isBinaryOperator(operator: string): operator is BinaryOperator {
  return Object.hasOwn(OPERATIONS, operator) || isComparison(operator);
}

/** `type` is the left operand's. A comparison gives one bit. */
export function emitBinary(
  out: Emitter,
  operator: BinaryOperator,
  type: CType,
  left: Operand,
  right: Operand,
): Operand {
  if (operator === '>' || operator === '>=') return emitBinary(out, operator === '>' ? '<' : '<=', type, right, left);
  if (operator === '!=' && type.kind === 'float') return out.not(out.binary('feq', left, right));
  const operation = OPERATIONS[operator][type.kind === 'float' ? 2 : Number(isSigned(type))];
  if (isComparison(operator)) return out.binary(operation, left, right);
  const isShift = operator === '<<' || operator === '>>';
  const operand = isShift ? out.binary('and', out.resize(right, left.width), left.width - 1) : right;
  return wrapToPrecision(out, out.binary(operation, left, operand), type);
}

export function emitUnary(out: Emitter, operator: UnaryOperator, type: CType, operand: Operand): Operand {
  const { width } = operand;
  switch (operator) {
    case '-':
      if (type.kind === 'float') return out.binary('xor', operand, ones(width - 1) + 1n);
      return wrapToPrecision(out, out.binary('sub', constant(0, width), operand), type);
    case '~':
      return wrapToPrecision(out, out.not(operand), type);
    case '!':
      return out.resize(out.not(emitTruth(out, type, operand)), 32);
    case 'fabs':
      return out.binary('and', operand, ones(width - 1));
    case 'signbit':
      return out.resize(out.binary('slt', operand, 0), 32);
    case 'sqrt':
      return out.compute('fsqrt', [operand], width);
  }
}

/** One bit: whether a scalar differs from zero. */
export function emitTruth(out: Emitter, type: CType, operand: Operand): Operand {
  return out.binary('ne', type.kind === 'float' ? emitUnary(out, 'fabs', type, operand) : operand, 0);
}

/** Between two scalar types. */
export function emitConversion(out: Emitter, operand: Operand, from: CType, to: CType): Operand {
  const width = widthOf(to);
  const extension = isSigned(from) || from.kind === 'pointer' ? 'sext' : 'zext';
  if (isBool(to)) return isBool(from) ? operand : out.resize(emitTruth(out, from, operand), width);
  if (from.kind === 'float' && to.kind === 'float')
    return operand.width === width ? operand : out.compute('fconvert', [operand], width);
  if (to.kind === 'float') {
    const word = out.resize(operand, Math.max(32, operand.width), extension);
    return out.compute(isSigned(from) || operand.width < 32 ? 'sitofp' : 'uitofp', [word], width);
  }
  const integer =
    from.kind === 'float'
      ? out.compute(isSigned(to) || width < 32 ? 'fptosi' : 'fptoui', [operand], Math.max(32, width))
      : operand;
  return wrapToPrecision(out, out.resize(integer, width, extension), to);
}

/** What a bit-field of `bits` bits keeps of a value. */
export function wrapToBits(out: Emitter, operand: Operand, bits: number, type: CType): Operand {
  return out.resize(out.resize(operand, bits), widthOf(type), isSigned(type) ? 'sext' : 'zext');
}

function wrapToPrecision(out: Emitter, operand: Operand, type: CType): Operand {
  return type.kind === 'integer' && type.precision ? wrapToBits(out, operand, type.precision, type) : operand;
}

export function floatBits(number: number, type: CType): bigint {
  return floatToBits(number, widthOf(type));
}
