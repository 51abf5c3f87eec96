/**
 * The Verilog form of each operator. Every cell drives a wire of its own, and its operands are names or sized
 * constants, so no width or sign is left to the context.
 */
import { basename } from 'node:path';
import type { Compute } from '../ir/instruction.js';
import { type Operator, OPERATORS } from '../ir/operators.js';
import type { SourceLocation } from '../support/diagnostics.js';

/** A name or an expression, with its number of bits. */
export interface Signal {
  readonly name: string;
  readonly width: number;
}

export interface Port extends Signal {
  readonly direction: 'input' | 'output';
  readonly meaning: string;
}

type Form = (args: readonly string[], operandWidth: number, width: number) => string;

const infix =
  (symbol: string): Form =>
  ([a, b]) =>
    `${a} ${symbol} ${b}`;
const signedInfix =
  (symbol: string): Form =>
  ([a, b]) =>
    `$signed(${a}) ${symbol} $signed(${b})`;

const FORMS: Partial<Record<Operator, Form>> = {
  add: infix('+'),
  sub: infix('-'),
  // The low bits are the same for either sign, and this form lets synthesis see through both kinds of extension.
  mul: signedInfix('*'),
  and: infix('&'),
  or: infix('|'),
  xor: infix('^'),
  shl: infix('<<'),
  lshr: infix('>>'),
  ashr: ([a, amount]) => `$signed(${a}) >>> ${amount}`,
  eq: infix('=='),
  ne: infix('!='),
  ult: infix('<'),
  ule: infix('<='),
  slt: signedInfix('<'),
  sle: signedInfix('<='),
  select: ([condition, a, b]) => `${condition} ? ${a} : ${b}`,
  zext: ([a], from, to) => `{${literal(0n, to - from)}, ${a}}`,
  sext: ([a], from, to) => (from === 1 ? `{${to}{${a}}}` : `{{${to - from}{${a}[${from - 1}]}}, ${a}}`),
  trunc: ([a], _, to) => `${a}[${to - 1}:0]`,
  copy: ([a]) => a,
};

export function expressionOf({ operator, args, result }: Compute, operands: readonly string[]): string {
  const form = FORMS[operator];
  if (!form) throw new Error(`${operator} is not plain logic`);
  const amount = OPERATORS[operator].shape === 'shift' ? args[1] : undefined;
  // Verilator refuses a huge constant amount, and any amount past the width means the same.
  const texts =
    amount?.kind === 'constant' ? [operands[0], `${Math.min(Number(amount.value), result.width)}`] : operands;
  return form(texts, args[0].width, result.width);
}

export function literal(bits: bigint | number, width: number): string {
  if (width === 1) return `1'b${bits}`;
  return bits < 4096 ? `${width}'d${bits}` : `${width}'h${bits.toString(16)}`;
}

export function anyOf(terms: readonly string[], width = 1): string {
  return terms.length > 0 ? terms.join(' | ') : literal(0n, width);
}

export function grouped(expression: string): string {
  return expression.includes(' ') ? `(${expression})` : expression;
}

/** For a comment. It starts with a word of ours, lest a tool take the name of a file for a directive. */
export function placeOf(location: SourceLocation | undefined): string {
  return location ? `at ${harmless(basename(location.file))}:${location.line}` : '';
}

/** Text of the user's, fit to stand in a comment. */
export function harmless(text: string): string {
  return text.replace(/[^\w.+-]/g, '_').replace(/(translate)_(o)/gi, '$1-$2');
}
