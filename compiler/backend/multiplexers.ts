/**
 * The Verilog form of a multiplexer: a balanced tree whose levels are selected by the bits of the arm's number. Four
 * arms then fill one six-input lookup table, where an AND-OR of the states would fit three.
 */
import type { Multiplexer } from '../bind/netlist.js';
import { isConstant } from '../ir/operand.js';
import { range } from '../support/collections.js';
import type { Controller } from './controller.js';
import { anyOf, grouped, literal } from './expressions.js';
import type { Scope } from './scope.js';

export class Multiplexers {
  constructor(
    private readonly controller: Controller,
    private readonly scope: Scope,
  ) {}

  /** A name or a constant for what a multiplexer gives. */
  output(wish: string, multiplexer: Multiplexer, width: number): string {
    const expression = this.expression(wish, multiplexer, width);
    return multiplexer.length > 1 ? this.scope.wire(wish, width, expression) : expression;
  }

  /** With `zeroWhenIdle` it gives zero where no arm is selected, so that it can be OR-ed with another module's. */
  expression(name: string, multiplexer: Multiplexer, width: number, zeroWhenIdle = false): string {
    const { scope, controller } = this;
    const arms = multiplexer
      .filter(({ value }) => !(zeroWhenIdle && isConstant(value, 0n)))
      .map(({ value, moments }) => ({
        text: scope.text(value),
        terms: moments.map((moment) => controller.during(moment)),
      }))
      .sort((a, b) => b.terms.length - a.terms.length);
    // Arm 0 needs no select, and is the one that shows at all other times.
    if (zeroWhenIdle || arms.length === 0) arms.unshift({ text: literal(0n, width), terms: [] });
    const selectOf = (bit: number): string =>
      scope.condition(`${name}_select`, anyOf(arms.flatMap((arm, number) => ((number >> bit) & 1 ? arm.terms : []))));
    const texts = arms.map(({ text }) => text);
    return chosenBy(texts, selectOf, (part) => scope.wire(`${name}_part`, width, part));
  }
}

/** The arm whose number has the bits that `selectOf` names. `named` is given each part that fills a lookup table. */
export function chosenBy(
  arms: readonly string[],
  selectOf: (bit: number) => string,
  named = (part: string): string => part,
): string {
  let level = arms;
  for (let bit = 0; level.length > 1; bit++) {
    const select = selectOf(bit);
    const inputs = bit > 0 && bit % 2 === 0 ? level.map((part) => (part.includes(' ') ? named(part) : part)) : level;
    level = range(Math.ceil(inputs.length / 2)).map((pair) => {
      const [even, odd] = [inputs[2 * pair], inputs.at(2 * pair + 1)];
      return odd === undefined ? even : `${select} ? ${grouped(odd)} : ${grouped(even)}`;
    });
  }
  return level[0];
}
