import { type Operand, operandKey } from '../ir/operand.js';
import { obtain } from '../support/collections.js';
import type { Moment, Multiplexer } from './netlist.js';

/** Collects the arms of a multiplexer, one for each net. */
export class MultiplexerBuilder {
  private readonly arms = new Map<string, { value: Operand; moments: Moment[] }>();

  add(value: Operand, moment: Moment): void {
    obtain(this.arms, operandKey(value), () => ({ value, moments: [] })).moments.push(moment);
  }

  build(): Multiplexer {
    return [...this.arms.values()];
  }
}
