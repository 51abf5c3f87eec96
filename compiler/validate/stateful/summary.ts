/** What some states that agree on the control registers have in common: linear equations, and bounds. */
import { signed, trailingZeros } from '../../support/bits.js';
import { LinearForm } from '../terms/linear-form.js';
import { signedForm } from '../terms/sums.js';
import type { Term } from '../terms/term.js';
import { Congruences, type Equation } from './congruences.js';
import type { Mode } from './hypothesis.js';
import type { Register, Step } from './step.js';

export class Summary {
  private readonly width: number;
  private readonly congruences: Congruences;
  private readonly bounds: [least: bigint, greatest: bigint][];
  private current: Mode | undefined;

  /** `thresholds` are the values, in ascending order, to which a bound may be moved. */
  constructor(
    private readonly step: Step,
    readonly controls: ReadonlyMap<Term, Term>,
    private readonly thresholds: readonly bigint[],
    readonly first: readonly bigint[],
  ) {
    this.width = Math.max(32, ...step.registers.map(({ symbol }) => symbol.width));
    this.congruences = new Congruences(this.width, this.numbersOf(first));
    this.bounds = this.numbersOf(first).map((number) => [number, number]);
  }

  /** Says whether the state was new to it. */
  add(state: readonly bigint[]): boolean {
    const numbers = this.numbersOf(state);
    let grew = this.congruences.add(numbers);
    for (const [position, number] of numbers.entries()) {
      const bounds = this.bounds[position];
      const [least, greatest] = rangeOf(this.step.registers[position]);
      grew ||= number < bounds[0] || number > bounds[1];
      if (number < bounds[0])
        bounds[0] = this.thresholds.findLast((bound) => bound <= number && bound > least) ?? least;
      if (number > bounds[1])
        bounds[1] = this.thresholds.find((bound) => bound >= number && bound < greatest) ?? greatest;
    }
    if (grew) this.current = undefined;
    return grew;
  }

  get mode(): Mode {
    return (this.current ??= this.asMode());
  }

  /** Wide registers are defined by narrow ones, as a running sum is by the words that it sums. */
  private asMode(): Mode {
    const { terms, registers, assumption } = this.step;
    const bits = registers.map(({ symbol }) => symbol.width);
    const rank = (position: number): number =>
      this.bounds[position][0] === this.bounds[position][1] ? 1000 : bits[position];
    const order = [...registers.keys()].sort((a, b) => rank(b) - rank(a) || b - a);
    const { fixing, others } = this.congruences.solved(order, bits);
    const definitions = new Map<Term, Term>();
    for (const [position, equation] of fixing) {
      const rest = this.formOf(equation, position);
      const { symbol } = registers[position];
      if (!this.controls.has(symbol))
        definitions.set(symbol, terms.wrap(new LinearForm().addForm(rest.form, -1n), symbol.width));
    }
    const weaker = [...fixing].filter(
      ([position, equation]) => this.formOf(equation).bits > bits[position] && equation.size > 2,
    );
    const equations = [...others, ...weaker.map(([, equation]) => equation)].map((equation) => {
      const { form, bits: width } = this.formOf(equation);
      return terms.compute('eq', [terms.wrap(form, width), terms.table.zero], [width, width], 1);
    });
    const bounds = registers.flatMap((register, position) => {
      const [[least, greatest], { symbol }] = [this.bounds[position], register];
      if (least === greatest || greatest - least === symbol.greatest) return [];
      const offset = terms.wrap(LinearForm.of(symbol, 1n, -least), symbol.width);
      return [terms.compute('ule', [offset, terms.table.constant(greatest - least)], [symbol.width, symbol.width], 1)];
    });
    return {
      controls: this.controls,
      definitions,
      facts: [...equations, ...bounds, ...(assumption ? [assumption] : [])],
    };
  }

  /** An equation in lowest terms, perhaps without one register, and the bits in which it is zero. */
  private formOf(equation: Equation, leftOut?: number): { form: LinearForm; bits: number } {
    const { terms, registers } = this.step;
    const zeros = Math.min(...[...equation.values()].map(trailingZeros));
    const form = new LinearForm();
    for (const [position, coefficient] of equation) {
      const { symbol = terms.table.one, isSigned = false } = registers.at(position) ?? {};
      const number = isSigned ? signedForm(terms, symbol, symbol.width) : LinearForm.of(symbol);
      if (position !== leftOut) form.addForm(number, coefficient >> BigInt(zeros));
    }
    return { form, bits: this.width - zeros };
  }

  private numbersOf(state: readonly bigint[]): bigint[] {
    return this.step.registers.map(({ symbol, isSigned }, position) =>
      isSigned ? signed(state[position], symbol.width) : state[position],
    );
  }
}

function rangeOf({ symbol, isSigned }: Register): [bigint, bigint] {
  const least = isSigned ? -(symbol.greatest + 1n) / 2n : 0n;
  return [least, least + symbol.greatest];
}
