/** Statements for the generator of loop nests, one to a line. Every loop ends within a dozen trips. */
import { range } from '../../../compiler/support/collections.js';
import type { Random } from '../../../compiler/support/random.js';
import { Expressions, type Scope } from './nest-expressions.js';

/** Of the parameters `n` and `m`. */
export const GREATEST_BOUND = 9;

export function block(head: string, body: readonly string[], tail = '}'): string[] {
  return [`${head} {`, ...body.map((line) => `  ${line}`), tail];
}

export class Statements {
  /** `exits` are the statements that leave every loop at once. */
  constructor(
    private readonly random: Random,
    private readonly exits: readonly string[],
  ) {}

  /** A loop with `depth` − 1 more inside it. */
  nest(scope: Scope, depth: number): string[] {
    const { random } = this;
    const name = 'ijk'[scope.counters.length];
    const trips = random.pick([1, 2, 3, 4, 5, 8, 12]);
    const outer = scope.counters.at(-1);
    const [bound, most] = random.pick<[string, number]>([
      [`${trips}`, trips],
      [`${trips}`, trips],
      ['n', GREATEST_BOUND],
      ['m', GREATEST_BOUND],
      outer && outer.greatest > 0 ? [outer.name, outer.greatest] : ['n', GREATEST_BOUND],
    ]);
    const inner = { ...scope, counters: [...scope.counters, { name, greatest: most - 1 }] };
    const some = (most: number): string[] => range(random.below(most + 1)).flatMap(() => this.statement(inner, 1));
    const body =
      depth > 1
        ? [...some(1), ...this.nest(inner, depth - 1), ...some(1)]
        : [...this.pragma(), ...some(2), this.assignment(inner), ...some(1)];

    const type = random.pick(['int', 'int', 'int', 'u32', 'u8', 's16']);
    const upward = `for (${type} ${name} = ${random.pick([0, 0, 0, 1])}; ${name} < ${bound}`;
    const heads = [
      () => `${upward}; ${name}++)`,
      () => `${upward}; ${name}++)`,
      () => `${upward}; ${name} += ${random.pick([1, 2, 3])})`,
      () => `${upward} && !${new Expressions(random, inner).seldom(7)}; ${name}++)`,
      () => `for (int ${name} = (int)${bound} - 1; ${name} >= 0; ${name}--)`,
      () => `for (${type} ${name} = 0; ${name} != ${bound}; ${name}++)`,
      () => `for (int ${name} = 0; ${name} < ${bound}; ${name} += 1 + ${new Expressions(random, inner).seldom(1)})`,
    ];
    return block(random.pick(heads)(), body);
  }

  /** A loop that walks a pointer over part of an array of `length` elements. */
  walk(scope: Scope, type: string, start: string, length: number): string[] {
    const { random } = this;
    const window = { type, lengths: [3], element: ([index]: readonly string[]) => `w[${index}]` };
    const inner = { ...scope, sequences: [...scope.sequences, ...scope.sequences.map(() => window)] };
    const count = length - 2 >= GREATEST_BOUND && random.chance(0.6) ? 'n' : 1 + random.below(length - 2);
    const body = [this.assignment(inner), ...this.statement(inner, 1)];
    return block(`for (${type} *w = ${start}; w ${random.pick(['<', '!='])} ${start} + ${count}; w++)`, body);
  }

  private statement(scope: Scope, depth: number): string[] {
    const { random } = this;
    const expressions = new Expressions(random, scope);
    if (random.chance(0.17))
      return [
        `if ${expressions.seldom(random.pick([3, 7, 15]))} ${random.pick(['break;', 'continue;', ...this.exits])}`,
      ];
    if (depth <= 0 || random.chance(0.7)) return [this.assignment(scope)];
    const arm = (): string[] => range(1 + random.below(2)).flatMap(() => this.statement(scope, depth - 1));
    if (random.chance(0.15)) {
      const cases = ['case 0', 'case 2', 'default'].map(
        (label) => `${label}: ${this.assignment(scope)}${random.chance(0.7) ? ' break;' : ''}`,
      );
      return block(`switch (${expressions.value(0)} & 3)`, cases);
    }
    return [...block(`if ${expressions.condition(1)}`, arm()), ...(random.chance(0.5) ? block('else', arm()) : [])];
  }

  private assignment(scope: Scope): string {
    const { random } = this;
    const expressions = new Expressions(random, scope);
    if (scope.hasFloat && random.chance(0.3))
      return `f = f * 0.5f ${random.pick(['+', '-'])} (s16)${expressions.value(0)};`;
    const sequence = random.pick(scope.sequences.filter(({ isReadOnly }) => !isReadOnly));
    const isScalar = random.chance(0.4);
    const target = isScalar ? random.pick(scope.scalars) : expressions.element(sequence);
    const bits = !isScalar && sequence.type === 's64' ? 64 : 32;
    const value = expressions.value(random.pick([0, 1, 1, 2, 2]), bits);
    // The right side is unsigned and at least as wide as the target, so a compound assignment cannot overflow.
    return `${target} ${random.pick(['=', '=', '=', '+=', '+=', '^=', '-='])} ${value};`;
  }

  private pragma(): string[] {
    const pragmas = ['pipeline II=1', 'pipeline II=2', 'pipeline off', 'unroll factor=2', 'unroll off'];
    return this.random.chance(0.12) ? [`#pragma HLS ${this.random.pick(pragmas)}`] : [];
  }
}
