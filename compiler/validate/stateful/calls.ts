/** Calls on concrete states: with inputs drawn at random, or found by the solver. */
import { signed, unsigned } from '../../support/bits.js';
import { obtain } from '../../support/collections.js';
import { Random } from '../../support/random.js';
import { modelOf } from '../prover/models.js';
import { type Concrete, digestOf, scramble, Valuation } from '../terms/evaluate.js';
import { coneOf, type Term } from '../terms/term.js';
import { floatValue, type Input } from '../witness.js';
import type { Step } from './step.js';

/** A joint state, and how it was reached, if it is known to be reachable. */
export interface Visit {
  readonly state: readonly bigint[];
  readonly history?: History;
}

export interface History {
  readonly length: number;
  readonly last?: { readonly inputs: readonly Input[]; readonly before: History };
}

const SOLVER_BUDGET = 2_000_000;

export class Calls {
  /** The numbers that the programs test for, and their neighbours, in ascending order. */
  readonly thresholds: readonly bigint[];
  private readonly random = new Random(1);

  constructor(private readonly step: Step) {
    const { obligations, registers, isDefined } = step;
    const cone = coneOf([
      isDefined,
      ...obligations.flatMap(({ terms }) => terms),
      ...registers.map(({ next }) => next),
    ]);
    const constants = [...cone].flatMap(({ kind, constant }) =>
      ['constant', 'less', 'equal', 'wrap'].includes(kind) ? [constant] : [],
    );
    // A signed test is spelled with its bound moved by half the range.
    const meant = [0n, ...constants].flatMap((constant) =>
      [constant, -constant].flatMap((bits) => [signed(bits, 31), signed(bits, 32)]),
    );
    this.thresholds = [...new Set(meant.flatMap((number) => [number - 1n, number, number + 1n]))].sort((a, b) =>
      Number(a - b),
    );
  }

  /** The state after a call, and whether its outputs differ. Nothing if the call is undefined. `step` may be specialised. */
  make(step: Step, from: Visit, given?: readonly Input[]): { visit: Visit; differs: boolean } | undefined {
    const inputs = new Map((given ?? []).map((input) => [`${input.symbol.id} ${input.index}`, input]));
    const state = new Map(step.registers.map(({ symbol }, position) => [symbol, from.state[position]]));
    const valuation = new Valuation((symbol, args): Concrete => {
      const seed = args.reduce((mixed: bigint, arg) => scramble(mixed, digestOf(arg)), BigInt(symbol.name.length));
      const word = (index: bigint): bigint =>
        symbol.kind === 'apply'
          ? unsigned(scramble(seed, index), symbol.width)
          : obtain(inputs, `${symbol.id} ${index}`, () => ({ symbol, index, value: given ? 0n : this.draw(symbol) }))
              .value;
      return (
        state.get(symbol) ??
        floatValue(symbol, args) ??
        (symbol.indexWidth > 0 ? { word, digest: seed + BigInt(symbol.id) } : word(0n))
      );
    });
    if (valuation.of(step.isDefined) === 0n) return undefined;
    const differs = step.obligations.some(
      ({ terms: [a, b] }) => a.indexWidth === 0 && a !== b && valuation.of(a) !== valuation.of(b),
    );
    const next = step.registers.map((register) => valuation.of(register.next) as bigint);
    const history = from.history && {
      length: from.history.length + 1,
      last: { inputs: [...inputs.values()], before: from.history },
    };
    return { visit: { state: next, history }, differs };
  }

  /** Values of the symbols under which all the conditions hold and the terms differ. */
  solve(conditions: readonly Term[], different: readonly [Term, Term]): readonly Input[] | 'unsat' | 'unknown' {
    const unknowns = { terms: this.step.terms, has: ({ kind }: Term) => kind === 'symbol' };
    return modelOf(conditions, unknowns, SOLVER_BUDGET, different);
  }

  private draw({ width }: Term): bigint {
    const { random } = this;
    const any = (BigInt(random.below(2 ** 32)) << 32n) | BigInt(random.below(2 ** 32));
    return unsigned(random.pick([any, any, any, any % 4n, any % 2n, random.pick(this.thresholds)]), width);
  }
}

export function callsIn(history: History): (readonly Input[])[] {
  const calls = [];
  for (let { last } = history; last; { last } = last.before) calls.push(last.inputs);
  return calls.reverse();
}
