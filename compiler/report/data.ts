/** What `report.html` embeds, and its page draws. It is plain JSON, and both sides ship together, so it is no promise. */

/** A position in `files`, and a line. */
export type Place = readonly [file: number, line: number];

export interface PageData {
  readonly top: string;
  readonly flags: string;
  readonly target: string;
  readonly clockPeriod: number;
  readonly proof: Proof;
  readonly latency: Latency;
  /** Estimated. */
  readonly area: Area;
  readonly simulation?: Simulated;
  readonly synthesis?: Synthesised;
  readonly files: readonly SourceFile[];
  readonly verilog: string;
  /** The top function's is first. */
  readonly machines: readonly Machine[];
  readonly memories: readonly Memory[];
  readonly bus?: Bus;
  readonly steps: readonly Step[];
  /** Every line of IR that a step mentions, once. */
  readonly irLines: readonly string[];
}

export interface Proof {
  readonly validated: boolean;
  readonly proved: boolean;
  readonly provedTo: 'netlist' | 'verilog';
  readonly assumptions: readonly string[];
  readonly trusted: readonly string[];
}

/** The cycles of a call that returns, if outside memory never waits. */
export interface Latency {
  /** Absent where no call returns. */
  readonly least?: number;
  /** Absent where something in `dependsOn` has no known bound. */
  readonly most?: number;
  readonly dependsOn: readonly { readonly what: string; readonly place?: Place }[];
}

export interface Area {
  readonly lut: number;
  readonly ff: number;
  readonly dsp: number;
  readonly bram: number;
}

export interface Simulated {
  readonly calls: number;
  readonly cycles: { readonly least: number; readonly most: number; readonly total: number };
  /** Absent where the hardware matches the C. */
  readonly mismatch?: string;
  /** Present after `--profile`, the dearest first. */
  readonly lines?: readonly { readonly place: Place; readonly cycles: number; readonly active: number }[];
}

interface Synthesised {
  readonly area: Area;
  readonly pathNs: number;
  readonly routed: boolean;
  readonly clockMet: boolean;
}

export interface SourceFile {
  readonly name: string;
  /** Absent for a name that only a `#line` gave. */
  readonly text?: string;
}

/** The hardware of one function. */
export interface Machine {
  readonly name: string;
  readonly module: string;
  readonly place?: Place;
  readonly latency: Latency;
  readonly area: Area;
  /** Positions in `machines`. */
  readonly callees: readonly number[];
  /** Those that it calls over the bus, by name; the name is empty for a call through a pointer. */
  readonly remoteCallees: readonly string[];
  /** The first is the entry. */
  readonly states: readonly State[];
  /** Each before those inside it. */
  readonly loops: readonly Loop[];
}

export interface State {
  /** Its flip-flop in the Verilog. The entry has none. */
  readonly signal?: string;
  readonly place?: Place;
  readonly operations: readonly Operation[];
  /** Positions in `states`; the first whose guard holds is taken. */
  readonly next: readonly { readonly target: number; readonly guard?: string }[];
  /** What makes it last longer than a cycle. */
  readonly waitsFor?: string;
  /** The innermost that holds it, as a position in `loops`. */
  readonly loop?: number;
  /** After `--profile`: those spent in it, and those of them not spent in a callee. */
  readonly cycles?: readonly [all: number, own: number];
}

export type OperationKind = 'memory' | 'arithmetic' | 'logic' | 'wiring' | 'call' | 'exit';

export interface Operation {
  readonly kind: OperationKind;
  readonly label: string;
  /** As an IR dump has it. */
  readonly text: string;
  readonly place?: Place;
  /** Its names in the Verilog; one that ends in `*` stands for all that begin so. */
  readonly signals: readonly string[];
  /** In a pipelined loop: the cycle of a trip in which it is issued. */
  readonly cycle?: number;
}

export interface Loop {
  readonly place?: Place;
  /** A position in `states`. */
  readonly header: number;
  /** A position in `loops`. */
  readonly parent?: number;
  readonly innermost: boolean;
  readonly trips?: string;
  readonly pipelined: boolean;
  readonly interval?: number;
  readonly depth?: number;
  readonly limit?: string;
  readonly causes: readonly Place[];
  readonly advice?: string;
}

export interface Memory {
  readonly name: string;
  readonly signal?: string;
  readonly place?: Place;
  readonly address: number;
  readonly bytes: number;
  readonly words: number;
  readonly width: number;
  readonly storage: string;
  readonly ports: string;
  readonly area: Area;
  /** Positions in `machines`. */
  readonly users: readonly number[];
}

export interface BusRange {
  readonly name: string;
  readonly offset: number;
  readonly size: number;
}

export interface Bus {
  readonly span: number;
  readonly accelerators: readonly (BusRange & {
    readonly registers: readonly BusRange[];
    readonly objects: readonly BusRange[];
  })[];
}

/** Text as runs of `irLines`: a start, a length, a start, a length… */
export type Runs = readonly number[];

export interface Step {
  readonly pass: string;
  readonly function: string;
  /** Absent where validation is off. */
  readonly verdict?: 'proved' | 'refuted' | 'unknown';
  readonly applied: boolean;
  readonly optional: boolean;
  readonly reason?: string;
  readonly change?: readonly [before: Runs, after: Runs];
  readonly counterexample?: Counterexample;
}

export interface Counterexample {
  /** Of each call. The paths are those of the last. */
  readonly inputs: readonly string[];
  readonly before: Path;
  readonly after: Path;
}

export interface Path {
  readonly outcome: string;
  /** Where the value that differs comes from. */
  readonly parting?: Place;
  /** A number stands for so many states that are left out. */
  readonly visits: readonly (Visit | number)[];
}

export interface Visit {
  readonly state: string;
  readonly place?: Place;
  /** One is `foreign` if the other path never makes it. */
  readonly accesses: readonly { readonly text: string; readonly foreign: boolean }[];
}
