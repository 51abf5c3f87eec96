/** The values and types of numbers, character constants and string literals. */
import { bitLength, unsigned } from '../../support/bits.js';
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import { checkValueCount } from '../../support/limits.js';
import { readCharacter, readInteger, unitsOf } from '../literal-text.js';
import type { Expression } from './tree.js';
import * as types from './types.js';
import { CHAR, type CType, INT, type IntegerType, LONG, UNSIGNED, UNSIGNED_SHORT, widthOf } from './types.js';

export function constantOf(value: bigint | number, type: CType, location: SourceLocation): Expression {
  return { kind: 'constant', bits: unsigned(BigInt(value), widthOf(type)), type, location };
}

const DECIMAL_FLOAT = /^(?=\.?\d)(?=.*[.e])(\d*)\.?(\d*)(?:e([-+]?\d+))?([fl]?)$/i;
const HEX_FLOAT = /^0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)p([-+]?\d+)([fl]?)$/i;
const INTEGER_TYPES = [INT, UNSIGNED, LONG, types.UNSIGNED_LONG, types.LONG_LONG, types.UNSIGNED_LONG_LONG];

export function numberLiteral(text: string, location: SourceLocation): Expression {
  const integer = readInteger(text, location);
  if (!integer) return floatLiteral(text, location);
  const { value, isDecimal, isUnsigned, longs } = integer;
  const bits = bitLength(value);
  const type = INTEGER_TYPES.slice(2 * longs).find(
    ({ signed, size }) => (signed ? !isUnsigned : isUnsigned || !isDecimal) && bits <= 8 * size - Number(signed),
  );
  // With no wider type to give it, gcc leaves a decimal number of 64 bits a `long long`.
  return constantOf(value, type ?? types.LONG_LONG, location);
}

function floatLiteral(text: string, location: SourceLocation): Expression {
  const hex = HEX_FLOAT.exec(text);
  const parts = hex ?? DECIMAL_FLOAT.exec(text);
  if (!parts) throw new InputError(`'${text}' is not a valid number`, location);
  const [, whole, fraction, power = '0', suffix] = parts;
  const type = /l/i.test(suffix) ? types.LONG_DOUBLE : suffix ? types.FLOAT : types.DOUBLE;
  const digits = BigInt((hex ? '0x' : '') + whole + fraction);
  const farBeyondRange = 4 * text.length + 2000;
  const exact = Number(power) - (hex ? 4 : 1) * fraction.length;
  const exponent = Math.max(-farBeyondRange, Math.min(farBeyondRange, exact));
  const scale = (hex ? 2n : 10n) ** BigInt(Math.abs(exponent));
  const bits = exponent < 0 ? roundToFloat(digits, scale, type.size) : roundToFloat(digits * scale, 1n, type.size);
  return constantOf(bits, type, location);
}

/** By size. A `long double` has the x87's precision and range, but its leading one is hidden like the others'. */
function formatOf(size: number): [fractionBits: number, bias: number] {
  return size === 4 ? [23, 127] : size === 8 ? [52, 1023] : [63, 16383];
}

/** A `long double` literal, with any signs before it, as a `float` or `double`: rounded a second time, as in gcc. */
export function narrowedLiteral(operand: Expression, type: CType): bigint | undefined {
  if (!types.isLongDouble(operand.type) || type.kind !== 'float' || types.isLongDouble(type)) return undefined;
  if (operand.kind === 'unary' && operand.operator === '-') {
    const bits = narrowedLiteral(operand.operand, type);
    return bits === undefined ? undefined : bits ^ (1n << BigInt(widthOf(type) - 1));
  }
  if (operand.kind !== 'constant') return undefined;
  const [fractionBits, bias] = formatOf(types.LONG_DOUBLE.size);
  const exponent = operand.bits >> BigInt(fractionBits);
  const significand = unsigned(operand.bits, fractionBits) + (exponent ? 1n << BigInt(fractionBits) : 0n);
  return roundToFloat(significand << exponent, 1n << BigInt(bias + fractionBits), type.size);
}

/** The bits of the floating-point number nearest to a fraction, ties to even. */
function roundToFloat(numerator: bigint, denominator: bigint, size: number): bigint {
  if (numerator === 0n) return 0n;
  const [fractionBits, bias] = formatOf(size);
  const scaled = (shift: number): [bigint, bigint] =>
    shift >= 0 ? [numerator << BigInt(shift), denominator] : [numerator, denominator << BigInt(-shift)];
  const estimate = bitLength(numerator) - bitLength(denominator);
  const [above, below] = scaled(-estimate);
  const exponent = Math.max(above < below ? estimate - 1 : estimate, 1 - bias);
  const [top, bottom] = scaled(fractionBits - exponent);
  const [quotient, twiceRest] = [top / bottom, 2n * (top % bottom)];
  const significand = quotient + BigInt(twiceRest > bottom || (twiceRest === bottom && quotient % 2n === 1n));
  // The significand's leading one adds itself to the exponent, and so does a carry out of rounding.
  const bits = (BigInt(exponent + bias - 1) << BigInt(fractionBits)) + significand;
  const infinity = BigInt(2 * bias + 1) << BigInt(fractionBits);
  return bits < infinity ? bits : infinity;
}

function elementType(literal: string): IntegerType {
  if (literal.startsWith('L')) return LONG;
  if (literal.startsWith('U')) return UNSIGNED;
  return /^u['"]/.test(literal) ? UNSIGNED_SHORT : CHAR;
}

export function characterLiteral(text: string, location: SourceLocation): Expression {
  const type = elementType(text);
  return constantOf(readCharacter(text, location), type === CHAR ? INT : type, location);
}

/** Adjacent literals joined, without the closing zero. */
export function stringLiteral(
  pieces: readonly string[],
  location: SourceLocation,
): { element: IntegerType; units: number[] } {
  const element = pieces.map(elementType).find((type) => type !== CHAR) ?? CHAR;
  const units = pieces.flatMap((piece) => unitsOf(piece, element.size, location));
  checkValueCount(units.length, location);
  return { element, units };
}
