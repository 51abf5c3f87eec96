/**
 * Forms that are cheaper in hardware but hide the arithmetic from other passes, so they come last. Each spares a
 * carry chain.
 */
import { alignmentOf } from '../../analysis/known-bits.js';
import { bitLength, isPowerOfTwo, trailingZeros } from '../../support/bits.js';
import { type Rule, rule } from './rule.js';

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
  rule(
    '(add x (zext y))',
    '(or x (zext y))',
    ({ x, y }, context) => alignmentOf(context.bitsOf(x), x.width) >= y.width,
  ),
  rule('(add x A)', '(or x A)', ({ x, A }, context) => alignmentOf(context.bitsOf(x), x.width) >= bitLength(A.value)),
  rule('(add x A)', '(xor x A)', ({ A, width }) => A.value === 1n << BigInt(width - 1)),
];
