/**
 * Schedules one block as a row of states. It branches in its last working state, and where only its own successors
 * need the data of a last read, they take it from the memory's output.
 */
import { livenessOf } from '../analysis/liveness.js';
import { flowGraphOf } from '../ir/flow-graph.js';
import type { Value } from '../ir/operand.js';
import type { Block } from '../ir/program.js';
import { successorsOf, terminatorOperands } from '../ir/traverse.js';
import { arrivalsIn, type BlockPlan, conditionsOf, type Setting } from './block-plan.js';
import type { Arrival } from './delays.js';
import { dependencesWithin } from './dependences.js';
import type { Device } from './devices.js';
import { momentNeeding, type Operation } from './operation.js';
import { placeInSequence } from './placement.js';
import { sinkLogic } from './sink.js';
import { Timetable } from './timetable.js';

/** A read that was issued in the last cycle of one block, for the next to collect. */
export interface PendingRead {
  readonly result: Value;
  readonly device: Device;
}

export function scheduleBlock(
  block: Block,
  incoming: readonly PendingRead[],
  setting: Setting,
): { plan: BlockPlan; outgoing: PendingRead[] } {
  const { fn, program, delays, catalogue, effort } = setting;
  const work = catalogue.operationsOf(block.instructions);
  const operations = [...work, momentNeeding(conditionsOf(block.terminator), delays.controlSetup)];
  const mayPend = pendingTest(block, setting);
  const dependences = [
    ...dependencesWithin(work, fn, program, effort === 'best'),
    ...work.map((operation, from) => ({
      from,
      to: work.length,
      latency: mayPend(operation) ? 0 : operation.latency,
      distance: 0,
    })),
  ];
  const isEntry = block === fn.blocks[0];
  const arrivals = new Map<string, Arrival>(
    incoming.map(({ result }) => [result.name, { time: delays.memoryOutput, ripple: 0 }]),
  );
  if (isEntry && fn.name !== program.top)
    for (const { name } of fn.parameters) arrivals.set(name, { time: delays.handOver, ripple: 0 });
  // The entry state is the one cycle of `start`, and a call would overwrite the outputs of the memories.
  const firstBlocking = isEntry || incoming.length > 0 ? 1 : 0;
  const earliest = placeInSequence({ operations, dependences, firstBlocking, delays }, arrivals);
  const placements = sinkLogic(operations, earliest, arrivals, delays);

  const last = placements[work.length].cycle;
  const timetable = new Timetable(last + 1);
  const outgoing: PendingRead[] = [];
  for (const { result, device } of incoming) timetable.collect(0, result, device);
  work.forEach(({ action, result, latency }, position) => {
    const { cycle, device } = placements[position];
    if (action) timetable.issue(cycle, action, device);
    if (!result || !device) return;
    if (cycle + latency > last) outgoing.push({ result, device });
    else timetable.collect(cycle + latency, result, device, action?.location);
  });
  const late = new Map([...(last === 0 ? arrivals : []), ...arrivalsIn(last, operations, placements)]);
  const plan: BlockPlan = {
    states: timetable.actions().map((actions) => ({ actions, updates: [] })),
    devices: placements.flatMap(({ device }) => device ?? []),
    departure: { state: last, terminator: block.terminator, updates: [], arrivals: late },
    setOnEntry: [],
    unknownOnEntry: [],
  };
  return { plan, outgoing };
}

/** A read may be left pending if every successor that needs it has no other way in. */
function pendingTest(block: Block, { fn, effort }: Setting): (operation: Operation) => boolean {
  const graph = flowGraphOf(fn);
  const joins = successorsOf(block).filter((name) => graph.predecessors[graph.numberOf(name)].length > 1);
  const needed = new Set(
    terminatorOperands(block.terminator).flatMap((operand) => (operand.kind === 'value' ? operand.name : [])),
  );
  return ({ action }) =>
    effort === 'best' &&
    action?.kind === 'read' &&
    !needed.has(action.result.name) &&
    !joins.some((join) => livenessOf(fn).liveIn(join).has(action.result.name));
}
