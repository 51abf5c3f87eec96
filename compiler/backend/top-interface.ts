import type { Signal } from './expressions.js';
import type { Holder } from './holders.js';
import type { FunctionLinks } from './links.js';

/** What a test bench must know about an emitted design. */
export interface TopInterface {
  readonly module: string;
  /** The port of each parameter of the top function, in order. */
  readonly parameters: readonly { readonly port: string; readonly width: number }[];
  /** The width of `return_port`; 0 where there is none. */
  readonly resultWidth: number;
  /**
   * Present where there is a `trap_port`. It names two signals of the top module that exist only in simulation and
   * are valid with `done_port`: a position in `TRAP_REASONS`, and the 32-bit code.
   */
  readonly trap?: { readonly reasonSignal: string; readonly codeSignal: string };
  /** Whether the `Mout_…` and `M_…` ports are there. */
  readonly reachesOutside: boolean;
  /** Whether any access there is to less than a whole word. */
  readonly usesByteLanes: boolean;
  /** The parameters that have RAM ports. For these, `parameters` names a wire inside the module, and no port. */
  readonly rams: readonly RamParameter[];
  /** The inputs of the RAM ports of exported globals. */
  readonly exportInputs: readonly Signal[];
  /** The ports of each kind of call that leaves the design. Only the core of an accelerator has any. */
  readonly waitCalls: readonly FunctionLinks[];
  /** For each `extern` object, the module parameter that holds its address. */
  readonly addressParameters: ReadonlyMap<string, string>;
  /** For each open object, its register, or its array of words, by hierarchical name below the top module. */
  readonly storage: ReadonlyMap<string, { readonly signal: string; readonly indexed: boolean }>;
  readonly holders: readonly Holder[];
}

export interface RamParameter {
  readonly position: number;
  /** In bytes. */
  readonly size: number;
  readonly wordBytes: number;
  readonly addressWidth: number;
  /** The signals of each of its ports, and the width of `we`. */
  readonly sides: readonly Readonly<{
    address: string;
    ce: string;
    we?: string;
    d?: string;
    q?: string;
    lanes: number;
  }>[];
}
