/**
 * Lays placed operations out as the actions of states, in the order in which hardware performs them.
 *
 * A value that passes through a device is written out stage by stage:
 *
 *     x = read a[i]      becomes      cycle 0:  #a.b = read a[i]
 *                                     cycle 1:  x = copy #a.b
 */
import type { Action } from '../fsmd/fsmd.js';
import { assign } from '../ir/instruction.js';
import type { Value } from '../ir/operand.js';
import type { SourceLocation } from '../support/diagnostics.js';
import { range } from '../support/collections.js';
import { type Device, stagesOf } from './devices.js';

const PHASES = ['collect', 'advance', 'compute', 'read', 'write', 'second-write', 'forwarded-read', 'print'] as const;
type Phase = (typeof PHASES)[number];

interface Entry {
  readonly phase: Phase;
  /** Lower goes first within a phase. */
  readonly rank: number;
  readonly action: Action;
}

export class Timetable {
  private readonly states: Entry[][];

  /** Cycles wrap around `length` states; where they do, the older iteration acts first. */
  constructor(private readonly length: number) {
    this.states = range(length).map(() => []);
  }

  /** Issues an action. `collect` follows for one that has both a device and a result. */
  issue(cycle: number, action: Action, device?: Device, forwarded = false): void {
    // Of two writes to a memory in one cycle, port B's comes second.
    if (action.kind === 'write' && device?.kind === 'port' && device.side === 'b')
      return this.add(cycle, 'second-write', action);
    if (action.kind === 'write' || action.kind === 'print') return this.add(cycle, action.kind, action);
    if (!device || (action.kind !== 'compute' && action.kind !== 'read')) return this.add(cycle, 'compute', action);
    const stages = stagesOf(device);
    const phase = action.kind === 'compute' ? 'compute' : forwarded ? 'forwarded-read' : 'read';
    this.add(cycle, phase, { ...action, result: stages[0] });
    for (let stage = 1; stage < stages.length; stage++)
      this.add(cycle + stage, 'advance', assign(stages[stage], stages[stage - 1], action.location), -stage);
  }

  /** Takes a result from the output of a device. */
  collect(cycle: number, result: Value, device: Device, location?: SourceLocation): void {
    const blocks = device.kind === 'unit' && device.unitKind.latency === 'blocking';
    const stages = stagesOf(device);
    this.add(cycle, blocks ? 'compute' : 'collect', assign(result, stages[stages.length - 1], location));
  }

  actions(): Action[][] {
    const order = (a: Entry, b: Entry): number => PHASES.indexOf(a.phase) - PHASES.indexOf(b.phase) || a.rank - b.rank;
    return this.states.map((entries) => entries.toSorted(order).map(({ action }) => action));
  }

  private add(cycle: number, phase: Phase, action: Action, rank = -cycle): void {
    this.states[cycle % this.length].push({ phase, rank, action });
  }
}
