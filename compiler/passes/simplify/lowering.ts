/**
 * Forms that are cheaper in hardware but hide the arithmetic from other passes, so they come last. Most spare a carry
 * chain. The rest move a select in front of an adder, where it fits into the lookup table that each bit has anyway.
 */
import { alignmentOf } from '../../analysis/known-bits.js';
import { type Operand, sameOperand } from '../../ir/operand.js';
import { bitLength, isPowerOfTwo, trailingZeros } from '../../support/bits.js';
import { type Context, type Match, type Rule, rule } from './rule.js';

/** Whether `operand` is computed from `source` by more than wiring, as far as a short look can tell. */
function waitsFor(operand: Operand, source: Operand, context: Context, depth = 6, isSlow = false): boolean {
  if (sameOperand(operand, source)) return isSlow;
  const definition = depth > 0 ? context.definitionOf(operand) : undefined;
  if (!definition) return false;
  const isFast = ['trunc', 'lshr', 'xor', 'and', 'or'].includes(definition.operator);
  return definition.args.some((arg) => waitsFor(arg, source, context, depth - 1, isSlow || !isFast));
}

/** The adder will wait for the condition; that must not put a comparator and an adder in a row on the way from `x`. */
const canWait = ({ c, x }: Match, context: Context): boolean => !waitsFor(c, x, context);
/** A counter's select costs nothing: it becomes the register's clock enable. */
const canMask = (match: Match, context: Context): boolean =>
  (match.y.kind === 'value' || context.definitionOf(match.x) !== undefined) && canWait(match, context);

/** So many bits are compared by one lookup table. */
const SMALL_BITS = 6;

/** A difference is better compared as it is, since its test for zero would become a second comparison of words. */
const isSmallLimit = ({ x, A }: Match, context: Context): boolean =>
  x.width >= 3 * SMALL_BITS && bitLength(A.value + 1n) <= SMALL_BITS && context.definitionOf(x)?.operator !== 'sub';

/** Whether `x` is below `limit`. */
function withHighBitsZero({ x }: Match, limit: bigint, context: Context): Operand {
  const isSmall = context.binary('eq', context.binary('lshr', x, SMALL_BITS), 0);
  return context.binary('and', isSmall, context.binary('ult', context.resize(x, SMALL_BITS), limit));
}

export const LOWERING_RULES: readonly Rule[] = [
  rule('(slt x 0)', ({ x }, context) => context.slice(x, x.width - 1, 1)),
  rule('(slt -1 x)', ({ x }, context) => context.not(context.slice(x, x.width - 1, 1))),
  rule(
    '(ult x A)',
    ({ x, A }, context) => context.binary('eq', context.binary('lshr', x, trailingZeros(A.value)), 0),
    ({ A }) => isPowerOfTwo(A.value),
  ),
  rule(
    '(ult A x)',
    ({ x, A }, context) => context.binary('ne', context.binary('lshr', x, trailingZeros(A.value + 1n)), 0),
    ({ A }) => isPowerOfTwo(A.value + 1n),
  ),
  // Against a small constant, the high bits need only be tested for zero.
  rule('(slt x A)', '(or (slt x 0) (ult x A))', isSmallLimit),
  rule('(slt A x)', '(and (slt -1 x) (ult A x))', isSmallLimit),
  rule('(ult x A)', (match, context) => withHighBitsZero(match, match.A.value, context), isSmallLimit),
  rule(
    '(ult A x)',
    (match, context) => context.not(withHighBitsZero(match, match.A.value + 1n, context)),
    isSmallLimit,
  ),
  rule(
    '(add x (zext y))',
    '(or x (zext y))',
    ({ x, y }, context) => alignmentOf(context.bitsOf(x), x.width) >= y.width,
  ),
  rule('(add x A)', '(or x A)', ({ x, A }, context) => alignmentOf(context.bitsOf(x), x.width) >= bitLength(A.value)),
  rule('(add x A)', '(xor x A)', ({ A, width }) => A.value === 1n << BigInt(width - 1)),

  rule('(select c (add|sub! x y) x)', '(op x (select c y 0))', canMask),
  rule('(select c x (add|sub! x y))', '(op x (select c 0 y))', canMask),
  rule('(select c (sub! 0 x) x)', '(add (xor x (sext c)) (zext c))', canWait),
  rule('(select c x (sub! 0 x))', '(add (xor x (sext (not c))) (zext (not c)))', canWait),
  rule('(select c (sub! x y) (add! x y))', '(add (add x (xor y (sext c))) (zext c))', canWait),
  rule('(select c (add! x y) (sub! x y))', '(add (add x (xor y (sext (not c)))) (zext (not c)))', canWait),
];
