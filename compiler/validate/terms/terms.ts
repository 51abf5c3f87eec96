/** The normalising builder of terms: equal terms are equal values, and most equal values are equal terms. */
import { isFloatOperator } from '../../ir/float-operators.js';
import { type Operator, OPERATORS } from '../../ir/operators.js';
import { ones } from '../../support/bits.js';
import { lookup, obtain } from '../../support/collections.js';
import { OutOfBudget } from '../unproved.js';
import type { Algebra } from './algebra.js';
import { Arrays } from './arrays.js';
import { bitwise, shiftLeft, shiftRight, shiftRightSigned } from './bitwise.js';
import { isNegative, isZero } from './comparisons.js';
import { type Division, isDivision } from './division-lemma.js';
import { rangeOfChoice } from './guarded-range.js';
import { LinearForm } from './linear-form.js';
import { Logic } from './logic.js';
import { RULES } from './operators.js';
import { multiplyAgain, quotient, remainder } from './products.js';
import { signedIte } from './signed-choices.js';
import { highOfSum, isWellMixed, wrapSum } from './sums.js';
import { TermTable } from './table.js';
import type { Extent, Term } from './term.js';
import { TupleMap } from './tuple-map.js';

/** Some normal forms take far more work than they make terms, as those of long chains of sums and rotations do. */
const MOST_WORK = 10_000_000;

const OPERATOR_NUMBERS = new Map(Object.keys(OPERATORS).map((operator, number) => [operator, number]));

export class Terms implements Algebra {
  readonly table = new TermTable();
  readonly logic: Logic = new Logic(this.table, (args) => rangeOfChoice(this, args));
  readonly arrays = new Arrays(this);
  readonly origins = new Map<Term, { source: Term; bits: number }>();
  /** For a term that is the result of dividing by a constant, the divisions that gave it. */
  readonly divisions = new Map<Term, Division[]>();
  private readonly signedChoices = new TupleMap<LinearForm>();
  private readonly results = new TupleMap<Term>();
  private readonly lows = new TupleMap<Term>();
  private readonly highs = new TupleMap<Term>();

  /** `workLeft` counts the addends of all sums, and the terms that are rebuilt. */
  constructor(private workLeft = MOST_WORK) {}

  /** An operator of the IR, on operands of the given widths. Floating point is an unknown function of its bits. */
  compute(operator: Operator, args: readonly Term[], widths: readonly number[], width: number): Term {
    if (args.every((arg) => arg.kind === 'constant'))
      return this.table.constant(
        OPERATORS[operator].evaluate(
          args.map((arg) => arg.constant),
          widths,
          width,
        ),
      );
    if (isFloatOperator(operator)) return this.apply(operator, args, widths, { greatest: ones(width) });
    const operation = width * OPERATOR_NUMBERS.size + lookup(OPERATOR_NUMBERS, operator);
    // Only a select has a third operand, and the width of its first is always 1.
    const [first, second, third] = [args[0].id, args.at(1)?.id ?? -1, args.at(2)?.id ?? widths[0]];
    const known = this.results.get(operation, first, second, third);
    if (known) return known;
    const result = RULES[operator](this, args, width, widths[0]);
    if (isDivision(operator) && args[1].kind === 'constant')
      obtain(this.divisions, result, () => []).push({
        operator,
        dividend: args[0],
        divisor: args[1].constant,
        width,
      });
    return this.results.put(result, operation, first, second, third);
  }

  /** An unknown function, whose results may have any value that their width allows. */
  apply(name: string, args: readonly Term[], widths: readonly number[], extent: Extent): Term {
    const numbers = widths.map((width) => BigInt(width));
    return this.table.intern({ kind: 'apply', name, args, numbers, constant: extent.greatest }, extent);
  }

  wrap(form: LinearForm, bits: number): Term {
    this.spend(1 + form.coefficients.size);
    return wrapSum(this, form, bits);
  }

  private spend(work: number): void {
    if ((this.workLeft -= work) < 0) throw new OutOfBudget('the terms take too much work');
  }

  signedChoice(term: Term, bits: number): LinearForm | undefined {
    if (term.kind !== 'ite') return undefined;
    return this.signedChoices.get(term.id, bits) ?? this.signedChoices.put(signedIte(this, term, bits), term.id, bits);
  }

  low(term: Term, bits: number): Term {
    if (term.width <= bits) return term;
    if (term.kind === 'constant' || (term.mask & ones(bits)) === 0n) return this.table.constant(term.mask & ones(bits));
    const known = this.lows.get(term.id, bits);
    if (known) return known;
    const cut = this.pushLow(term, bits);
    // An origin is always wider than its cut, so following origins comes to an end.
    if (term.width > (this.origins.get(cut)?.source ?? cut).width) this.origins.set(cut, { source: term, bits });
    return this.lows.put(cut, term.id, bits);
  }

  private pushLow(term: Term, bits: number): Term {
    const [first, second, third] = term.args;
    const whole = (): Term =>
      this.table.intern({ kind: 'low', args: [term], bits }, { greatest: ones(bits), mask: term.mask });
    switch (term.kind) {
      case 'sum':
      case 'wrap':
        return isWellMixed(term) ? whole() : this.wrap(LinearForm.inside(term, term.constant), bits);
      case 'product':
      case 'monomial':
        return multiplyAgain(this, term, term.args, bits);
      case 'and':
      case 'or':
      case 'xor':
        return bitwise(
          this,
          term.kind,
          term.args.map((arg) => this.low(arg, bits)),
          term.constant & ones(bits),
        );
      case 'ite':
        return this.logic.ite(first, this.low(second, bits), this.low(third, bits));
      case 'shl':
        return shiftLeft(this, this.low(first, bits), second, bits);
      case 'low':
        return this.low(first, bits);
      case 'high':
        return this.high(this.low(first, term.bits + bits), term.bits);
      default:
        return whole();
    }
  }

  high(term: Term, bits: number): Term {
    if (bits === 0) return term;
    const shift = BigInt(bits);
    const extent = { least: term.least >> shift, greatest: term.greatest >> shift, mask: term.mask >> shift };
    if (extent.least === extent.greatest) return this.table.constant(extent.least);
    if (term.kind === 'high') return this.high(term.args[0], term.bits + bits);
    return this.highs.get(term.id, bits) ?? this.highs.put(this.pushHigh(term, bits, extent), term.id, bits);
  }

  private pushHigh(term: Term, bits: number, extent: Extent): Term {
    const [condition, ...arms] = term.args;
    if (term.kind === 'ite' && arms.every((arm) => arm.kind === 'constant'))
      return this.logic.ite(condition, this.high(arms[0], bits), this.high(arms[1], bits));
    const splits = term.kind === 'sum' || (term.kind === 'wrap' && !isWellMixed(term));
    const split = splits ? highOfSum(this, term, bits) : undefined;
    if (split) return split;
    if (extent.greatest === 1n) return this.logic.not(isNegative(this, LinearForm.of(term, 1n, -1n << BigInt(bits))));
    return this.table.intern({ kind: 'high', args: [term], bits }, extent);
  }

  /** The term with other arguments. It means the same wherever they equal the old ones. */
  rebuild(term: Term, args: readonly Term[]): Term {
    if (args.every((arg, position) => arg === term.args[position])) return term;
    this.spend(1);
    const fitted = args.map((arg, position) => (arg.indexWidth ? arg : this.low(arg, term.args[position].width)));
    const [first, second, third] = fitted;
    const form = (constant: bigint): LinearForm => LinearForm.inside({ args: fitted, numbers: term.numbers }, constant);
    switch (term.kind) {
      case 'constant':
      case 'symbol':
      case 'table':
        return term;
      case 'apply':
        return this.apply(term.name, fitted, term.numbers.map(Number), term);
      case 'sum':
      case 'wrap':
        return this.wrap(form(term.constant), term.bits || term.width);
      case 'product':
      case 'monomial':
        return multiplyAgain(this, term, fitted, term.bits || term.width);
      case 'and':
      case 'or':
      case 'xor':
        return bitwise(this, term.kind, fitted, term.constant);
      case 'low':
      case 'high':
        return this[term.kind](first, term.bits);
      case 'shl':
        return shiftLeft(this, first, second, term.bits);
      case 'lshr':
        return shiftRight(this, first, second);
      case 'ashr':
        return shiftRightSigned(this, first, second, term.bits);
      case 'quotient':
        return quotient(this, first, second);
      case 'remainder':
        return remainder(this, first, second);
      case 'less':
        return isNegative(this, form(-term.constant));
      case 'equal':
        return isZero(this, form(-term.constant));
      case 'decision':
      case 'ite':
        return this.logic.ite(first, second, third);
      case 'select':
        return this.arrays.select(first, second);
      case 'store':
        return this.arrays.store(first, second, third);
    }
  }
}
