import type { BusMap } from '../backend/wishbone/bus-map.js';

/** What `report.json` holds. */
export interface Report {
  readonly version: 1;
  readonly top: string;
  /** Whether every applied step is proved. */
  readonly proved: boolean;
  readonly provedTo: 'netlist' | 'verilog';
  /** What the C itself promises and the proofs use. */
  readonly assumptions: readonly string[];
  /** Every step that changed something, in order; empty where validation is off. */
  readonly validation: readonly StepRecord[];
  /** Present under the Wishbone interface. */
  readonly wishbone?: BusMap;
}

export interface StepRecord {
  readonly pass: string;
  /** The top function, for a step on the whole program. */
  readonly function: string;
  readonly verdict: 'proved' | 'refuted' | 'unknown';
  /** False where the step was rolled back. */
  readonly applied: boolean;
  /** Whether the design could do without the step. */
  readonly optional: boolean;
  /** Why there is no proof. */
  readonly reason?: string;
}
