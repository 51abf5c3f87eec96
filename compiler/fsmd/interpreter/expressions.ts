/**
 * Operators as JavaScript expressions. A bit-vector below 32 bits is a non-negative number, one of exactly 32 bits
 * a signed number, and a wider one a non-negative bigint; so the engine keeps all but the last in machine integers.
 * These are only faster spellings: `OPERATORS` defines the meaning, and stands in wherever there is no spelling.
 */
import type { Operator } from '../../ir/operators.js';
import { ones, signed } from '../../support/bits.js';

export type Bits = number | bigint;

/** An expression that binds tightly and has no effect, and the width of its value. */
export interface Code {
  readonly text: string;
  readonly width: number;
}

export function isWide(width: number): boolean {
  return width > 32;
}

export function toBits(value: bigint, width: number): Bits {
  return isWide(width) ? BigInt.asUintN(width, value) : Number(BigInt.asUintN(width, value)) | 0;
}

export function fromBits(bits: Bits): bigint {
  return typeof bits === 'bigint' ? bits : BigInt(bits >>> 0);
}

export function literal(value: bigint, width: number): string {
  return isWide(width) ? `0x${value.toString(16)}n` : `(${width === 32 ? signed(value, 32) : value})`;
}

export function asUnsigned({ text, width }: Code): string {
  return width === 32 ? `(${text}>>>0)` : text;
}

export function asBigInt(code: Code): string {
  return isWide(code.width) ? code.text : `BigInt(${asUnsigned(code)})`;
}

/** The value of the bigint expression `text`, cut to `width` bits. */
export function fromBigInt(text: string, width: number): string {
  return isWide(width) ? wrap(text, width) : wrap(`Number(BigInt.asIntN(32,${text}))`, width);
}

function asSigned({ text, width }: Code): string {
  if (!isWide(width)) return width === 32 ? text : `(${text}<<${32 - width}>>${32 - width})`;
  const half = literal(1n << BigInt(width - 1), width);
  return `((${text}^${half})-${half})`;
}

/** Not by `BigInt.asUintN`: where two of its results meet, the optimiser of Node 20 can abort the process. */
function wrap(text: string, width: number): string {
  if (isWide(width)) return `((${text})&${literal(ones(width), width)})`;
  return width === 32 ? `((${text})|0)` : `((${text})&${ones(width)})`;
}

/** `shift` takes an amount below the width, of the same JavaScript type as the value. */
function shifted(amount: Code, width: number, shift: (amount: string) => string, beyond: string): string {
  const converted = isWide(width) ? asBigInt(amount) : isWide(amount.width) ? `Number(${amount.text})` : amount.text;
  return `${asUnsigned(amount)}<${width}?${wrap(shift(converted), width)}:${beyond}`;
}

/** The operator applied to `args`, or undefined where it has no fast form. */
export function expression(operator: Operator, args: readonly Code[], width: number): string | undefined {
  const [a, b, c] = args;
  const wide = isWide(width);
  const zero = literal(0n, width);
  const allOnes = (): string => literal(ones(width), width);
  const ifNegative = (then: string, otherwise: string): string => `(${asSigned(a)}<0?${then}:${otherwise})`;
  const dividing = (result: string, byZero: string): string => `${b.text}===${zero}?${byZero}:${wrap(result, width)}`;
  switch (operator) {
    case 'add':
    case 'ptradd':
      return wrap(`${a.text}+${b.text}`, width);
    case 'sub':
      return wrap(`${a.text}-${b.text}`, width);
    case 'mul':
      return wrap(wide ? `${a.text}*${b.text}` : `Math.imul(${a.text},${b.text})`, width);
    case 'udiv':
      return dividing(`${asUnsigned(a)}/${asUnsigned(b)}`, allOnes());
    case 'urem':
      return dividing(`${asUnsigned(a)}%${asUnsigned(b)}`, a.text);
    case 'sdiv':
      return dividing(`${asSigned(a)}/${asSigned(b)}`, ifNegative(literal(1n, width), allOnes()));
    case 'srem':
      return dividing(`${asSigned(a)}%${asSigned(b)}`, a.text);
    case 'and':
      return `${a.text}&${b.text}`;
    case 'or':
      return `${a.text}|${b.text}`;
    case 'xor':
      return `${a.text}^${b.text}`;
    case 'shl':
      return shifted(b, width, (amount) => `${a.text}<<${amount}`, zero);
    case 'lshr':
      return shifted(b, width, (amount) => `${a.text}${wide ? '>>' : '>>>'}${amount}`, zero);
    case 'ashr':
      return shifted(b, width, (amount) => `${asSigned(a)}>>${amount}`, ifNegative(allOnes(), zero));
    case 'eq':
      return `${a.text}===${b.text}?1:0`;
    case 'ne':
      return `${a.text}!==${b.text}?1:0`;
    case 'ult':
      return `${asUnsigned(a)}<${asUnsigned(b)}?1:0`;
    case 'ule':
      return `${asUnsigned(a)}<=${asUnsigned(b)}?1:0`;
    case 'slt':
      return `${asSigned(a)}<${asSigned(b)}?1:0`;
    case 'sle':
      return `${asSigned(a)}<=${asSigned(b)}?1:0`;
    case 'select':
      return `${a.text}?${b.text}:${c.text}`;
    case 'zext':
      return wide ? asBigInt(a) : a.text;
    case 'sext':
      return wrap(wide && !isWide(a.width) ? `BigInt(${asSigned(a)})` : asSigned(a), width);
    case 'trunc':
      return isWide(a.width) ? fromBigInt(a.text, width) : wrap(a.text, width);
    case 'copy':
    case 'inttoptr':
      return a.text;
    default:
      return undefined;
  }
}
