import type { CompileOptions } from '../driver/options.js';
import type { Simulator } from '../sim/bench/simulators.js';
import type { BoardName } from './boards.js';

export const WAYS_TO_WAIT = ['interrupt', 'polling'] as const;

export interface SocOptions extends CompileOptions {
  /** Functions to treat as if they were marked. */
  readonly hwcalls?: readonly string[];
  /** Each is `FILE.v` or `NAME=FILE.v`. */
  readonly peripherals?: readonly string[];
  /** In bytes. */
  readonly ram?: number;
  readonly stack?: number;
  readonly waiting?: (typeof WAYS_TO_WAIT)[number];
  readonly gccFlags?: readonly string[];
  readonly board?: BoardName;
  /** A file of constraints for the peripherals' own ports. */
  readonly pins?: string;
  readonly simulation?: SimulationOptions;
  /** Also runs the program without accelerators. */
  readonly compare?: boolean;
}

export interface SimulationOptions {
  readonly simulator?: Simulator | 'auto';
  readonly maxCycles?: number;
  /** A file whose bytes are typed into the UART. */
  readonly input?: string;
  readonly vcd?: string;
}
