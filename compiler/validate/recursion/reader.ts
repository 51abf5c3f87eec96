/** Reads a new block from first instruction to last, demanding of each that it be the one that is due. */
import type { Instruction } from '../../ir/instruction.js';
import { addressOf, constant, type Operand, TRUE, type Value } from '../../ir/operand.js';
import type { Operator } from '../../ir/operators.js';
import type { Block, Terminator } from '../../ir/program.js';
import type { Slot } from '../../ir/stack-plan.js';
import { demand, demandSame } from '../certificate-fault.js';

export class BlockReader {
  private position = 0;

  constructor(
    readonly block: Block,
    readonly fault: string,
  ) {}

  /** The next instruction must be `expected`, but for its location and the name of its result, which is given. */
  take(expected: Instruction): Value | undefined {
    const actual = this.block.instructions.at(this.position++);
    demand(actual, this.fault);
    const result = 'result' in actual ? actual.result : undefined;
    demand(result?.width === ('result' in expected ? expected.result?.width : undefined), this.fault);
    demandSame(actual, { ...expected, result, location: actual.location }, this.fault);
    return result;
  }

  /** The terminator, once no instruction is left. */
  end(): Terminator {
    demand(this.position === this.block.instructions.length, this.fault);
    return this.block.terminator;
  }

  compute(operator: Operator, args: readonly Operand[], width: number): Value {
    return this.takeValue(width, (result) => ({ kind: 'compute', result, operator, args }));
  }

  /** An operator on a value and a number of the same width. */
  withNumber(operator: Operator, left: Operand, right: number, width = left.width): Value {
    return this.compute(operator, [left, constant(right, left.width)], width);
  }

  resize(operand: Operand, width: number): Operand {
    if (operand.width === width) return operand;
    return this.compute(width < operand.width ? 'trunc' : 'zext', [operand], width);
  }

  element(array: string, bytes: number, index: Operand): Value {
    return this.compute('ptradd', [addressOf(array), this.withNumber('mul', index, bytes)], index.width);
  }

  store({ object, width }: Slot, depth: Operand, value: Operand): void {
    const address = this.element(object, width / 8, depth);
    this.take({ kind: 'store', address, value, targets: [], volatile: false, predicate: TRUE });
  }

  load({ object, width }: Slot, depth: Operand, predicate: Operand = TRUE): Value {
    const address = this.element(object, width / 8, depth);
    return this.takeValue(width, (result) => ({
      kind: 'load',
      result,
      address,
      targets: [],
      volatile: false,
      predicate,
    }));
  }

  private takeValue(width: number, expected: (result: Value) => Instruction): Value {
    const result = this.take(expected({ kind: 'value', name: '', width }));
    demand(result, this.fault);
    return result;
  }
}
