import type { SourceLocation } from '../support/diagnostics.js';
import type { NameSupply } from '../support/names.js';
import type { Instruction } from './instruction.js';
import { type Constant, constant, isConstant, type Operand, value, type Value } from './operand.js';
import { type Operator, OPERATORS } from './operators.js';

/** The constant that an operator gives where all its operands are constants. */
export function fold(operator: Operator, args: readonly Operand[], width: number): Constant | undefined {
  if (!args.every((arg) => arg.kind === 'constant')) return undefined;
  const bits = args.map((arg) => arg.value);
  const widths = args.map((arg) => arg.width);
  return constant(OPERATORS[operator].evaluate(bits, widths, width), width);
}

/** Collects a straight run of instructions, naming their results and folding constants. */
export class Emitter {
  instructions: Instruction[] = [];
  /** Given to each instruction that has no location of its own. */
  location?: SourceLocation;

  /** `stem` names the results for which no name is wished. */
  constructor(
    readonly names: NameSupply,
    private readonly stem = 't',
  ) {}

  fresh(width: number, wish = this.stem): Value {
    return value(this.names.fresh(wish), width);
  }

  emit(instruction: Instruction): void {
    this.instructions.push(instruction.location ? instruction : { ...instruction, location: this.location });
  }

  /** The instructions so far; the emitter starts a new run. */
  take(): Instruction[] {
    const taken = this.instructions;
    this.instructions = [];
    return taken;
  }

  compute(operator: Operator, args: readonly Operand[], width: number, wish?: string): Operand {
    // A constant cast to a pointer names outside memory, which the bare constant would no longer say.
    const folded = operator === 'inttoptr' ? undefined : fold(operator, args, width);
    if (folded) return folded;
    const result = this.fresh(width, wish);
    this.emit({ kind: 'compute', result, operator, args });
    return result;
  }

  /** Arithmetic, a shift or a comparison. A number on the right stands for a constant of the left's width. */
  binary(operator: Operator, left: Operand, right: Operand | bigint | number): Operand {
    const width = OPERATORS[operator].shape === 'comparison' ? 1 : left.width;
    return this.compute(operator, [left, typeof right === 'object' ? right : constant(right, left.width)], width);
  }

  select(condition: Operand, ifSet: Operand, ifClear: Operand): Operand {
    if (condition.kind === 'constant') return condition.value ? ifSet : ifClear;
    return this.compute('select', [condition, ifSet, ifClear], ifSet.width);
  }

  not(operand: Operand): Operand {
    return this.binary('xor', operand, -1);
  }

  /** The conjunction of two one-bit conditions. */
  both(a: Operand, b: Operand): Operand {
    if (isConstant(a, 1n) || isConstant(b, 0n)) return b;
    return isConstant(b, 1n) || isConstant(a, 0n) ? a : this.binary('and', a, b);
  }

  /** Cuts or extends to `width`. */
  resize(operand: Operand, width: number, extension: 'zext' | 'sext' = 'zext'): Operand {
    if (operand.width === width) return operand;
    return this.compute(width < operand.width ? 'trunc' : extension, [operand], width);
  }

  /** `width` bits, from bit `low` up. */
  slice(operand: Operand, low: number, width: number): Operand {
    return this.resize(low === 0 ? operand : this.binary('lshr', operand, low), width);
  }
}
