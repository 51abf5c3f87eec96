/**
 * Shifts and casts, which cost only wire when their amounts are constant. They are simplified for what they hide:
 * the field of a struct value, or the subscript in a byte address.
 */
import { alignmentOf } from '../../analysis/known-bits.js';
import { constant, type Operand } from '../../ir/operand.js';
import { ones, unsigned } from '../../support/bits.js';
import { type Context, type Match, type Rule, rule } from './rule.js';

export function isNonNegative(operand: Operand, context: Context): boolean {
  return context.bitsOf(operand).possible >> BigInt(operand.width - 1) === 0n;
}

/** Whether `y` has none of the `count` bits from `low` up. */
function isClear(y: Operand, low: bigint, count: number, context: Context): boolean {
  return low >= y.width || ((context.bitsOf(y).possible >> low) & ones(count)) === 0n;
}

const inRange = ({ A, width }: Match): boolean => A.value < width;
const sliceInside = ({ x, A, width }: Match): boolean => A.value + BigInt(width) <= x.width;

export const SHIFT_RULES: readonly Rule[] = [
  rule('(copy x)', 'x'),
  rule('(shl|lshr|ashr x 0)', 'x'),
  rule('(shl|lshr|ashr x (zext y))', '(op x y)'),
  rule('(ashr x y)', '(lshr x y)', ({ x }, context) => isNonNegative(x, context)),
  rule(
    '(shl|lshr|ashr (shl|lshr|ashr x A) B)',
    ({ op, x, A, B, width }, context) => context.binary(op, x, A.value + B.value < width ? A.value + B.value : width),
    ({ op, op2 }) => op === op2,
  ),
  rule('(shl (mul! x B) A)', '(mul x (shl B A))'),
  rule('(shl (lshr|ashr x A) A)', '(and x (shl -1 A))'),
  rule(
    '(lshr (shl x B) A)',
    ({ x, A, B, width }, context) => {
      const moved =
        A.value < B.value ? context.binary('shl', x, B.value - A.value) : context.binary('lshr', x, A.value - B.value);
      return context.binary('and', moved, ones(width) >> A.value);
    },
    (match) => inRange(match) && match.B.value < match.width,
  ),
  rule(
    '(ashr (shl x A) A)',
    ({ x, A, width }, context) => context.resize(context.resize(x, width - Number(A.value)), width, 'sext'),
    inRange,
  ),
  rule('(lshr (or|xor x y) A)', '(lshr x A)', ({ y, A, width }, context) => isClear(y, A.value, width, context)),
  rule('(lshr (and x B) A)', '(and (lshr x A) (lshr B A))'),
  rule('(lshr (zext x) A)', '(zext (lshr x A))'),
  rule('(ashr (sext x) A)', '(sext (ashr x A))'),

  rule('(zext (zext x))', '(zext x)'),
  rule('(sext (zext|sext x))', '(op x)'),
  rule('(sext x)', '(zext x)', ({ x }, context) => isNonNegative(x, context)),
  rule('(trunc (zext|sext|trunc x))', '(op x)'),

  rule('(trunc (and x A))', '(trunc x)', ({ A, width }) => unsigned(~A.value, width) === 0n),
  rule('(trunc (add|or|xor x y))', '(trunc x)', ({ y, width }, context) => isClear(y, 0n, width, context)),
  rule('(trunc (and|or|xor! x A))', '(op (trunc x) (trunc A))'),
  rule('(trunc (ashr x A))', '(trunc (lshr x A))', sliceInside),
  rule('(trunc (lshr (or|xor x y) A))', '(trunc (lshr x A))', ({ y, A, width }, context) =>
    isClear(y, A.value, width, context),
  ),
  rule('(trunc (lshr (select! c x y) A))', '(select c (trunc (lshr x A)) (trunc (lshr y A)))', ({ x }) => x.width > 64),
  rule(
    '(trunc (lshr x A))',
    ({ x, A, width }, context) => context.resize(exactQuotient(x, Number(A.value), context), width),
    (match, context) => sliceInside(match) && isScaledSum(match.x, Number(match.A.value), context, SUM_DEPTH),
  ),
];

const SUM_DEPTH = 8;

/** Whether the operand is a sum or a product that shows a factor of 2^`shift` in some term, and has it in all. */
function isScaledSum(operand: Operand, shift: number, context: Context, depth: number): boolean {
  if (depth === 0 || alignmentOf(context.bitsOf(operand), operand.width) < shift) return false;
  const definition = context.definitionOf(operand);
  if (!definition) return false;
  const { operator, args } = definition;
  if (operator === 'shl') return args[1].kind === 'constant' && args[1].value >= shift;
  if (operator === 'mul') return args[1].kind === 'constant' && unsigned(args[1].value, shift) === 0n;
  if (operator !== 'add' && operator !== 'sub' && operator !== 'select') return false;
  const terms = args.slice(-2);
  return (
    terms.every((term) => alignmentOf(context.bitsOf(term), term.width) >= shift) &&
    (terms.every((term) => term.kind === 'constant') ||
      terms.some((term) => isScaledSum(term, shift, context, depth - 1)))
  );
}

/** A multiple of 2^`shift`, divided by it. The top `shift` bits of the result are arbitrary. */
function exactQuotient(operand: Operand, shift: number, context: Context, depth = SUM_DEPTH): Operand {
  const definition = isScaledSum(operand, shift, context, depth) ? context.definitionOf(operand) : undefined;
  if (!definition) return context.binary('lshr', operand, shift);
  const { operator, args } = definition;
  const [first, second] = args;
  const divided = (term: Operand): Operand => exactQuotient(term, shift, context, depth - 1);
  if (operator === 'select') return context.select(first, divided(second), divided(args[2]));
  if (operator === 'shl')
    return context.binary('shl', first, context.binary('sub', second, constant(shift, second.width)));
  if (operator === 'mul') return context.binary('mul', first, context.binary('ashr', second, shift));
  return context.binary(operator, divided(first), divided(second));
}
