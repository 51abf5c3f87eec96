/**
 * Where the parts of a design's machines are in its Verilog, by hierarchical name below the top module. Like a hint, a
 * legend is checked and not believed: a wrong one can only make the proof fail.
 */
export interface Legend {
  readonly module: string;
  /** The port of each parameter of the top function, in order. */
  readonly parameters: readonly string[];
  /** For each `extern` object, the module parameter that holds its address. */
  readonly addresses: ReadonlyMap<string, string>;
  /** For each file of runtime-ip/rtl/ in the design, the name that its module has there. */
  readonly library: ReadonlyMap<string, string>;
  /** The objects that are a register for each word, and those that are a memory. */
  readonly words: readonly { readonly object: string; readonly index: number; readonly net: string }[];
  readonly memories: ReadonlyMap<string, string>;
  readonly functions: ReadonlyMap<string, FunctionLegend>;
  /** The objects that the host reaches through ports. */
  readonly exported: readonly string[];
  /** The ports of each function that lies outside the design. */
  readonly waitCalls: ReadonlyMap<string, CallPorts<{ readonly name: string; readonly width: number }>>;
}

export interface CallPorts<Output, Input = Output> {
  readonly start: Output;
  readonly parameters: readonly Output[];
  readonly done: Input;
  readonly result?: Input;
}

export interface FunctionLegend {
  readonly module: string;
  readonly instance: string;
  /** The names from here on are below the instance. Each state but the entry has a flip-flop. */
  readonly states: ReadonlyMap<string, string>;
  readonly nets: ReadonlyMap<string, string>;
  /** Stage `k` of the pipelined unit `u` is named `u.k`, from 1. */
  readonly variables: ReadonlyMap<string, string>;
  /** Set from the second cycle of a state that waits for a call or a blocking unit. */
  readonly waiting?: string;
  /** Set for one cycle after the function's last. */
  readonly returned: string;
  readonly trapped?: string;
  readonly result?: string;
}
