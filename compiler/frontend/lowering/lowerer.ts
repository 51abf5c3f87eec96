/** The state of lowering one function. */
import { constant, type Operand, type Value } from '../../ir/operand.js';
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import type { PragmaReader } from '../pragmas/reader.js';
import { evaluate } from '../typing/constants.js';
import type { Expression, Held, Statement, Variable } from '../typing/tree.js';
import { type CType, widthOf } from '../typing/types.js';
import type { FlowBuilder } from './flow-builder.js';
import type { Memory } from './memory.js';
import type { Symbols } from './symbols.js';

/** A scalar whose address is never taken. */
export interface Register {
  readonly kind: 'register';
  readonly name: string;
  readonly value: Value;
  /** One bit that is set while the variable has no value; only for one that is declared without an initialiser. */
  readonly unset?: Value;
}

export abstract class Lowerer {
  readonly registers = new Map<Variable, Register>();
  /** Automatic variables whose place a static object takes. */
  readonly standIns = new Map<Variable, Variable>();
  readonly held = new Map<Held, Operand>();
  loopDepth = 0;

  constructor(
    readonly out: FlowBuilder,
    readonly symbols: Symbols,
    readonly resultType: CType,
    /** Where the result goes, unless it is returned as a value. */
    readonly resultObject: Memory | undefined,
    readonly pragmas: PragmaReader,
  ) {}

  /** A variable is its own operand: take a snapshot of one that must outlast an assignment. */
  abstract value(expression: Expression): Operand;
  /** As `value`, but a struct that is in memory stays there. */
  abstract valueOrMemory(expression: Expression): Operand | Memory;
  abstract effect(expression: Expression): void;
  abstract statement(statement: Statement): void;

  /** Evaluates an expression now, and gives one that stands for its value. */
  evaluated(expression: Expression): Expression {
    if (evaluate(expression)) return expression;
    const held: Held = { kind: 'held', type: expression.type, location: expression.location };
    this.held.set(held, this.out.snapshot(this.value(expression)));
    return held;
  }

  at<T>(location: SourceLocation, lower: () => T): T {
    const outer = this.out.location;
    this.out.location = location;
    const result = lower();
    this.out.location = outer;
    return result;
  }

  /** An error, if control can get here. Lowering goes on with a value that stands for nothing. */
  refuse(type: CType, message: string, advice?: string): Operand {
    this.out.report(new InputError(message, this.out.location, advice));
    return constant(0, Math.min(widthOf(type), MAX_VALUE_BITS));
  }

  warn(message: string, advice?: string): void {
    this.out.report({ severity: 'warning', message, location: this.out.location, advice });
  }
}

/** The widest struct that may be passed or returned by value. */
export const MAX_VALUE_BITS = 8 * 2 ** 16;
