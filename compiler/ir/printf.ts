/** `printf`: formats are parsed at compile time, and printed at run time exactly as glibc prints them. */
import { signed } from '../support/bits.js';
import { InputError, type SourceLocation } from '../support/diagnostics.js';
import type { Conversion, FormatPiece } from './print-format.js';
import { formatFloat } from './printf-float.js';

/** A conversion as the program wrote it, before lowering has dealt with strings. */
export interface ParsedConversion extends Omit<Conversion, 'letter'> {
  readonly letter: Conversion['letter'] | 's';
  /** The width of the value printed, by the letter and the length modifier. */
  readonly bits: 8 | 16 | 32 | 64;
}

export type ParsedPiece = string | ParsedConversion;

const LETTERS = ['d', 'u', 'o', 'x', 'X', 'c', 's', 'p', 'f', 'F', 'e', 'E', 'g', 'G', 'a', 'A'] as const;
const PIECE = /[^%]+|%([-+ #0']*)(\*|\d+)?(?:\.(\*|\d*))?(hh|ll|[hlLqjzt])?(.?)/gs;
const INTEGER_BITS: Readonly<Partial<Record<string, 8 | 16 | 64>>> = { hh: 8, h: 16, ll: 64, L: 64, q: 64, j: 64 };

/** The greatest width or precision. One that is given at run time is cut down to it. */
const MAX_FIELD = 1_000_000;

/** `format` holds one byte in each character, and no terminator. */
export function parseFormat(format: string, location?: SourceLocation): ParsedPiece[] {
  const pieces: ParsedPiece[] = [];
  for (const match of format.matchAll(PIECE)) {
    const piece = !match[0].startsWith('%') ? match[0] : match[5] === '%' ? '%' : parseConversion(match, location);
    const last = pieces.at(-1);
    if (typeof piece === 'string' && typeof last === 'string') pieces[pieces.length - 1] = last + piece;
    else pieces.push(piece);
  }
  return pieces;
}

function parseConversion(match: readonly (string | undefined)[], location?: SourceLocation): ParsedConversion {
  const [whole, flags = '', width, precision, length = '', written] = match;
  const refuse = (fault: string, advice?: string): never => {
    throw new InputError(`'${whole?.trimEnd()}' in this format ${fault}`, location, advice);
  };
  const field = (text: string): number | '*' => {
    if (text === '*') return text;
    return Number(text) <= MAX_FIELD ? Number(text) : refuse(`asks for more than ${MAX_FIELD} characters`);
  };
  if (written === 'n') refuse('is not supported', 'printing happens in simulation only, so it cannot give a result');
  if (written === '$') refuse('numbers its argument, which is not supported', 'pass the arguments in order');
  const letter =
    LETTERS.find((known) => known === (written === 'i' ? 'd' : written)) ??
    refuse('is not a conversion', "write '%%' for a percent sign");
  if ('csp'.includes(letter) && length !== '') refuse('is not supported', `write '%${letter}', with plain characters`);
  return {
    letter,
    // In the C locale the flag for thousands separators does nothing.
    flags: [...'-+ #0'].filter((flag) => flags.includes(flag)).join(''),
    ...(width !== undefined && { width: field(width) }),
    ...(precision !== undefined && { precision: field(precision) }),
    bits: letter === 'c' ? 8 : /[aefg]/i.test(letter) ? 64 : (INTEGER_BITS[length] ?? 32),
  };
}

/** `args` are the bits of the arguments, and `widths` their widths. The result holds one byte in each character. */
export function formatPrint(
  format: readonly FormatPiece[],
  args: readonly bigint[],
  widths: readonly number[],
): string {
  let next = 0;
  const resolve = (field: number | '*' | undefined): number | undefined =>
    field === '*' ? Math.max(-MAX_FIELD, Math.min(MAX_FIELD, Number(signed(args[next++], 32)))) : field;
  let text = '';
  for (const piece of format) {
    if (typeof piece === 'string') {
      text += piece;
      continue;
    }
    const width = resolve(piece.width) ?? 0;
    const precision = resolve(piece.precision) ?? -1;
    const field = convert(piece, precision < 0 ? undefined : precision, args[next], widths[next++]);
    text += pad(field, width < 0 ? `-${piece.flags}` : piece.flags, Math.abs(width));
  }
  return text;
}

/** What `%s` prints for a known string; neither the width nor the precision may be `*`. */
export function padText(text: string, { flags, width, precision }: Omit<Conversion, 'letter'>): string {
  if (width === '*' || precision === '*') throw new Error('padText needs a constant width and precision');
  return pad({ prefix: '', body: text.slice(0, precision), takesZeros: false }, flags, width ?? 0);
}

/** A converted value; the `0` flag puts its zeros between the prefix and the body. */
interface Field {
  readonly prefix: string;
  readonly body: string;
  readonly takesZeros: boolean;
}

function pad({ prefix, body, takesZeros }: Field, flags: string, width: number): string {
  if (flags.includes('-')) return (prefix + body).padEnd(width);
  if (takesZeros && flags.includes('0')) return prefix + body.padStart(width - prefix.length, '0');
  return (prefix + body).padStart(width);
}

function convert({ letter, flags }: Conversion, precision: number | undefined, bits: bigint, width: number): Field {
  const sign = (negative: boolean): string =>
    negative ? '-' : flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
  const alternative = flags.includes('#');
  const inCase = (text: string): string => (letter < 'a' ? text.toUpperCase() : text);
  const integer = (prefix: string, magnitude: bigint, radix: number): Field => {
    const digits = (magnitude === 0n ? '' : magnitude.toString(radix)).padStart(precision ?? 1, '0');
    const body = radix === 8 && alternative && !digits.startsWith('0') ? `0${digits}` : digits;
    return { prefix: inCase(prefix), body: inCase(body), takesZeros: precision === undefined };
  };
  switch (letter) {
    case 'c':
      return { prefix: '', body: String.fromCharCode(Number(bits & 0xffn)), takesZeros: false };
    case 'd': {
      const value = signed(bits, width);
      return integer(sign(value < 0n), value < 0n ? -value : value, 10);
    }
    case 'u':
    case 'o':
      return integer('', bits, letter === 'u' ? 10 : 8);
    case 'x':
    case 'X':
      return integer(alternative && bits !== 0n ? '0x' : '', bits, 16);
    case 'p':
      return bits === 0n ? { prefix: '', body: '(nil)', takesZeros: false } : integer(`${sign(false)}0x`, bits, 16);
    default: {
      const body = formatFloat(bits, letter.toLowerCase(), precision, alternative);
      const isFinite = body !== 'inf' && body !== 'nan';
      const prefix = sign(bits >> 63n !== 0n) + (isFinite && letter.toLowerCase() === 'a' ? '0x' : '');
      return { prefix: inCase(prefix), body: inCase(body), takesZeros: isFinite };
    }
  }
}
