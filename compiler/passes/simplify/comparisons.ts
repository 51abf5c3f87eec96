/** Comparisons. One with a constant is made strict, and an equation is solved for its unknown. */
import { type Constant, FALSE, type Operand, TRUE } from '../../ir/operand.js';
import { ones, signed, unsigned } from '../../support/bits.js';
import { type Context, type Match, type Rule, rule } from './rule.js';
import { isNonNegative } from './shifts.js';

const isCondition = ({ x }: Match): boolean => x.width === 1;
const sameWidth = ({ x, y }: Match): boolean => x.width === y.width;
const greatestSigned = ({ A }: Match): boolean => A.value === ones(A.width - 1);
const leastSigned = ({ A }: Match): boolean => A.value === 1n << BigInt(A.width - 1);

function fits({ value, width }: Constant, narrow: Operand, extension: string): boolean {
  return (
    value === (extension === 'sext' ? unsigned(signed(value, narrow.width), width) : unsigned(value, narrow.width))
  );
}

function decideEquation({ op, x, y }: Match, context: Context): Operand | undefined {
  if ((context.bitsOf(x).set & ~context.bitsOf(y).possible) === 0n) return undefined;
  return op === 'eq' ? FALSE : TRUE;
}

function decideOrder({ op, x, y }: Match, context: Context): Operand | undefined {
  const [left, right] = [context.bitsOf(x), context.bitsOf(y)];
  const gap = op === 'ult' ? 1n : 0n;
  if (left.possible + gap <= right.set) return TRUE;
  return left.set + gap > right.possible ? FALSE : undefined;
}

export const COMPARISON_RULES: readonly Rule[] = [
  rule('(eq|ule|sle x x)', '1'),
  rule('(ne|ult|slt x x)', '0'),
  rule('(eq|ne x y)', decideEquation),
  rule('(ult|ule x y)', decideOrder),

  rule('(ne x y)', '(xor x y)', isCondition),
  rule('(eq x y)', '(not (xor x y))', isCondition),
  rule('(eq|ne (add x A) B)', '(op x (sub B A))'),
  rule('(eq|ne (sub A x) B)', '(op x (sub A B))'),
  rule('(eq|ne (xor x A) B)', '(op x (xor A B))'),
  rule('(eq|ne (sub|xor x y) 0)', '(op x y)'),
  rule('(eq|ne (add|xor x y) x)', '(op y 0)'),
  rule('(eq|ne (add x y) (add x z))', '(op y z)'),
  rule('(eq|ne (and x 1) 0)', ({ op, x }, context) => context.binary(op, context.resize(x, 1), 0)),
  rule('(eq|ne (zext|sext x) A)', '(op x (trunc A))', ({ op2, x, A }) => fits(A, x, op2)),
  rule('(ne (or! x (zext c)) 0)', '(or (ne x 0) (ne c 0))', ({ c }) => c.width === 1),
  rule('(eq|ne|ult|ule (zext x) (zext y))', '(op x y)', sameWidth),
  rule('(eq|ne|ult|ule|slt|sle (sext x) (sext y))', '(op x y)', sameWidth),

  rule('(ule x A)', '(ult x (add A 1))', ({ A }) => A.value !== ones(A.width)),
  rule('(ule A x)', '(ult (sub A 1) x)', ({ A }) => A.value !== 0n),
  rule('(ult x 1)', '(eq x 0)'),
  rule('(ult 0 x)', '(ne x 0)'),
  rule('(ult (zext x) A)', '(ult x (trunc A))', ({ x, A }) => fits(A, x, 'zext')),
  rule('(ult A (zext x))', '(ult (trunc A) x)', ({ x, A }) => fits(A, x, 'zext')),

  rule('(sle x A)', '1', greatestSigned),
  rule('(sle A x)', '1', leastSigned),
  rule('(slt A x)', '0', greatestSigned),
  rule('(slt x A)', '0', leastSigned),
  rule('(sle x A)', '(slt x (add A 1))', (match) => !greatestSigned(match)),
  rule('(sle A x)', '(slt (sub A 1) x)', (match) => !leastSigned(match)),
  rule('(slt x y)', '(ult x y)', ({ x, y }, context) => isNonNegative(x, context) && isNonNegative(y, context)),
  rule('(sle x y)', '(ule x y)', ({ x, y }, context) => isNonNegative(x, context) && isNonNegative(y, context)),
  rule('(slt A x)', '1', ({ x, A }, context) => isNonNegative(x, context) && !isNonNegative(A, context)),
  rule('(slt x A)', '0', ({ x, A }, context) => isNonNegative(x, context) && !isNonNegative(A, context)),
  rule('(slt (sext x) A)', '(slt x (trunc A))', ({ x, A }) => fits(A, x, 'sext')),
  rule('(slt A (sext x))', '(slt (trunc A) x)', ({ x, A }) => fits(A, x, 'sext')),

  // The three-way comparison `(a > b) - (a < b)`, asked for its sign.
  rule('(slt 0 (sub (zext c) (zext d)))', '(and c (not d))', ({ c, d }) => c.width === 1 && d.width === 1),
  rule('(slt (sub (zext c) (zext d)) 0)', '(and (not c) d)', ({ c, d }) => c.width === 1 && d.width === 1),
  rule('(and (slt x y) (sle x y))', '(slt x y)'),
  rule('(and (ult x y) (ule x y))', '(ult x y)'),
];
