/** What the text of an integer, a character constant or a string says. `#if` and the type checker give it different types. */
import { unsigned } from '../support/bits.js';
import { InputError, type SourceLocation } from '../support/diagnostics.js';

const INTEGER = /^(0x[\da-f]+|0b[01]+|0([0-7]+)|0|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/i;

interface WrittenInteger {
  readonly value: bigint;
  readonly isDecimal: boolean;
  /** Whether the suffix has a `u`, and how many `l`. */
  readonly isUnsigned: boolean;
  readonly longs: number;
}

/** Nothing where the text is not that of an integer. */
export function readInteger(text: string, location: SourceLocation): WrittenInteger | undefined {
  const match = INTEGER.exec(text);
  if (!match) return undefined;
  const [, digits, octal, suffix] = match;
  const value = BigInt(octal ? `0o${octal}` : digits);
  if (value > 0xffff_ffff_ffff_ffffn) throw new InputError(`'${text}' is too large for any integer type`, location);
  const isUnsigned = /u/i.test(suffix);
  return { value, isDecimal: !digits.startsWith('0'), isUnsigned, longs: suffix.length - Number(isUnsigned) };
}

const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27, E: 27 };
const CHARACTER = /\\([0-7]{1,3})|\\x([\da-fA-F]*)|\\u([\da-fA-F]{4})|\\U([\da-fA-F]{8})|\\(.)|([^\\]+)/gsu;

/** In UTF-8, UTF-16 or UTF-32, by the size of a unit. */
function encode(text: string, size: number): Iterable<number> {
  if (size === 1) return new TextEncoder().encode(text);
  return (size === 2 ? text.split('') : [...text]).map((character) => character.codePointAt(0) ?? 0);
}

/** What stands between the quotes, in units of `size` bytes. */
export function unitsOf(literal: string, size: number, location: SourceLocation): number[] {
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

/** The bits of a character constant: the last unit of a wide one, and up to four bytes of a plain one, as an `int`. */
export function readCharacter(text: string, location: SourceLocation): number {
  const size = text.startsWith("'") ? 1 : text.startsWith('u') ? 2 : 4;
  const units = unitsOf(text, size, location);
  if (units.length === 0) throw new InputError('this character constant is empty', location);
  if (size > 1) return units[units.length - 1];
  return units.length === 1 ? (units[0] << 24) >> 24 : units.reduce((sum, unit) => (sum << 8) | unit, 0);
}
