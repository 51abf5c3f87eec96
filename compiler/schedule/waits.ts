/** Reads back from a schedule which of its states last for more than a cycle. */
import type { State } from '../fsmd/fsmd.js';
import type { SourceLocation } from '../support/diagnostics.js';
import { stagesOf } from './devices.js';
import type { Schedule } from './schedule.js';

export interface Wait {
  readonly what: string;
  readonly location?: SourceLocation;
  readonly callee?: string;
  /** Whether it may take long even though outside memory answers at once. */
  readonly varies: boolean;
}

/** What a state lasts for, if not for one cycle. */
export function waitOf({ actions }: State, { devices }: Schedule): Wait | undefined {
  for (const action of actions) {
    const { location } = action;
    if (action.kind === 'call') return { what: 'the call', location, callee: action.callee, varies: true };
    if (action.kind === 'load' || action.kind === 'store') return { what: 'outside memory', location, varies: false };
    if (action.kind !== 'compute' || !action.result.name.startsWith('#')) continue;
    for (const device of devices)
      if (device.kind === 'unit' && device.unitKind.latency === 'blocking')
        if (stagesOf(device)[0].name === action.result.name)
          return { what: `the ${action.operator === 'fsqrt' ? 'square root' : 'division'}`, location, varies: true };
  }
  return undefined;
}
