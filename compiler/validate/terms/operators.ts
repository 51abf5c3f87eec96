/** What each operator of the IR makes of terms. */
import { type FloatOperator } from '../../ir/float-operators.js';
import type { Operator } from '../../ir/operators.js';
import { bitLength, isPowerOfTwo, ones } from '../../support/bits.js';
import type { Algebra } from './algebra.js';
import { bitwise, shiftLeft, shiftRight, shiftRightSigned } from './bitwise.js';
import { areEqual, isNegative } from './comparisons.js';
import { LinearForm } from './linear-form.js';
import { multiply, quotient, remainder } from './products.js';
import { signedForm } from './sums.js';
import type { Term } from './term.js';

/** `bits` is the width of the result, and `from` that of the first operand. */
type Rule = (algebra: Algebra, args: readonly Term[], bits: number, from: number) => Term;

const add: Rule = (algebra, [a, b], bits) => algebra.wrap(LinearForm.of(a).add(b), bits);
const same: Rule = (_, [a]) => a;

const unsignedQuotient: Rule = (algebra, [a, b], bits) => {
  const { table, logic } = algebra;
  return logic.ite(areEqual(algebra, b, table.zero), table.constant(ones(bits)), quotient(algebra, a, b));
};

function signedLess(orEqual: bigint): Rule {
  return (algebra, [a, b], _, from) =>
    isNegative(
      algebra,
      signedForm(algebra, a, from)
        .plus(-orEqual)
        .addForm(signedForm(algebra, b, from), -1n),
    );
}

function signAndMagnitude(algebra: Algebra, term: Term, bits: number): [negative: Term, magnitude: Term] {
  const form = signedForm(algebra, term, bits);
  const needed = Math.max(...form.range().map((bound) => bitLength(bound < 0n ? -bound : bound)));
  const negative = isNegative(algebra, form);
  return [negative, negatedIf(algebra, negative, algebra.low(term, needed), needed)];
}

/** A signed quotient by a positive power of two, as compilers write it; nothing for any other divisor. */
function shiftedTowardZero(algebra: Algebra, [dividend, divisor]: readonly Term[], bits: number): Term | undefined {
  if (divisor.kind !== 'constant' || !isPowerOfTwo(divisor.constant) || divisor.width === bits) return undefined;
  const negative = isNegative(algebra, signedForm(algebra, dividend, bits));
  const biased = algebra.wrap(LinearForm.of(dividend).add(negative, divisor.constant - 1n), bits);
  return shiftRightSigned(algebra, biased, algebra.table.constant(BigInt(divisor.width - 1)), bits);
}

export function negatedIf(algebra: Algebra, condition: Term, term: Term, bits: number): Term {
  return algebra.logic.ite(condition, algebra.wrap(LinearForm.of(term, -1n), bits), term);
}

export const RULES: Readonly<Record<Exclude<Operator, FloatOperator>, Rule>> = {
  add,
  ptradd: add,
  sub: (algebra, [a, b], bits) => algebra.wrap(LinearForm.of(a).add(b, -1n), bits),
  mul: (algebra, [a, b], bits) => multiply(algebra, a, b, bits),
  udiv: unsignedQuotient,
  urem: (algebra, [a, b]) => remainder(algebra, a, b),
  sdiv: (algebra, args, bits) => {
    const shifted = shiftedTowardZero(algebra, args, bits);
    if (shifted) return shifted;
    const [[aNegative, a], [bNegative, b]] = args.map((arg) => signAndMagnitude(algebra, arg, bits));
    const magnitude = unsignedQuotient(algebra, [a, b], bits, bits);
    return negatedIf(algebra, algebra.logic.xor(aNegative, bNegative), magnitude, bits);
  },
  srem: (algebra, args, bits) => {
    const shifted = shiftedTowardZero(algebra, args, bits);
    if (shifted) return algebra.wrap(LinearForm.of(args[0]).add(shifted, -args[1].constant), bits);
    const [[negative, a], [, b]] = args.map((arg) => signAndMagnitude(algebra, arg, bits));
    return negatedIf(algebra, negative, remainder(algebra, a, b), bits);
  },
  and: (algebra, args) => bitwise(algebra, 'and', args, -1n),
  or: (algebra, args) => bitwise(algebra, 'or', args, 0n),
  xor: (algebra, args) => bitwise(algebra, 'xor', args, 0n),
  shl: (algebra, [a, amount], bits) => shiftLeft(algebra, a, amount, bits),
  lshr: (algebra, [a, amount]) => shiftRight(algebra, a, amount),
  ashr: (algebra, [a, amount], bits) => shiftRightSigned(algebra, a, amount, bits),
  eq: (algebra, [a, b]) => areEqual(algebra, a, b),
  ne: (algebra, [a, b]) => algebra.logic.not(areEqual(algebra, a, b)),
  ult: (algebra, [a, b]) => isNegative(algebra, LinearForm.of(a).add(b, -1n)),
  ule: (algebra, [a, b]) => isNegative(algebra, LinearForm.of(a, 1n, -1n).add(b, -1n)),
  slt: signedLess(0n),
  sle: signedLess(1n),
  select: ({ logic }, [condition, a, b]) => logic.ite(condition, a, b),
  zext: same,
  copy: same,
  inttoptr: same,
  sext: (algebra, [a], bits, from) => algebra.wrap(signedForm(algebra, a, from), bits),
  trunc: (algebra, [a], bits) => algebra.low(a, bits),
};
