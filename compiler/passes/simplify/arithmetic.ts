/** Sums, products and quotients. */
import { constant } from '../../ir/operand.js';
import { isPowerOfTwo, signed, trailingZeros, unsigned } from '../../support/bits.js';
import { type Context, type Match, type Rule, rule } from './rule.js';
import { isNonNegative } from './shifts.js';

const bothNonNegative = ({ x, y }: Match, context: Context): boolean =>
  isNonNegative(x, context) && isNonNegative(y, context);
const isPositivePower = ({ A, width }: Match): boolean => isPowerOfTwo(signed(A.value, width));

export const ARITHMETIC_RULES: readonly Rule[] = [
  rule('(add|sub x y)', '(xor x y)', ({ width }) => width === 1),
  rule('(mul x y)', '(and x y)', ({ width }) => width === 1),

  rule('(add x 0)', 'x'),
  rule('(add x x)', '(shl x 1)'),
  rule('(add (add x A) B)', '(add x (add A B))'),
  rule('(add (sub A x) B)', '(sub (add A B) x)'),
  rule('(add (not x) A)', '(sub (sub A 1) x)'),
  rule('(add x (sub 0 y))', '(sub x y)'),
  rule('(add (sub x y) y)', 'x'),
  rule('(add (mul! x A) (mul! x B))', '(mul x (add A B))'),

  rule('(sub x x)', '0'),
  rule('(sub x A)', '(add x (sub 0 A))'),
  rule('(sub x (sub 0 y))', '(add x y)'),
  rule('(sub (add x y) y)', 'x'),
  rule('(sub x (add x y))', '(sub 0 y)'),
  rule('(sub x (sub x y))', 'y'),
  rule('(sub (add x y) (add x z))', '(sub y z)'),
  rule('(sub A (add x B))', '(sub (sub A B) x)'),
  rule('(sub A (sub B x))', '(add x (sub A B))'),
  rule('(sub 0 (sub! x y))', '(sub y x)'),
  rule('(sub 0 (zext c))', '(sext c)', ({ c }) => c.width === 1),

  rule('(mul x 1)', 'x'),
  rule('(mul x -1)', '(sub 0 x)'),
  rule('(mul (mul x A) B)', '(mul x (mul A B))'),
  rule('(mul (shl x A) B)', '(mul x (shl B A))'),
  rule('(mul x (zext c))', '(select c x 0)', ({ c }) => c.width === 1),
  rule('(mul x (shl 1 y))', '(shl x y)'),
  rule('(mul x A)', ({ x, A, width }, context) => {
    const negated = unsigned(-A.value, width);
    if (isPowerOfTwo(A.value)) return context.binary('shl', x, trailingZeros(A.value));
    if (!isPowerOfTwo(negated)) return undefined;
    return context.binary('sub', constant(0, width), context.binary('shl', x, trailingZeros(negated)));
  }),

  rule('(udiv x (shl 1 y))', '(lshr x y)', ({ y, width }, context) => context.bitsOf(y).possible < width),
  rule('(urem x (shl 1 y))', '(and x (not (shl -1 y)))'),
  rule('(udiv x A)', ({ x, A }, context) =>
    isPowerOfTwo(A.value) ? context.binary('lshr', x, trailingZeros(A.value)) : undefined,
  ),
  rule('(urem x A)', '(and x (sub A 1))', ({ A }) => isPowerOfTwo(A.value)),

  rule('(sdiv x -1)', '(sub 0 x)'),
  rule('(srem x -1)', '0'),
  rule('(sdiv x y)', '(udiv x y)', bothNonNegative),
  rule('(srem x y)', '(urem x y)', bothNonNegative),
  // A shift rounds down and C rounds toward zero, so a negative dividend is raised first.
  rule(
    '(sdiv|srem x A)',
    ({ op, x, A, width }, context) => {
      const shift = trailingZeros(A.value);
      if ((context.bitsOf(x).possible & (A.value - 1n)) === 0n)
        return op === 'sdiv' ? context.binary('ashr', x, shift) : constant(0, width);
      const bias = context.binary('and', context.binary('ashr', x, width - 1), A.value - 1n);
      const raised = context.binary('add', x, bias);
      if (op === 'sdiv') return context.binary('ashr', raised, shift);
      return context.binary('sub', context.binary('and', raised, A.value - 1n), bias);
    },
    isPositivePower,
  ),
];

/** Constants float to the top of a sum, where they meet and fold, and leave neighbouring subscripts a common base. */
export const REASSOCIATION_RULES: readonly Rule[] = [
  rule('(add (add x A) y)', '(add (add x y) A)'),
  rule('(sub (add x A) y)', '(add (sub x y) A)'),
  rule('(sub x (add y A))', '(sub (sub x y) A)'),
  rule('(mul (add x A) B)', '(add (mul x B) (mul A B))'),
  rule('(shl (add x B) A)', '(add (shl x A) (shl B A))'),
];
