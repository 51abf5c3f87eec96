/**
 * The normal form of sums. A sum that provably does not wrap is exact, and so the same term at whatever width it
 * was computed; any other has its addends cut to the bits that can matter.
 */
import { bitLength, ones, signed, trailingZeros, unsigned } from '../../support/bits.js';
import { groupBy } from '../../support/collections.js';
import type { Algebra } from './algebra.js';
import { LinearForm } from './linear-form.js';
import { isCondition, type Term } from './term.js';

/** Sums with more addends stay whole inside others, or a long accumulation would take quadratic space. */
const MOST_ADDENDS = 96;

const MOST_MIXING = 4;

/**
 * A sum in a late round of a hash. It is not cut or split: each piece would be a new term, which every later round
 * would cut and split again.
 */
export function isWellMixed(term: Term): boolean {
  return term.kind === 'wrap' && term.mixing >= MOST_MIXING;
}

/** The term as a form that equals it in integers. */
export function exactForm(algebra: Algebra, term: Term): LinearForm {
  return spread(algebra, LinearForm.of(term), Infinity);
}

/** The term, read as a signed number of `bits` bits, as a form that equals that number. */
export function signedForm(algebra: Algebra, term: Term, bits: number): LinearForm {
  const half = 1n << BigInt(bits - 1);
  if (term.greatest < half) return exactForm(algebra, term);
  return (
    algebra.signedChoice(term, bits) ??
    exactForm(algebra, algebra.wrap(LinearForm.of(term, 1n, half), bits)).plus(-half)
  );
}

/** A form that equals `form` modulo 2^`bits`, or in integers where `bits` is infinite, with no sum among its terms. */
export function spread(algebra: Algebra, form: LinearForm, bits: number): LinearForm {
  const flat = new LinearForm(form.constant);
  const add = (term: Term, coefficient: bigint): void => {
    const opens = term.kind === 'sum' || (term.kind === 'wrap' && term.bits >= bits - trailingZeros(coefficient));
    const wouldBeCut = isWellMixed(term) && term.bits > bits - trailingZeros(coefficient);
    if (opens && !wouldBeCut && term.args.length <= MOST_ADDENDS) {
      flat.constant += coefficient * term.constant;
      term.args.forEach((arg, position) => add(arg, coefficient * term.numbers[position]));
    } else if (term.kind === 'ite' && term.args[1].kind === 'constant' && term.args[2].kind === 'constant') {
      const [condition, ifSet, ifClear] = term.args;
      flat.add(ifClear, coefficient).add(condition, coefficient * (ifSet.constant - ifClear.constant));
    } else if (isCondition(term) && !algebra.logic.isPositive(term)) {
      flat.add(algebra.table.one, coefficient).add(algebra.logic.not(term), -coefficient);
    } else {
      flat.add(term, coefficient);
    }
  };
  for (const [term, coefficient] of form.coefficients) add(term, coefficient);
  return bits === Infinity ? flat : reduced(flat, bits);
}

function reduced(form: LinearForm, bits: number): LinearForm {
  return form.map((coefficient) => unsigned(coefficient, bits), unsigned(form.constant, bits));
}

/** The same form modulo 2^`bits`, with the coefficients nearest to zero. */
export function centred(form: LinearForm, bits: number): LinearForm {
  return form.map((coefficient) => -signed(-coefficient, bits), form.constant);
}

export function wrapSum(algebra: Algebra, input: LinearForm, bits: number): Term {
  if (bits === 0) return algebra.table.zero;
  let form = mergeCuts(algebra, spread(algebra, input, bits), bits);
  for (;;) {
    const exact = withoutWrapping(form, bits) ?? withoutWrapping(centred(form, bits), bits);
    if (exact) return exactSum(algebra, exact);
    const cut = cutAddends(algebra, form, bits);
    if (!cut) {
      // Reducing the coefficients can hide that the sum, as it was given, does not wrap.
      const asGiven = withoutWrapping(spread(algebra, input, Infinity), bits);
      return asGiven ? exactSum(algebra, asGiven) : wrappingSum(algebra, form, bits);
    }
    form = mergeCuts(algebra, spread(algebra, cut, bits), bits);
  }
}

/** The form, less the multiple of 2^`bits` that wrapping takes away, if that is always the same multiple. */
function withoutWrapping(form: LinearForm, bits: number): LinearForm | undefined {
  const [least, greatest] = form.range().map((bound) => bound >> BigInt(bits));
  if (least !== greatest) return undefined;
  return least === 0n ? form : form.plus(-least << BigInt(bits));
}

/** The form with each addend cut to the bits that reach the result, or read as signed if that spans less. */
function cutAddends(algebra: Algebra, form: LinearForm, bits: number): LinearForm | undefined {
  const cut = new LinearForm(form.constant);
  let changed = false;
  for (const [term, coefficient] of form.coefficients) {
    const needed = bits - trailingZeros(coefficient);
    const narrow = algebra.low(term, needed);
    const asSigned = narrow === term && term.width === needed ? algebra.signedChoice(term, needed) : undefined;
    const isTighter = asSigned !== undefined && asSigned.span() < term.greatest - term.least;
    changed ||= isTighter || narrow !== term;
    if (isTighter) cut.addForm(asSigned, coefficient);
    else cut.add(narrow, coefficient);
  }
  return changed ? cut : undefined;
}

/** Joins addends that are cuts of one term: `x + 2·low(x)` is `3·x`, if the cut has all the bits that matter. */
function mergeCuts(algebra: Algebra, form: LinearForm, bits: number): LinearForm {
  if (form.coefficients.size < 2) return form;
  const addends = [...form.coefficients].map(([term, coefficient]) => {
    const needed = bits - trailingZeros(coefficient);
    let [root, agreeing] = [term, Infinity];
    for (let origin = algebra.origins.get(root); origin && origin.bits >= needed; origin = algebra.origins.get(root))
      [root, agreeing] = [origin.source, Math.min(agreeing, origin.bits)];
    return { term, coefficient, root, agreeing };
  });
  const groups = groupBy(addends, ({ root }) => root);
  if (groups.size === addends.length) return form;
  const merged = new LinearForm(form.constant);
  for (const group of groups.values()) {
    const widest = group.reduce((a, b) => (b.agreeing > a.agreeing ? b : a));
    for (const { coefficient } of group) merged.add(widest.term, coefficient);
  }
  return reduced(merged, bits);
}

/** The term for a spread form that is never negative. */
export function exactSum({ table, logic }: Algebra, form: LinearForm): Term {
  const { args, numbers } = form.sorted();
  const { constant } = form;
  if (args.length === 0) return table.constant(constant);
  if (args.length === 1 && numbers[0] === 1n && constant === 0n) return args[0];
  if (args.length === 1 && isCondition(args[0]))
    return logic.ite(args[0], table.constant(constant + numbers[0]), table.constant(constant));
  const [least, greatest] = form.range();
  return table.intern({ kind: 'sum', args, numbers, constant }, { least, greatest, mask: possibleBits(form) });
}

/** Where the addends are fields that cannot carry into each other, their bits; else all above the common zeros. */
function possibleBits(form: LinearForm): bigint {
  let fields = form.constant;
  let all = form.constant;
  for (const [term, coefficient] of form.coefficients) {
    const field = term.mask * coefficient;
    const isShift = coefficient > 0n && (coefficient & (coefficient - 1n)) === 0n;
    fields = isShift && fields >= 0n && (fields & field) === 0n ? fields | field : -1n;
    all |= coefficient * (term.mask & -term.mask);
  }
  return fields >= 0n ? fields : -(all & -all);
}

function wrappingSum(algebra: Algebra, form: LinearForm, bits: number): Term {
  const { table, logic } = algebra;
  const zeros = trailingZeros(form.divisor());
  if (zeros > 0) {
    const shift = BigInt(zeros);
    const upper = algebra.wrap(
      form.map((coefficient) => coefficient >> shift, form.constant >> shift),
      bits - zeros,
    );
    return exactSum(algebra, spread(algebra, LinearForm.of(upper, 1n << shift, form.constant & ones(zeros)), Infinity));
  }
  const { args, numbers } = form.sorted();
  if (bits === 1) return args.reduce((parity, bit) => logic.xor(parity, bit), table.constant(form.constant));
  if (args.length === 1 && isCondition(args[0]))
    return logic.ite(
      args[0],
      table.constant(unsigned(form.constant + numbers[0], bits)),
      table.constant(form.constant),
    );
  return table.intern({ kind: 'wrap', args, numbers, constant: form.constant, bits }, { greatest: ones(bits) });
}

/**
 * A sum without its lowest `bits` bits. Addends that are multiples of 2^`bits` move out of the shift.
 * Nothing where there is no such addend and no common factor.
 */
export function highOfSum(algebra: Algebra, term: Term, bits: number): Term | undefined {
  const shift = BigInt(bits);
  const inside = LinearForm.inside(term, term.constant);
  // A sum that spans less than its modulus is divided as an integer, whatever its width.
  const isInteger = term.kind === 'sum' || bitLength(centred(inside, term.bits).span() + ones(bits)) <= term.bits;
  const whole = isInteger && term.kind === 'wrap' ? centred(inside, term.bits) : inside;
  const upper = whole.map((coefficient) => (coefficient & ones(bits) ? 0n : coefficient >> shift), 0n);
  const lower = whole.map((coefficient) => (coefficient & ones(bits) ? coefficient : 0n), whole.constant);
  const carried = isInteger ? lower.range()[0] >> shift : lower.constant >> shift;
  upper.constant = carried;
  lower.constant -= carried << shift;

  const zeros = lower.coefficients.size > 0 ? trailingZeros(lower.divisor()) : 0;
  if (upper.coefficients.size === 0 && carried === 0n && zeros === 0) return undefined;
  const rest = lower.map((coefficient) => coefficient >> BigInt(zeros), lower.constant >> BigInt(zeros));
  const restBits = isInteger ? bitLength(rest.range()[1]) : term.bits - zeros;
  upper.add(algebra.high(algebra.wrap(rest, restBits), bits - zeros));
  return algebra.wrap(upper, term.width - bits);
}
