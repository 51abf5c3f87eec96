/** Comparisons as linear constraints over integers, in lowest terms and with a positive first coefficient. */
import { trailingZeros } from '../../support/bits.js';
import { memoize } from '../../support/collections.js';
import type { Algebra } from './algebra.js';
import { floorDivide, LinearForm } from './linear-form.js';
import { sizeOf } from './logic.js';
import { centred, exactForm, spread } from './sums.js';
import { isCondition, type Term } from './term.js';

/** Each node of a choice's condition beyond the first counts as one more alternative. */
const MOST_ALTERNATIVES = 24;

/** Whether the form is below zero. */
export function isNegative(algebra: Algebra, input: LinearForm): Term {
  const { table, logic } = algebra;
  const form = spread(algebra, input, Infinity);
  const [least, greatest] = form.range();
  if (greatest < 0n) return table.one;
  if (least >= 0n) return table.zero;
  const { args, numbers } = form.sorted();
  if (numbers[0] < 0n)
    return logic.not(
      isNegative(
        algebra,
        form.map((number) => -number, -form.constant - 1n),
      ),
    );
  if (args.length === 1 && isCondition(args[0])) return logic.not(args[0]);
  const divisor = form.divisor();
  const bound = -floorDivide(form.constant, divisor);
  const lifted = byCases(algebra, form, (inCase) => isNegative(algebra, inCase));
  if (lifted) return lifted;

  const [only] = args;
  if (args.length === 1 && only.kind === 'wrap' && bound === 1n << BigInt(only.bits - 1)) {
    // A test of the sign bit has two forms, of which the one that does not wrap, or has the smaller constant, is kept.
    const flipped = algebra.wrap(LinearForm.of(only, 1n, bound), only.bits);
    if (flipped.kind !== 'wrap' || (only.constant >= bound && flipped.constant < bound))
      return logic.not(isNegative(algebra, LinearForm.of(flipped, 1n, -bound)));
  }
  const lowest = numbers.map((number) => number / divisor);
  return table.intern({ kind: 'less', args, numbers: lowest, constant: bound }, { greatest: 1n });
}

/** Whether the form is zero. At either end of its range that is an inequality. */
export function isZero(algebra: Algebra, input: LinearForm): Term {
  const { table, logic } = algebra;
  const form = spread(algebra, input, Infinity);
  const [least, greatest] = form.range();
  if (least > 0n || greatest < 0n) return table.zero;
  if (least === 0n) return isNegative(algebra, form.plus(-1n));
  if (greatest === 0n) return logic.not(isNegative(algebra, form));
  const { args, numbers } = form.sorted();
  const divisor = numbers[0] < 0n ? -form.divisor() : form.divisor();
  if (form.constant % divisor !== 0n) return table.zero;
  const lowest = numbers.map((number) => number / divisor);
  return table.intern({ kind: 'equal', args, numbers: lowest, constant: -form.constant / divisor }, { greatest: 1n });
}

export function areEqual(algebra: Algebra, a: Term, b: Term): Term {
  const { table, logic } = algebra;
  if (a === b) return table.one;
  if (a.greatest < b.least || b.greatest < a.least) return table.zero;
  const bits = Math.max(a.width, b.width);
  if (bits === 1) return logic.not(logic.xor(a, b));

  // Equal modulo 2^bits is equal; and where the difference can be but one multiple of that, it must be that one.
  const difference = centred(spread(algebra, LinearForm.of(a).add(b, -1n), bits), bits);
  const [first, last] = multiplesWithin(difference, bits);
  if (first > last || differsInLowBits(algebra, difference, bits)) return table.zero;
  const lifted = byCases(algebra, difference, (inCase) => areEqual(algebra, algebra.wrap(inCase, bits), table.zero));
  if (lifted) return lifted;
  if (first === last) return isZero(algebra, difference.plus(-first << BigInt(bits)));
  const oriented = new LinearForm().addForm(difference, difference.sorted().numbers[0] < 0n ? -1n : 1n);
  return isZero(algebra, exactForm(algebra, algebra.wrap(oriented, bits)));
}

/** The first and the last k for which the form may be k·2^`bits`. */
function multiplesWithin(form: LinearForm, bits: number): [bigint, bigint] {
  const [least, greatest] = form.range();
  return [-(-least >> BigInt(bits)), greatest >> BigInt(bits)];
}

/** A narrower sum among the addends opens up modulo its own width, where the difference may plainly not be zero. */
function differsInLowBits(algebra: Algebra, difference: LinearForm, width: number): boolean {
  return [...difference.coefficients].some(([term, coefficient]) => {
    const bits = term.bits + trailingZeros(coefficient);
    if (term.kind !== 'wrap' || bits >= width) return false;
    const [first, last] = multiplesWithin(centred(spread(algebra, difference, bits), bits), bits);
    return first > last;
  });
}

/** A test of a choice with constants among its alternatives is made on each, as a threaded jump would make it. */
function byCases(algebra: Algebra, form: LinearForm, test: (inCase: LinearForm) => Term): Term | undefined {
  if (form.coefficients.size !== 1) return undefined;
  const [[term, coefficient]] = form.coefficients;
  if (term.kind !== 'ite') return undefined;
  const { count, constants } = alternativesOf(term);
  if (constants === 0 || count > MOST_ALTERNATIVES) return undefined;
  const [ifSet, ifClear] = term.args.slice(1).map((arm) => test(LinearForm.of(arm, coefficient, form.constant)));
  return algebra.logic.ite(term.args[0], ifSet, ifClear);
}

const alternativesOf = memoize((term: Term): { count: number; constants: number } => {
  if (term.kind !== 'ite') return { count: 1, constants: Number(term.kind === 'constant') };
  const [a, b] = term.args.slice(1).map((arm) => alternativesOf(arm));
  return { count: a.count + b.count + sizeOf(term.args[0]) - 1, constants: a.constants + b.constants };
});
