/**
 * Terms as SMT-LIB. Each is a bit-vector just wide enough for its greatest value. A term that is not opened stands
 * as a free constant within its extent, which allows more behaviour and so can only lose a proof.
 */
import { bitLength, isPowerOfTwo, ones, signed, trailingZeros, unsigned } from '../../support/bits.js';
import { obtain } from '../../support/collections.js';
import { LinearForm } from '../terms/linear-form.js';
import { foldTerm, type Term } from '../terms/term.js';

interface Named {
  readonly text: string;
  readonly width: number;
}

export class SmtScript {
  private readonly lines: string[] = [];
  private readonly named = new Map<Term, Named>();
  private readonly functions = new Map<string, string>();

  /** `usesExtents` lets the solver take the extent of a table's word for granted, as it must where tables are closed. */
  constructor(
    private readonly isOpened: (term: Term) => boolean,
    private readonly usesExtents = true,
  ) {}

  /** The term as a bit-vector of `width` bits, or as an array of such. */
  fitted(term: Term, width: number): string {
    return fit(this.name(term), width);
  }

  assertHolds(condition: Term): void {
    this.lines.push(`(assert (= ${this.name(condition).text} #b1))`);
  }

  assertDistinct(a: Term, b: Term): void {
    const width = Math.max(a.width, b.width, 1);
    this.lines.push(`(assert (distinct ${fit(this.name(a), width)} ${fit(this.name(b), width)}))`);
  }

  /** A name under which a model shows the term's value. */
  expose(term: Term): string {
    const { text, width } = this.name(term);
    const name = `v${this.lines.length}`;
    this.lines.push(`(declare-const ${name} (_ BitVec ${width}))`, `(assert (= ${name} ${text}))`);
    return name;
  }

  toString(): string {
    return this.lines.join('\n');
  }

  private name(root: Term): Named {
    return foldTerm(
      root,
      this.named,
      (term, args) => this.define(term, args),
      (term) => {
        if (term.kind === 'constant') return { text: literal(term.constant, term.width || 1), width: term.width || 1 };
        return term.kind !== 'symbol' && this.isOpened(term) ? undefined : this.declare(term);
      },
    );
  }

  private declare(term: Term): Named {
    const text = `t${this.named.size}`;
    this.lines.push(`(declare-const ${text} ${sortOf(term)})`);
    return this.constrain({ text, width: term.width }, term);
  }

  private constrain(named: Named, { least, greatest, mask, width, indexWidth }: Term): Named {
    if (indexWidth > 0) return named;
    const { text } = named;
    if (least > 0n) this.lines.push(`(assert (bvuge ${text} ${literal(least, width)}))`);
    if (greatest < mask) this.lines.push(`(assert (bvule ${text} ${literal(greatest, width)}))`);
    if (mask < ones(width))
      this.lines.push(`(assert (= (bvand ${text} ${literal(~mask, width)}) ${literal(0n, width)}))`);
    return named;
  }

  private define(term: Term, args: readonly Named[]): Named {
    if (term.kind === 'table') return this.tabulate(term);
    const body = term.kind === 'apply' ? this.application(term, args) : expression(term, args);
    const named = { text: `t${this.named.size}`, width: term.width };
    this.lines.push(`(define-fun ${named.text} () ${sortOf(term)} ${body})`);
    return term.kind === 'select' && this.usesExtents ? this.constrain(named, term) : named;
  }

  private tabulate(term: Term): Named {
    const named = this.declare(term);
    for (let index = 0; index < 2 ** term.indexWidth; index++) {
      const word = literal(term.numbers[index] ?? 0n, term.width);
      this.lines.push(`(assert (= (select ${named.text} ${literal(BigInt(index), term.indexWidth)}) ${word}))`);
    }
    return named;
  }

  private application(term: Term, args: readonly Named[]): string {
    const widths = term.numbers.map(Number);
    const domain = term.args.map(({ indexWidth }, position) => sortOf({ indexWidth, width: widths[position] }));
    const signature = `(${domain.join(' ')}) ${sortOf(term)}`;
    const name = obtain(this.functions, `${signature} ${term.name}`, () => {
      this.lines.push(`(declare-fun f${this.functions.size} ${signature})`);
      return `f${this.functions.size}`;
    });
    return `(${name} ${args.map((arg, position) => fit(arg, widths[position])).join(' ')})`;
  }
}

function sortOf({ indexWidth, width }: Pick<Term, 'indexWidth' | 'width'>): string {
  return indexWidth > 0 ? `(Array (_ BitVec ${indexWidth}) (_ BitVec ${width}))` : `(_ BitVec ${width})`;
}

function literal(value: bigint, width: number): string {
  return `(_ bv${unsigned(value, width)} ${width})`;
}

function fit({ text, width }: Named, to: number): string {
  if (width === to) return text;
  return width < to ? `((_ zero_extend ${to - width}) ${text})` : `((_ extract ${to - 1} 0) ${text})`;
}

/** A value is below 2^`width`, so rings may compute modulo that; anything else computes wide and is then cut. */
function expression(term: Term, args: readonly Named[]): string {
  const { numbers, constant, bits, width } = term;
  const [a, b, c] = args;
  const fitted = (to: number): string[] => args.map((arg) => fit(arg, to));
  const wide = Math.max(bits, width, ...args.map((arg) => arg.width));
  const cut = (text: string, from = wide): string => fit({ text, width: from }, width);
  switch (term.kind) {
    case 'sum':
      return fields(term, args) ?? linear(constant, numbers, args, width);
    case 'wrap':
      return linear(constant, numbers, args, width);
    case 'product': {
      const factors = fitted(width).map((arg, position) => `(bvadd ${arg} ${literal(numbers[position], width)})`);
      return `(bvadd ${literal(constant, width)} (bvmul ${factors.join(' ')}))`;
    }
    case 'monomial':
      return `(bvmul ${fitted(width).join(' ')})`;
    case 'and':
    case 'or':
    case 'xor':
      return `(bv${term.kind} ${literal(constant, width)} ${fitted(width).join(' ')})`;
    case 'low':
      return fit(a, width);
    case 'high':
      return cut(`((_ extract ${a.width - 1} ${bits}) ${a.text})`, a.width - bits);
    case 'shl':
    case 'lshr':
      return cut(`(bv${term.kind} ${fitted(wide).join(' ')})`);
    case 'ashr':
      return cut(`(bvashr ((_ sign_extend ${wide - bits}) ${fit(a, bits)}) ${fit(b, wide)})`);
    case 'quotient':
      return cut(
        `(ite (= ${fit(b, wide)} ${literal(0n, wide)}) ${literal(0n, wide)} (bvudiv ${fitted(wide).join(' ')}))`,
      );
    case 'remainder':
      return cut(`(bvurem ${fitted(wide).join(' ')})`);
    case 'less':
    case 'equal':
      return comparison(term, args);
    case 'decision':
    case 'ite':
      return `(ite (= ${a.text} #b1) ${fit(b, width)} ${fit(c, width)})`;
    case 'select':
      return cut(`(select ${a.text} ${fit(b, term.args[0].indexWidth)})`, a.width);
    case 'store':
      return `(store ${a.text} ${fit(b, term.indexWidth)} ${fit(c, width)})`;
    case 'constant':
    case 'symbol':
    case 'apply':
    case 'table':
      throw new Error(`a ${term.kind} is no expression`);
  }
}

function linear(constant: bigint, numbers: readonly bigint[], args: readonly Named[], width: number): string {
  return args.reduce(
    (total, arg, position) => {
      const coefficient = signed(numbers[position], width);
      if (coefficient === 0n) return total;
      return `(${coefficient < 0n ? 'bvsub' : 'bvadd'} ${total} ${multiple(arg, coefficient < 0n ? -coefficient : coefficient, width)})`;
    },
    literal(constant, width),
  );
}

function multiple(arg: Named, factor: bigint, width: number): string {
  if (factor === 1n) return fit(arg, width);
  if (arg.width === 1) return `(ite (= ${arg.text} #b1) ${literal(factor, width)} ${literal(0n, width)})`;
  const zeros = trailingZeros(factor);
  if (zeros === 0) return `(bvmul ${literal(factor, width)} ${fit(arg, width)})`;
  return `(concat ${multiple(arg, factor >> BigInt(zeros), width - zeros)} ${literal(0n, zeros)})`;
}

/** Addends that share no bit need no carries. */
function fields({ args: terms, numbers, constant, width }: Term, args: readonly Named[]): string | undefined {
  let taken = constant;
  for (const [position, { mask }] of terms.entries()) {
    if (taken < 0n || !isPowerOfTwo(numbers[position]) || taken & (mask * numbers[position])) return undefined;
    taken |= mask * numbers[position];
  }
  const shifted = args.map((arg, position) => multiple(arg, numbers[position], width));
  return `(bvor ${literal(constant, width)} ${shifted.join(' ')})`;
}

/** The positive addends on the left and the others on the right, in a width where neither side wraps. */
function comparison(term: Term, args: readonly Named[]): string {
  const sides = [1n, -1n].map((sign) => ({
    args: term.args,
    numbers: term.numbers.map((number) => (sign * number > 0n ? sign * number : 0n)),
    constant: sign * term.constant < 0n ? -sign * term.constant : 0n,
  }));
  const width = Math.max(1, ...sides.map((side) => bitLength(LinearForm.inside(side, side.constant).range()[1])));
  const [left, right] = sides.map(({ constant, numbers }) => linear(constant, numbers, args, width));
  return `(ite (${term.kind === 'less' ? 'bvult' : '='} ${left} ${right}) #b1 #b0)`;
}
