/** What the outside tools say about a design once it is mapped to a device. */

export interface Area {
  readonly lut: number;
  readonly ff: number;
  readonly dsp: number;
  /** Block RAMs: of 18 kbit on xc7, of 4 kbit on iCE40. */
  readonly bram: number;
}

/** A point on a path, with the clues to where it came from. */
export interface Arrival {
  /** In nanoseconds after the clock edge. */
  readonly time: number;
  /** The tool's names for the net or the cell. */
  readonly names: readonly string[];
  /** Lines of the Verilog. */
  readonly lines: readonly number[];
}

export interface Measurement {
  readonly device: string;
  readonly area: Area;
  readonly latches: number;
  /** Whether delays include the wires between cells. */
  readonly routed: boolean;
  /** From its start to its end; empty where the design has no logic between registers. */
  readonly longestPath: readonly Arrival[];
}
