/** The meaning of terms: their values under an interpretation of the symbols and the unknown functions. */
import { signed, unsigned } from '../../support/bits.js';
import { BITWISE } from './bitwise.js';
import { foldTerm, type Term } from './term.js';

export type Concrete = bigint | ConcreteArray;

interface ConcreteArray {
  readonly word: (index: bigint) => bigint;
  /** Equal for equal arrays that stem from the same one. */
  readonly digest: bigint;
}

/** The value of a `symbol`, or of an `apply` on the given arguments. */
type Interpretation = (term: Term, args: readonly Concrete[]) => Concrete;

export class Valuation {
  private readonly values = new Map<Term, Concrete>();

  constructor(private readonly interpretation: Interpretation) {}

  of(term: Term): Concrete {
    return this.values.get(term) ?? foldTerm(term, this.values, (node, args) => this.combine(node, args));
  }

  private combine(term: Term, args: readonly Concrete[]): Concrete {
    switch (term.kind) {
      case 'symbol':
      case 'apply':
        return this.interpretation(term, args);
      case 'decision':
      case 'ite':
        return args[0] ? args[1] : args[2];
      case 'table':
        return { word: (index) => term.numbers[Number(index)] ?? 0n, digest: BigInt(term.id) };
      case 'select':
        return (args[0] as ConcreteArray).word(args[1] as bigint);
      case 'store':
        return new WrittenArray(args[0] as ConcreteArray, args[1] as bigint, args[2] as bigint);
      default:
        return arithmetic(term, term.kind, args as readonly bigint[]);
    }
  }
}

type ArithmeticKind = Exclude<Term['kind'], 'symbol' | 'apply' | 'decision' | 'ite' | 'table' | 'select' | 'store'>;

function arithmetic({ numbers, constant, bits }: Term, kind: ArithmeticKind, args: readonly bigint[]): bigint {
  const [a, b] = args;
  const weighted = (): bigint => args.reduce((total, arg, position) => total + numbers[position] * arg, 0n);
  switch (kind) {
    case 'constant':
      return constant;
    case 'sum':
      return constant + weighted();
    case 'wrap':
      return unsigned(constant + weighted(), bits);
    case 'product':
      return constant + (numbers[0] + a) * (numbers[1] + b);
    case 'monomial':
      return args.reduce((product, arg) => unsigned(product * arg, bits), 1n);
    case 'and':
    case 'or':
    case 'xor':
      return args.reduce(BITWISE[kind], constant);
    case 'low':
      return unsigned(a, bits);
    case 'high':
      return a >> BigInt(bits);
    case 'shl':
      return b < bits ? unsigned(a << b, bits) : 0n;
    case 'ashr':
      return unsigned(signed(a, bits) >> b, bits);
    case 'lshr':
      return a >> b;
    case 'quotient':
      return b === 0n ? 0n : a / b;
    case 'remainder':
      return b === 0n ? a : a % b;
    case 'less':
      return weighted() < constant ? 1n : 0n;
    case 'equal':
      return weighted() === constant ? 1n : 0n;
  }
}

class WrittenArray implements ConcreteArray {
  readonly digest: bigint;

  constructor(
    private readonly below: ConcreteArray,
    private readonly index: bigint,
    private readonly written: bigint,
  ) {
    this.digest = below.digest ^ scramble(index, below.word(index)) ^ scramble(index, written);
  }

  word(index: bigint): bigint {
    if (index === this.index) return this.written;
    let array = this.below;
    while (array instanceof WrittenArray && array.index !== index) array = array.below;
    return array instanceof WrittenArray ? array.written : array.word(index);
  }
}

export function digestOf(value: Concrete): bigint {
  return typeof value === 'bigint' ? value : value.digest;
}

/** Sixty-four bits that depend on every bit of two numbers. */
export function scramble(a: bigint, b: bigint): bigint {
  const mixed = ((a * 0x9e37_79b9_7f4a_7c15n + b + 1n) % 0xffff_ffff_ffff_ffc5n) * 0xd6e8_feb8_6659_fd93n;
  return unsigned(((mixed ^ (mixed >> 61n)) * 0xff51_afd7_ed55_8ccdn) >> 29n, 64);
}
