/**
 * The one definition of what each operator means. All are total and agree with SMT-LIB: arithmetic wraps, a shift
 * by the width or more shifts everything out, x / 0 is all ones (1 for a negative signed x), and x % 0 is x.
 */
import { ones, signed, unsigned } from '../support/bits.js';
import { FLOAT_OPERATORS } from './float-operators.js';
import type { OperatorDefinition } from './operator-definition.js';

type Binary<T> = (a: bigint, b: bigint, width: number) => T;

function arithmetic(apply: Binary<bigint>, commutative = false): OperatorDefinition {
  return { shape: 'binary', commutative, evaluate: ([a, b], _, width) => unsigned(apply(a, b, width), width) };
}

function shift(apply: Binary<bigint>): OperatorDefinition {
  return {
    shape: 'shift',
    evaluate: ([a, amount], _, width) => unsigned(apply(a, amount < width ? amount : BigInt(width), width), width),
  };
}

function comparison(holds: Binary<boolean>, commutative = false): OperatorDefinition {
  return { shape: 'comparison', commutative, evaluate: ([a, b], [width]) => (holds(a, b, width) ? 1n : 0n) };
}

function signedQuotient(a: bigint, b: bigint): bigint {
  if (b === 0n) return a < 0n ? 1n : -1n;
  return a / b;
}

const DEFINITIONS = {
  add: arithmetic((a, b) => a + b, true),
  sub: arithmetic((a, b) => a - b),
  mul: arithmetic((a, b) => a * b, true),
  udiv: arithmetic((a, b, width) => (b === 0n ? ones(width) : a / b)),
  urem: arithmetic((a, b) => (b === 0n ? a : a % b)),
  sdiv: arithmetic((a, b, width) => signedQuotient(signed(a, width), signed(b, width))),
  srem: arithmetic((a, b, width) => (b === 0n ? a : signed(a, width) % signed(b, width))),
  and: arithmetic((a, b) => a & b, true),
  or: arithmetic((a, b) => a | b, true),
  xor: arithmetic((a, b) => a ^ b, true),
  shl: shift((a, amount) => a << amount),
  lshr: shift((a, amount) => a >> amount),
  ashr: shift((a, amount, width) => signed(a, width) >> amount),
  eq: comparison((a, b) => a === b, true),
  ne: comparison((a, b) => a !== b, true),
  ult: comparison((a, b) => a < b),
  ule: comparison((a, b) => a <= b),
  slt: comparison((a, b, width) => signed(a, width) < signed(b, width)),
  sle: comparison((a, b, width) => signed(a, width) <= signed(b, width)),
  select: { shape: 'select', evaluate: ([condition, a, b]) => (condition ? a : b) },
  zext: { shape: 'widen', evaluate: ([a]) => a },
  sext: { shape: 'widen', evaluate: ([a], [from], width) => unsigned(signed(a, from), width) },
  trunc: { shape: 'narrow', evaluate: ([a], _, width) => unsigned(a, width) },
  copy: { shape: 'unary', evaluate: ([a]) => a },
  // Two forms that only tell the points-to analysis where a pointer comes from; resolving pointers removes them.
  /** `add`, whose result points where its first operand does. */
  ptradd: arithmetic((a, b) => a + b),
  /** `copy`, whose result points outside the design if its operand was computed from no address. */
  inttoptr: { shape: 'unary', evaluate: ([a]) => a },
  ...FLOAT_OPERATORS,
} satisfies Record<string, OperatorDefinition>;

export type Operator = keyof typeof DEFINITIONS;

export const OPERATORS: Readonly<Record<Operator, OperatorDefinition>> = DEFINITIONS;

export function isOperator(name: string): name is Operator {
  return Object.hasOwn(OPERATORS, name);
}
