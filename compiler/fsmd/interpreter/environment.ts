/** What the interpreter asks of the world around a design, and what it tells it. */
import type { Load, Read, Store, Write } from '../../ir/instruction.js';
import type { Value } from '../../ir/operand.js';
import type { TrapReason } from '../../ir/program.js';
import type { SourceLocation, Warn } from '../../support/diagnostics.js';
import type { Fsmd, State } from '../fsmd.js';

export type Outcome =
  | { readonly kind: 'return'; readonly value?: bigint }
  | { readonly kind: 'trap'; readonly reason: TrapReason; readonly code: bigint };

export interface Environment {
  /** By default, memory that holds zeros until it is written. */
  readonly outside?: OutsideMemory;
  /** Takes text that holds one byte in each character. */
  readonly print?: (text: string) => void;
  /** Performs a call to a function that has no machine. */
  readonly callExternal?: (name: string, args: readonly bigint[], location?: SourceLocation) => Outcome;
  /** Where externals lie, if not at their default addresses. */
  readonly addresses?: ReadonlyMap<string, number>;
  readonly warn?: Warn;
  /** The most states that one call may enter before it ends with a `BudgetError`. Unlimited by default. */
  readonly maxSteps?: number;
  readonly observer?: Observer;
}

/** Addresses and values are unsigned, and `size` is 1, 2 or 4 bytes. */
export interface OutsideMemory {
  load(address: number, size: number, volatile: boolean): number;
  store(address: number, size: number, value: number, volatile: boolean): void;
  /** Whether the bytes belong to an object (true) or run off one (false); undefined where nothing is known. */
  holds?(address: number, size: number, volatile: boolean): boolean | undefined;
}

/** Watches a run. A hook that is absent costs nothing, as no code is generated for it. */
export interface Observer {
  readonly state?: (machine: Fsmd, state: State) => void;
  /** Follows each result of an action and each update of a transition. */
  readonly assignment?: (machine: Fsmd, variable: Value, bits: bigint) => void;
  /**
   * Is asked of each parameter and each assignment as its code is generated, and may give a hook for that one alone.
   * Up to 32 bits come as a number, in which the top bit of 32 may be a sign.
   */
  readonly watch?: (machine: Fsmd, variable: Value) => ((bits: number | bigint) => void) | undefined;
  /**
   * Follows each access whose predicate holds. `place` is the index or address, and `bits` the word now there.
   * `mask` comes with a write, and has a bit for each byte that was written.
   */
  readonly access?: (machine: Fsmd, action: Access, place: number, bits: bigint, mask?: number) => void;
}

export type Access = Read | Write | Load | Store;

/** Outside memory of which only the bytes that were written take room; the others are zero. */
export class SparseMemory implements OutsideMemory {
  private readonly bytes = new Map<number, number>();

  has(address: number): boolean {
    return this.bytes.has(address | 0);
  }

  load(address: number, size: number): number {
    let value = 0;
    for (let index = size - 1; index >= 0; index--) value = value * 256 + (this.bytes.get((address + index) | 0) ?? 0);
    return value;
  }

  store(address: number, size: number, value: number): void {
    for (let index = 0; index < size; index++) this.bytes.set((address + index) | 0, (value >>> (8 * index)) & 0xff);
  }
}
