/** The values and types of numbers, character constants and string literals. */
import { bitLength, unsigned } from '../../support/bits.js';
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import { checkValueCount } from '../../support/limits.js';
import type { Expression } from './tree.js';
import * as types from './types.js';
import { CHAR, type CType, INT, type IntegerType, LONG, UNSIGNED, UNSIGNED_SHORT, widthOf } from './types.js';

export function constantOf(value: bigint | number, type: CType, location: SourceLocation): Expression {
  return { kind: 'constant', bits: unsigned(BigInt(value), widthOf(type)), type, location };
}

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/i;
const DECIMAL_FLOAT = /^(?=\.?\d)(?=.*[.e])(\d*)\.?(\d*)(?:e([-+]?\d+))?([fl]?)$/i;
const HEX_FLOAT = /^0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)p([-+]?\d+)([fl]?)$/i;
const INTEGER_TYPES = [INT, UNSIGNED, LONG, types.UNSIGNED_LONG, types.LONG_LONG, types.UNSIGNED_LONG_LONG];

export function numberLiteral(text: string, location: SourceLocation): Expression {
  const integer = INTEGER.exec(text);
  if (!integer) return floatLiteral(text, location);
  const [, digits, suffix] = integer;
  const value = BigInt(digits.replace(/^0(?=\d)/, '0o'));
  if (bitLength(value) > 64) throw new InputError(`'${text}' is too large for any integer type`, location);
  const isUnsigned = /u/i.test(suffix);
  const type = INTEGER_TYPES.slice(2 * (suffix.length - Number(isUnsigned))).find(
    ({ signed, size }) =>
      (signed ? !isUnsigned : isUnsigned || digits.startsWith('0')) && bitLength(value) <= 8 * size - Number(signed),
  );
  // With no wider type to give it, gcc leaves a decimal number of 64 bits a `long long`.
  return constantOf(value, type ?? types.LONG_LONG, location);
}

function floatLiteral(text: string, location: SourceLocation): Expression {
  const hex = HEX_FLOAT.exec(text);
  const parts = hex ?? DECIMAL_FLOAT.exec(text);
  if (!parts) throw new InputError(`'${text}' is not a valid number`, location);
  const [, whole, fraction, power = '0', suffix] = parts;
  if (/l/i.test(suffix)) return constantOf(0, types.LONG_DOUBLE, location);
  const type = suffix ? types.FLOAT : types.DOUBLE;
  const digits = BigInt((hex ? '0x' : '') + whole + fraction);
  const farBeyondRange = 4 * text.length + 2000;
  const exact = Number(power) - (hex ? 4 : 1) * fraction.length;
  const exponent = Math.max(-farBeyondRange, Math.min(farBeyondRange, exact));
  const scale = (hex ? 2n : 10n) ** BigInt(Math.abs(exponent));
  const bits = exponent < 0 ? roundToFloat(digits, scale, type.size) : roundToFloat(digits * scale, 1n, type.size);
  return constantOf(bits, type, location);
}

/** The bits of the floating-point number nearest to a fraction, ties to even. */
function roundToFloat(numerator: bigint, denominator: bigint, size: number): bigint {
  if (numerator === 0n) return 0n;
  const [fractionBits, bias] = size === 4 ? [23, 127] : [52, 1023];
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

const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27, E: 27 };
const CHARACTER = /\\([0-7]{1,3})|\\x([\da-fA-F]*)|\\u([\da-fA-F]{4})|\\U([\da-fA-F]{8})|\\(.)|([^\\]+)/gsu;

function elementType(literal: string): IntegerType {
  if (literal.startsWith('L')) return LONG;
  if (literal.startsWith('U')) return UNSIGNED;
  return /^u['"]/.test(literal) ? UNSIGNED_SHORT : CHAR;
}

/** In UTF-8, UTF-16 or UTF-32, by the size of a unit. */
function encode(text: string, size: number): Iterable<number> {
  if (size === 1) return new TextEncoder().encode(text);
  return (size === 2 ? text.split('') : [...text]).map((character) => character.codePointAt(0) ?? 0);
}

function unitsOf(literal: string, size: number, location: SourceLocation): number[] {
  const units: number[] = [];
  const body = literal.slice(literal.search(/['"]/) + 1, -1);
  for (const [escape, octal, hex, short, long, simple, plain] of body.matchAll(CHARACTER)) {
    const point = parseInt(short ?? long ?? '0', 16);
    if (hex === '' || point > 0x10ffff) throw new InputError(`'${escape}' is not a valid escape`, location);
    if (octal ?? hex) units.push(Number(unsigned(BigInt(octal ? `0o${octal}` : `0x${hex}`), 8 * size)));
    else if (Object.hasOwn(ESCAPES, simple)) units.push(ESCAPES[simple]);
    else for (const unit of encode(plain ?? simple ?? String.fromCodePoint(point), size)) units.push(unit);
  }
  return units;
}

export function characterLiteral(text: string, location: SourceLocation): Expression {
  const type = elementType(text);
  const units = unitsOf(text, type.size, location);
  if (units.length === 0) throw new InputError('empty character constant', location);
  if (type !== CHAR) return constantOf(units[units.length - 1], type, location);
  const value = units.length === 1 ? (units[0] << 24) >> 24 : units.reduce((sum, unit) => (sum << 8) | unit, 0);
  return constantOf(value, INT, location);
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
