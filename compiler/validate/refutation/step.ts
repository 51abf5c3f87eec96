/** Looks for a run of the whole design that a step of the compiler changes. */
import type { System } from '../../fsmd/fsmd.js';
import { describeCall } from './describe.js';
import { Refuter, SHORT } from './index.js';

/** The difference in words, if one is found. */
export async function refuteStep(before: System, after: System): Promise<string | undefined> {
  const refuter = new Refuter({ before, after });
  const difference = await refuter.search(SHORT);
  if (!difference) return undefined;
  const { trial, boundary, outcomes } = refuter.explain(difference);
  const inputs = describeCall(trial[trial.length - 1], boundary);
  return `on call ${trial.length} of '${before.top}', with ${inputs}, the old design ${outcomes.before} and the new one ${outcomes.after}`;
}
