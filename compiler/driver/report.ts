import type { BusMap } from '../backend/wishbone/bus-map.js';
import type { LoopSummary } from '../schedule/modulo-schedule.js';
import { explanationOf } from './loop-advice.js';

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
  /** The innermost loops of the hardware. */
  readonly loops: readonly LoopRecord[];
  /** Present under the Wishbone interface. */
  readonly wishbone?: BusMap;
}

export interface LoopRecord extends Omit<LoopSummary, 'header' | 'claims' | 'cause' | 'timetable'> {
  /** The function whose module holds it. */
  readonly function: string;
  /** The lines behind `limit`, and what the user could change. */
  readonly causes?: readonly { readonly file: string; readonly line: number }[];
  readonly advice?: string;
}

export function loopRecordOf(name: string, summary: LoopSummary, isBehindBus = false): LoopRecord {
  const { location, trips, givenTrips, pipelined, initiationInterval, depth, limit, cause } = summary;
  const place = location && { file: location.file, line: location.line, column: location.column };
  const timing = { pipelined, initiationInterval, depth, limit };
  return {
    function: name,
    location: place,
    trips,
    givenTrips,
    ...timing,
    ...(cause && explanationOf(cause, isBehindBus)),
  };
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
