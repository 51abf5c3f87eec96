/**
 * Scheduling: from word-form SSA to an FSMD in which a state is a clock cycle. A block's first state keeps the block's
 * name and values keep theirs, so only a pipelined loop needs a hint.
 */
import { livenessOf } from '../analysis/liveness.js';
import { loopsOf } from '../analysis/loops.js';
import type { Fsmd } from '../fsmd/fsmd.js';
import type { Hints } from '../fsmd/hints.js';
import { flowGraphOf } from '../ir/flow-graph.js';
import type { Program, SsaFunction } from '../ir/program.js';
import { namesFor, successorsOf } from '../ir/traverse.js';
import { byName } from '../support/collections.js';
import type { Goals } from '../support/goals.js';
import type { BlockPlan, Effort, Setting } from './block-plan.js';
import { DelayModel } from './delays.js';
import type { Device } from './devices.js';
import { kernelOf } from './kernel.js';
import { linkStates } from './link-states.js';
import { type PendingRead, scheduleBlock } from './list-schedule.js';
import { type LoopSummary, pipelineLoop } from './modulo-schedule.js';
import { OperationCatalogue } from './operation.js';

export interface Schedule {
  readonly machine: Fsmd;
  /** The ports and units whose variables the machine uses. */
  readonly devices: readonly Device[];
  readonly loops: readonly LoopSummary[];
}

export function scheduleFunction(
  fn: SsaFunction,
  program: Program,
  goals: Goals,
  effort: Effort,
  unproved: readonly string[] = [],
): { schedule: Schedule; hints: Hints } {
  const delays = new DelayModel(goals);
  const catalogue = new OperationCatalogue(fn, program, delays);
  const setting: Setting = { fn, program, effort, unproved, delays, catalogue, names: namesFor(fn) };
  const plans = new Map<string, BlockPlan>();
  const pending = new Map<string, PendingRead[]>();
  const loops: LoopSummary[] = [];
  const fillTrips = new Map<string, number>();

  for (const block of flowGraphOf(fn).blocks) {
    const { plan, outgoing } = scheduleBlock(block, pending.get(block.name) ?? [], setting);
    const loop = loopsOf(fn).innermostAt(block.name);
    const outcome =
      loop?.header === block && loop.isInnermost ? pipelineLoop(loop, plan.states.length, setting) : undefined;
    if (outcome) loops.push(outcome.summary);
    if (outcome?.schedule) {
      plans.set(block.name, kernelOf(block, outcome.schedule, setting));
      fillTrips.set(block.name, Math.ceil(outcome.schedule.depth / outcome.schedule.interval) - 1);
      continue;
    }
    plans.set(block.name, plan);
    for (const next of outgoing.length > 0 ? successorsOf(block) : []) {
      const needed = outgoing.filter(({ result }) => livenessOf(fn).liveIn(next).has(result.name));
      if (needed.length > 0) pending.set(next, needed);
    }
  }

  const { name, signature, parameters, resultWidth, locals } = fn;
  const states = linkStates(plans, new Set(pending.keys()), setting);
  const devices = [...byName([...plans.values()].flatMap((plan) => plan.devices)).values()];
  return {
    schedule: { machine: { name, signature, parameters, resultWidth, locals, states }, devices, loops },
    hints: { fillTrips },
  };
}
