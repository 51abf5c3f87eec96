import { byAge, type Term } from './term.js';

/** A constant plus multiples of terms, in integers: the scratch pad on which sums are normalised. */
export class LinearForm {
  readonly coefficients = new Map<Term, bigint>();

  constructor(public constant = 0n) {}

  /** The form inside a `sum`, a `wrap` or, without its bound, a comparison. */
  static inside(term: Pick<Term, 'args' | 'numbers'>, constant: bigint): LinearForm {
    const form = new LinearForm(constant);
    term.args.forEach((arg, position) => form.add(arg, term.numbers[position]));
    return form;
  }

  static of(term: Term, coefficient = 1n, constant = 0n): LinearForm {
    return new LinearForm(constant).add(term, coefficient);
  }

  add(term: Term, coefficient = 1n): this {
    if (term.kind === 'constant') {
      this.constant += coefficient * term.constant;
      return this;
    }
    const total = (this.coefficients.get(term) ?? 0n) + coefficient;
    if (total === 0n) this.coefficients.delete(term);
    else this.coefficients.set(term, total);
    return this;
  }

  addForm(other: LinearForm, factor = 1n): this {
    this.constant += factor * other.constant;
    for (const [term, coefficient] of other.coefficients) this.add(term, factor * coefficient);
    return this;
  }

  /** A copy with each coefficient changed, and another constant. */
  map(change: (coefficient: bigint) => bigint, constant: bigint): LinearForm {
    const form = new LinearForm(constant);
    for (const [term, coefficient] of this.coefficients) form.add(term, change(coefficient));
    return form;
  }

  plus(constant: bigint): LinearForm {
    return this.map((coefficient) => coefficient, this.constant + constant);
  }

  range(): [least: bigint, greatest: bigint] {
    let [least, greatest] = [this.constant, this.constant];
    for (const [term, coefficient] of this.coefficients) {
      least += coefficient * (coefficient > 0n ? term.least : term.greatest);
      greatest += coefficient * (coefficient > 0n ? term.greatest : term.least);
    }
    return [least, greatest];
  }

  span(): bigint {
    const [least, greatest] = this.range();
    return greatest - least;
  }

  /** The greatest common divisor of the coefficients; 0 if there are none. */
  divisor(): bigint {
    let divisor = 0n;
    for (const coefficient of this.coefficients.values()) divisor = greatestCommonDivisor(divisor, coefficient);
    return divisor;
  }

  /** The terms, oldest first, and their coefficients. */
  sorted(): { args: Term[]; numbers: bigint[] } {
    const args = [...this.coefficients.keys()].sort(byAge);
    return { args, numbers: args.map((arg) => this.coefficients.get(arg) ?? 0n) };
  }
}

export function greatestCommonDivisor(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return a < 0n ? -a : a;
}

/** Rounds down; the divisor is positive. */
export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  return dividend / divisor - (dividend % divisor < 0n ? 1n : 0n);
}
