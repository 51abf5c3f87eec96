/** Makes the cells of a module. Logic that several states apply to the same nets is built once. */
import { fold } from '../ir/emitter.js';
import { isConstant, type Operand, operandKey, TRUE, value, type Value } from '../ir/operand.js';
import { type Operator, OPERATORS } from '../ir/operators.js';
import { obtain } from '../support/collections.js';
import type { SourceLocation } from '../support/diagnostics.js';
import type { Cell, WordRead } from './netlist.js';

export class Cells {
  readonly all: Cell[] = [];
  private readonly known = new Map<string, Value>();

  /** `nameFor` gives a net a name of its own that is close to the one wished for. */
  constructor(readonly nameFor: (wish: string) => string) {}

  compute(
    operator: Operator,
    args: readonly Operand[],
    width: number,
    wish: string,
    location?: SourceLocation,
  ): Operand {
    const keys = args.map(operandKey);
    const key = JSON.stringify([operator, width, OPERATORS[operator].commutative ? keys.sort() : keys]);
    return (
      fold(operator, args, width) ??
      obtain(this.known, key, () =>
        this.add({ kind: 'compute', result: value(this.nameFor(wish), width), operator, args, location }),
      )
    );
  }

  /** Each volatile read has a cell of its own. */
  word(read: WordRead, wish: string): Value {
    const create = (): Value => this.add({ ...read, result: value(this.nameFor(wish), read.result.width) });
    return read.volatile ? create() : obtain(this.known, JSON.stringify([read.object, operandKey(read.index)]), create);
  }

  not(condition: Operand): Operand {
    return this.compute('xor', [condition, TRUE], 1, 'not');
  }

  both(a: Operand, b: Operand): Operand {
    if (isConstant(a, 1n)) return b;
    return isConstant(b, 1n) ? a : this.compute('and', [a, b], 1, 'both');
  }

  private add(cell: Cell): Value {
    this.all.push(cell);
    return cell.result;
  }
}
