/**
 * Expressions for the generator of loop nests. They have no side effects, do their arithmetic in unsigned types, and
 * index within bounds, so C defines every one of them.
 */
import type { Random } from '../../../compiler/support/random.js';

export const INTEGER_TYPES = ['s8', 'u8', 's16', 'u16', 's32', 's32', 's32', 'u32', 'u32', 's64'] as const;

/** Anything that can be indexed: an array, a pointer, a member of each struct of an array, or the bytes of one. */
export interface Sequence {
  readonly type: string;
  /** One for each index. */
  readonly lengths: readonly number[];
  readonly element: (indices: readonly string[]) => string;
  readonly isReadOnly?: boolean;
}

export interface Counter {
  readonly name: string;
  /** In the body of its loop, it lies in [0, `greatest`]. */
  readonly greatest: number;
}

export interface Scope {
  readonly sequences: readonly Sequence[];
  readonly scalars: readonly string[];
  /** The innermost last. */
  readonly counters: readonly Counter[];
  /** Of type `u32 (u32, u32)`. */
  readonly functions: readonly string[];
  /** Whether there is a `float f`. It stays below 2^17 in magnitude. */
  readonly hasFloat?: boolean;
}

export class Expressions {
  constructor(
    private readonly random: Random,
    readonly scope: Scope,
  ) {}

  /** Of type `u32`, or `u64` if `bits` says so. */
  value(depth: number, bits: 32 | 64 = 32): string {
    const { random, scope } = this;
    if (depth <= 0) return this.leaf(bits);
    const [u, s] = [`(u${bits})`, `(s${bits})`];
    const part = (): string => this.value(depth - 1 - random.below(2), bits);
    const binary = (operators: readonly string[]) => (): string => `(${part()} ${random.pick(operators)} ${part()})`;
    const amount = (): string => (random.chance(0.8) ? `${random.below(bits)}` : `(${this.leaf(32)} & ${bits - 1})`);
    const divisor = (): string =>
      random.chance(0.7) ? `${random.pick([2, 3, 7, 8, 10, 255])}` : `(${s}(${this.leaf(32)} & 63) + 1)`;
    const forms = [
      binary(['+', '-']),
      binary(['+', '+', '-', '*']),
      binary(['+', '*']),
      binary(['^', '^', '&', '|']),
      () => `(${part()} ${random.pick(['<<', '>>'])} ${amount()})`,
      () => `${u}(${s}${part()} >> ${amount()})`,
      () => `(${this.condition(depth - 1)} ? ${part()} : ${part()})`,
      () => `${u}(${random.pick(INTEGER_TYPES)})${part()}`,
    ];
    const rare = [
      () => `${u}(${random.pick([u, s])}${part()} ${random.pick(['/', '%'])} ${divisor()})`,
      () => `${u}(${this.value(depth, 64)} >> ${random.pick([0, 16, 32])})`,
      () => `${u}${this.condition(depth - 1)}`,
      ...scope.functions.map((name) => () => `${u}${name}(${this.value(depth - 1)}, ${this.leaf(32)})`),
    ];
    return random.pick(random.chance(0.12) ? rare : forms)();
  }

  condition(depth: number): string {
    const { random } = this;
    if (depth > 0 && random.chance(0.3))
      return `(${this.condition(depth - 1)} ${random.pick(['&&', '||'])} ${this.condition(0)})`;
    if (random.chance(0.4)) return this.seldom(random.pick([1, 3]));
    const cast = random.pick(['(s32)', '(s32)', '(s8)', '(u8)', '']);
    return `(${cast}${this.value(depth)} ${random.pick(['<', '<=', '>', '>=', '!='])} ${cast}${this.leaf(32)})`;
  }

  /** Holds for about one in `mask` + 1 random values. */
  seldom(mask: number): string {
    return `((${this.variable(32)} & ${mask}) == ${this.random.below(mask + 1)})`;
  }

  element(sequence: Sequence): string {
    return sequence.element(sequence.lengths.map((length) => this.index(length)));
  }

  private leaf(bits: number): string {
    const { random } = this;
    if (random.chance(0.85)) return this.variable(bits);
    return `(u${bits})${random.chance(0.7) ? random.below(12) : random.word()}u`;
  }

  private variable(bits: number): string {
    const { random, scope } = this;
    if (scope.hasFloat && random.chance(0.08)) return `(u${bits})(s32)f`;
    if (random.chance(0.6)) return `(u${bits})${this.element(random.pick(scope.sequences))}`;
    return `(u${bits})${random.pick([...scope.scalars, ...scope.counters.map(({ name }) => name)])}`;
  }

  /** Most are affine in the counters, with small offsets, so that trips meet at short distances. */
  private index(length: number): string {
    const { random, scope } = this;
    const within = (text: string): string =>
      length & (length - 1) ? `${text} % ${length}` : `${text} & ${length - 1}`;
    if (random.chance(0.12)) return within(this.variable(32));
    const terms: string[] = [];
    let room = length - 1;
    for (const { name, greatest } of scope.counters.toReversed()) {
      if (!random.chance(terms.length === 0 ? 0.8 : 0.4)) continue;
      const stride = random.pick([1, 1, 1, 1, 1, 2, 3]);
      if (stride * greatest > room) {
        if (terms.length === 0) return within(`(${name} + ${random.below(4)})`);
        continue;
      }
      room -= stride * greatest;
      const scaled = stride === 1 ? name : `${stride} * ${name}`;
      terms.push(random.chance(0.12) ? `${stride * greatest} - ${scaled}` : scaled);
    }
    const offset = random.below(1 + (terms.length > 0 ? Math.min(room, 3) : room));
    return [...terms, ...(offset > 0 || terms.length === 0 ? [offset] : [])].join(' + ');
  }
}
