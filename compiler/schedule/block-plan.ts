/** What the two schedulers share: their setting, and the form of their result. */
import type { Action, Update } from '../fsmd/fsmd.js';
import type { Operand, Value } from '../ir/operand.js';
import type { Program, SsaFunction, Terminator } from '../ir/program.js';
import type { NameSupply } from '../support/names.js';
import type { Arrival, DelayModel } from './delays.js';
import type { Device } from './devices.js';
import type { Operation, OperationCatalogue } from './operation.js';
import type { Placement } from './placement.js';

export type Effort = 'best' | 'plain';

export interface Setting {
  readonly fn: SsaFunction;
  readonly program: Program;
  readonly effort: Effort;
  /** The headers of the loops whose pipelines could not be proved. */
  readonly unproved: readonly string[];
  readonly delays: DelayModel;
  readonly catalogue: OperationCatalogue;
  readonly names: NameSupply;
}

/** The states of one block, not yet joined to those of the others. */
export interface BlockPlan {
  /** Each leads to the next, with its updates; the last of a pipelined loop leads back to the first. */
  readonly states: readonly { readonly actions: readonly Action[]; readonly updates: readonly Update[] }[];
  readonly devices: readonly Device[];
  readonly departure: Departure;
  /** What a transition into the block must set, besides its parameters. */
  readonly setOnEntry: readonly Update[];
  /** The variables of devices that the block's first trip uses, to no effect, before anything is in them. */
  readonly unknownOnEntry: readonly Value[];
}

/** How a block is left. */
export interface Departure {
  /** A position in `states`. */
  readonly state: number;
  /** Present in a pipelined loop, which goes on to its next state while this is set. */
  readonly stay?: Operand;
  readonly terminator: Terminator;
  /** Brings values that the block defined back under their own names. */
  readonly updates: readonly Update[];
  /** Of the values that are computed in the state. */
  readonly arrivals: ReadonlyMap<string, Arrival>;
}

/** The results that come in `cycle`. */
export function arrivalsIn(
  cycle: number,
  operations: readonly Operation[],
  placements: readonly Placement[],
): Map<string, Arrival> {
  const arrivals = new Map<string, Arrival>();
  operations.forEach(({ result, latency }, position) => {
    if (result && placements[position].cycle + latency === cycle)
      arrivals.set(result.name, placements[position].arrival);
  });
  return arrivals;
}

export function conditionsOf(terminator: Terminator): Operand[] {
  return terminator.kind === 'branch' ? terminator.cases.map(({ condition }) => condition) : [];
}
