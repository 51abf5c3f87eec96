/** Multiplication and division. A product that cannot wrap keeps its range; any other becomes a polynomial. */
import { bitLength, ones } from '../../support/bits.js';
import type { Algebra } from './algebra.js';
import { floorDivide, greatestCommonDivisor, LinearForm } from './linear-form.js';
import { exactForm, exactSum, signedForm, spread } from './sums.js';
import { byAge, isCondition, type Term } from './term.js';

const MOST_MONOMIALS = 12;
const MOST_FACTORS = 6;

export function multiply(algebra: Algebra, a: Term, b: Term, bits: number): Term {
  if (a.kind === 'constant') return algebra.wrap(LinearForm.of(b, a.constant), bits);
  if (b.kind === 'constant') return multiply(algebra, b, a, bits);
  if (isCondition(a)) return algebra.logic.ite(a, b, algebra.table.zero);
  if (isCondition(b)) return multiply(algebra, b, a, bits);
  const exact = exactProduct(algebra, narrowerForm(algebra, a, bits), narrowerForm(algebra, b, bits), bits);
  return algebra.wrap(exact ?? polynomial(algebra, a, b, bits), bits);
}

/** The signed or the unsigned reading of a term, whichever spans less. */
function narrowerForm(algebra: Algebra, term: Term, bits: number): LinearForm {
  const signed = signedForm(algebra, term, bits);
  return signed.span() < term.greatest - term.least ? signed : exactForm(algebra, term);
}

/** Nothing where the product spans 2^`bits` or more. */
function exactProduct(algebra: Algebra, a: LinearForm, b: LinearForm, bits: number): LinearForm | undefined {
  const [least, greatest] = productRange(a, b);
  if (bitLength(greatest - least) > bits) return undefined;
  const factors = [a, b].map((form) => {
    const scale = greatestCommonDivisor(form.divisor(), form.constant) || 1n;
    const primitive = form.map((coefficient) => coefficient / scale, form.constant / scale);
    const [offset] = primitive.range();
    return { scale, offset, term: exactSum(algebra, primitive.plus(-offset)) };
  });
  const [first, second] = factors.sort((x, y) => byAge(x.term, y.term) || Number(x.offset - y.offset));
  const scale = first.scale * second.scale;
  const product = algebra.table.intern(
    {
      kind: 'product',
      args: [first.term, second.term],
      numbers: [first.offset, second.offset],
      constant: -least / scale,
    },
    { greatest: (greatest - least) / scale },
  );
  return LinearForm.of(product, scale, least);
}

function productRange(a: LinearForm, b: LinearForm): [bigint, bigint] {
  const corners = a.range().flatMap((x) => b.range().map((y) => x * y));
  return [corners.reduce((x, y) => (x < y ? x : y)), corners.reduce((x, y) => (x > y ? x : y))];
}

function polynomial(algebra: Algebra, a: Term, b: Term, bits: number): LinearForm {
  const [left, right] = [a, b].map((term) => spread(algebra, LinearForm.of(term), bits));
  if (left.coefficients.size * right.coefficients.size > MOST_MONOMIALS)
    return LinearForm.of(monomial(algebra, a, b, bits));
  const result = new LinearForm().addForm(left, right.constant).addForm(right.plus(-right.constant), left.constant);
  for (const [x, xTimes] of left.coefficients)
    for (const [y, yTimes] of right.coefficients) result.add(monomial(algebra, x, y, bits), xTimes * yTimes);
  return result;
}

function monomial(algebra: Algebra, a: Term, b: Term, bits: number): Term {
  if (isCondition(a) || isCondition(b)) return multiply(algebra, algebra.low(a, bits), algebra.low(b, bits), bits);
  const exact = exactProduct(algebra, LinearForm.of(a), LinearForm.of(b), bits);
  if (exact) return algebra.wrap(exact, bits);
  const factors = [a, b].flatMap((term) => (term.kind === 'monomial' && term.bits >= bits ? term.args : [term]));
  const args = (factors.length > MOST_FACTORS ? [a, b] : factors).map((term) => algebra.low(term, bits)).sort(byAge);
  return algebra.table.intern({ kind: 'monomial', args, bits }, { greatest: ones(bits) });
}

/** A `product` or a `monomial` modulo 2^`bits`, with new arguments. */
export function multiplyAgain(algebra: Algebra, term: Term, args: readonly Term[], bits: number): Term {
  const factors = args.map((arg, position) => algebra.wrap(LinearForm.of(arg, 1n, term.numbers[position]), bits));
  const product = factors.reduce((a, b) => multiply(algebra, a, b, bits));
  return algebra.wrap(LinearForm.of(product, 1n, term.constant), bits);
}

export function quotient(algebra: Algebra, dividend: Term, divisor: Term): Term {
  const { table } = algebra;
  if (dividend.greatest < divisor.least || divisor === table.zero) return table.zero;
  if (isPowerOfTwo(divisor)) return algebra.high(dividend, divisor.width - 1);
  const least = divisor.least > 0n ? dividend.least / divisor.greatest : 0n;
  const greatest = dividend.greatest / (divisor.least || 1n);
  return table.intern({ kind: 'quotient', args: [dividend, divisor] }, { least, greatest });
}

export function remainder(algebra: Algebra, dividend: Term, divisor: Term): Term {
  const { table } = algebra;
  if (dividend.greatest < divisor.least || divisor === table.zero) return dividend;
  if (isPowerOfTwo(divisor)) return algebra.low(dividend, divisor.width - 1);
  const form = exactForm(algebra, dividend);
  if (divisor.kind === 'constant' && form.divisor() % divisor.constant === 0n)
    return table.constant(form.constant - floorDivide(form.constant, divisor.constant) * divisor.constant);
  const greatest =
    divisor.least > 0n && divisor.greatest <= dividend.greatest ? divisor.greatest - 1n : dividend.greatest;
  return table.intern({ kind: 'remainder', args: [dividend, divisor] }, { greatest });
}

function isPowerOfTwo(term: Term): boolean {
  return term.kind === 'constant' && term.constant === 1n << BigInt(term.width - 1);
}
