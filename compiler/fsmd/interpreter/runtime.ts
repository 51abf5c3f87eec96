/** What generated code reaches while it runs. */
import type { Call } from '../../ir/instruction.js';
import type { TrapReason } from '../../ir/program.js';
import type { Observer, OutsideMemory } from './environment.js';
import type { Bits } from './expressions.js';
import type { Inspector } from './inspector.js';
import type { Storage } from './storage.js';

export interface Runtime {
  readonly outside: OutsideMemory;
  readonly inspector: Inspector;
  readonly observer: Observer;
  readonly meter: Meter;
  readonly print: (text: string) => void;
  readonly storage: (object: string) => Storage;
  readonly address: (symbol: string) => number;
  readonly callee: (call: Call) => Callable;
}

/** Counts the states entered. */
export interface Meter {
  steps: number;
  readonly limit: number;
  readonly exhausted: () => never;
}

export type Procedure = (...args: Bits[]) => Bits | undefined;

/** `run` is replaced when the machine is first called, for only then is it compiled. */
export interface Callable {
  run: Procedure;
}

/** Unwinds all the running machines. */
export class TrapSignal extends Error {
  constructor(
    readonly reason: TrapReason,
    readonly code: bigint,
  ) {
    super(reason);
  }
}
