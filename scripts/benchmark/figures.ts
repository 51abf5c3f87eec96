/** What the benchmark learns about a program. */

export interface Figures {
  readonly proved: boolean;
  readonly optionalSteps: number;
  readonly optionalStepsProved: number;
  /** From the start of the process until the Verilog is there: the proofs and one run of the C included. */
  readonly seconds: number;
  readonly proofSeconds: number;
  /** The largest resident size of the process up to the same moment. */
  readonly peakMegabytes: number;
  readonly cycles?: number;
  readonly matches: boolean;
  /** What the simulated design would give a shell, and what it printed. */
  readonly exitStatus?: number;
  readonly stdout: string;
  readonly error?: string;
}

export interface Hardware {
  readonly lut: number;
  readonly ff: number;
  readonly dsp: number;
  readonly bram18: number;
  readonly pathNs: number;
  readonly latches: number;
  readonly lintWarnings: number;
}

/** A figure is missing where it was not asked for, or where `error` came first. */
export interface Result extends Partial<Figures>, Partial<Hardware> {
  readonly name: string;
  readonly matchesGcc?: boolean;
}
