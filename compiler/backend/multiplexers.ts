/** The Verilog form of a multiplexer. */
import type { Arm, Multiplexer } from '../bind/netlist.js';
import { isConstant } from '../ir/operand.js';
import type { Controller } from './controller.js';
import { anyOf, literal } from './expressions.js';
import type { Scope } from './scope.js';

export class Multiplexers {
  constructor(
    private readonly controller: Controller,
    private readonly scope: Scope,
  ) {}

  /** With `zeroWhenIdle` it gives zero where no arm is selected, so that it can be OR-ed with another module's. */
  expression(name: string, multiplexer: Multiplexer, width: number, zeroWhenIdle = false): string {
    const { scope } = this;
    const zero = literal(0n, width);
    if (!zeroWhenIdle && multiplexer.length === 1) return scope.text(multiplexer[0].value);
    if (!zeroWhenIdle && multiplexer.length === 2) {
      const [rare, common] = multiplexer.toSorted((a, b) => a.moments.length - b.moments.length);
      return `${this.select(name, [rare])} ? ${scope.text(rare.value)} : ${scope.text(common.value)}`;
    }
    const arms = multiplexer.filter(({ value }) => !isConstant(value, 0n));
    return anyOf(
      arms.map((arm) => `(${this.select(name, [arm])} ? ${scope.text(arm.value)} : ${zero})`),
      width,
    );
  }

  private select(name: string, arms: readonly Arm[]): string {
    const terms = arms.flatMap(({ moments }) => moments.map((moment) => this.controller.during(moment)));
    return this.scope.condition(`${name}_select`, anyOf(terms));
  }
}
