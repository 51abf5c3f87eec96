/** The values of literals in `#if`, where every integer has 64 bits whatever its suffix. */
import { signed, unsigned } from '../../support/bits.js';
import { InputError } from '../../support/diagnostics.js';
import { replaceRawBytes } from '../../support/text-file.js';
import type { Lexeme } from './lexer.js';

export interface Integer {
  readonly value: bigint;
  readonly isUnsigned: boolean;
}

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/;
const CHARACTER = /\\x[\da-fA-F]+|\\[0-7]{1,3}|\\u[\da-fA-F]{4}|\\U000[\da-fA-F]{5}|\\?./gsu;
const ESCAPES: Readonly<Partial<Record<string, number>>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };

export function integerValue({ text, location }: Lexeme): Integer {
  const match = INTEGER.exec(text.toLowerCase());
  if (!match) throw new InputError(`#if computes with integers, and '${text}' is not one`, location);
  const value = BigInt(match[1].replace(/^0(?=\d)/, '0o'));
  if (value >> 64n) throw new InputError(`'${text}' does not fit in 64 bits`, location);
  return { value, isUnsigned: match[2].includes('u') || value >> 63n !== 0n };
}

export function characterValue({ text, location }: Lexeme): Integer {
  const prefix = text.slice(0, text.indexOf("'"));
  const body = replaceRawBytes(text.slice(prefix.length + 1, -1), (byte) => `\\${byte.toString(8)}`);
  const units = (body.match(CHARACTER) ?? []).flatMap((character) => codeUnits(character, prefix !== ''));
  if (units.length === 0) throw new InputError('this character constant is empty', location);
  const last = units[units.length - 1];
  if (prefix === 'L') return { value: signed(last, 32), isUnsigned: false };
  if (prefix !== '') return { value: unsigned(last, prefix === 'u' ? 16 : 32), isUnsigned: true };
  const packed = units.slice(-4).reduce((value, unit) => (value << 8n) | unsigned(unit, 8), 0n);
  return { value: signed(packed, units.length === 1 ? 8 : 32), isUnsigned: false };
}

function codeUnits(written: string, isWide: boolean): bigint[] {
  if (/^\\x./.test(written)) return [BigInt(`0${written.slice(1)}`)];
  if (/^\\[0-7]/.test(written)) return [BigInt(`0o${written.slice(1)}`)];
  let code = written.codePointAt(0) ?? 0;
  if (/^\\[uU]./.test(written)) code = parseInt(written.slice(2), 16);
  else if (written.startsWith('\\')) code = ESCAPES[written[1]] ?? written.codePointAt(1) ?? 0;
  return (isWide ? [code] : [...Buffer.from(String.fromCodePoint(code))]).map(BigInt);
}
