/**
 * An entry in the table of units.
 *
 * A unit's module has the ports `clock`, `operation` (a position in `operators`), `a`, `b` if it takes two operands,
 * and `result`. A pipelined one takes operands at each clock edge at which `enable` is high, and shows their result
 * after `latency` such edges. A blocking one takes them when `start` is high, raises `done` for one later cycle, in
 * which it shows the result, and has a `reset`.
 */
import type { Operator } from '../ir/operators.js';

export interface UnitKind {
  /** Kinds of one name are the same module with the same parameters, and share their instances. */
  readonly name: string;
  /** The file in runtime-ip/rtl/, without `.v`. */
  readonly module: string;
  readonly parameters: Readonly<Record<string, number>>;
  readonly operators: readonly Operator[];
  readonly operandWidths: readonly number[];
  readonly resultWidth: number;
  readonly latency: number | 'blocking';
  /** The logic before its first register, and after its last. */
  readonly inputDelay: number;
  readonly outputDelay: number;
  /** How many one function may have. A second is made only for work that falls in the same cycle. */
  readonly instances: number;
}
