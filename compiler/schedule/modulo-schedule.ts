/** Decides whether a loop is pipelined, and finds the least initiation interval at which it can be. */
import type { Loop } from '../analysis/loops.js';
import { tripCountOf } from '../analysis/trip-count.js';
import { groupBy } from '../support/collections.js';
import type { SourceLocation } from '../support/diagnostics.js';
import type { Setting } from './block-plan.js';
import type { ModuloSchedule } from './kernel.js';
import { type LoopBody, loopBodyOf } from './loop-body.js';
import type { Operation } from './operation.js';
import { placeModulo } from './placement.js';

/** What became of an innermost loop. */
export interface LoopSummary {
  readonly header: string;
  readonly location?: SourceLocation;
  readonly pipelined: boolean;
  /** The cycles from the start of one iteration to the next, and those of one iteration; absent where paths differ. */
  readonly initiationInterval?: number;
  readonly depth?: number;
  /** Why iterations do not start more often; absent where one starts in every cycle. */
  readonly limit?: string;
}

interface Bound {
  readonly interval: number;
  readonly limit?: string;
}

/** Comparing each access with every other is quadratic. */
const MOST_ACCESSES = 160;
const MOST_OPERATIONS = 3000;
/** The trips that a loop is taken to make where that is not known. */
const USUAL_TRIPS = 16;
/** At -Os a pipeline is kept only if it is this shallow, and so has few registers. */
const MOST_SMALL_STAGES = 3;

/** `length` is the number of cycles that an iteration takes without overlap. */
export function pipelineLoop(
  loop: Loop,
  length: number,
  setting: Setting,
): { schedule?: ModuloSchedule; summary: LoopSummary } {
  const { name: header, terminator } = loop.header;
  const place = { header, location: loop.latches[0].terminator.location };
  const refuse = (limit?: string): { summary: LoopSummary } => ({
    summary: {
      ...place,
      pipelined: false,
      limit,
      ...(loop.blocks.length === 1 && { initiationInterval: length, depth: length }),
    },
  });
  if (loop.blocks.length > 1 || terminator.kind !== 'branch') return refuse('its body has branches');
  if (length === 1) return refuse();
  const obstacle = obstacleTo(loop, setting);
  if (obstacle) return refuse(obstacle);

  const body = loopBodyOf(loop, terminator, setting);
  const small = setting.delays.goals.optimization === 's';
  const trips = tripCountOf(setting.fn, loop)?.trips ?? USUAL_TRIPS;
  let { interval, limit } = resourceBound(body.operations);
  for (; interval < length; interval += Math.ceil(interval / 16)) {
    const schedule =
      attempt(body, interval, false, setting) ?? (small ? undefined : attempt(body, interval, true, setting));
    if (!schedule) limit = 'an iteration needs a result of an earlier one';
    else if (small && schedule.depth > MOST_SMALL_STAGES * interval) limit = 'a deeper pipeline would cost area';
    else if ((Number(trips) - 1) * interval + schedule.depth >= Number(trips) * length)
      return refuse('it makes too few trips');
    else
      return {
        schedule,
        summary: { ...place, pipelined: true, initiationInterval: interval, depth: schedule.depth, limit },
      };
  }
  return refuse(limit);
}

function obstacleTo({ header: { instructions } }: Loop, { effort, delays }: Setting): string | undefined {
  if (effort === 'plain') return 'the pipelined schedule was not proved';
  if (delays.goals.optimization === '0') return 'loops are not pipelined at -O0';
  if (instructions.some(({ kind }) => kind === 'call')) return 'it calls a function';
  const accesses = instructions.filter(({ kind }) => kind === 'read' || kind === 'write').length;
  return accesses > MOST_ACCESSES || instructions.length > MOST_OPERATIONS ? 'its body is too large' : undefined;
}

/** With `forwarding`, a read may share its cycle with an earlier iteration's write, at the cost of a bypass. */
function attempt(
  body: LoopBody,
  interval: number,
  forwarding: boolean,
  { delays }: Setting,
): ModuloSchedule | undefined {
  const relaxed = forwarding ? body.dependences.filter(({ forwardable }) => forwardable) : [];
  if (forwarding && relaxed.length === 0) return undefined;
  const dependences = body.dependences.map((edge) => (forwarding && edge.forwardable ? { ...edge, latency: 0 } : edge));
  const placements = placeModulo(
    { operations: body.operations, dependences, arrivals: new Map(), firstBlocking: 0, delays },
    interval,
  );
  return placements && { body, interval, placements, depth: placements[placements.length - 1].cycle + 1 };
}

/** The interval below which some piece of hardware has too much to do. */
function resourceBound(operations: readonly Operation[]): Bound {
  const bounds: Bound[] = [
    { interval: 1 },
    { interval: operations.filter(({ blocks }) => blocks).length, limit: 'outside accesses and divisions take turns' },
  ];
  const users = operations.filter(({ devices }) => devices.length > 0);
  for (const group of groupBy(users, ({ devices }) => devices[devices.length - 1].name).values()) {
    const [device] = group[0].devices;
    const choices = group.map(({ devices }) => devices.length);
    const interval = Math.max(
      Math.ceil(group.length / Math.max(...choices)),
      choices.filter((count) => count === 1).length,
    );
    bounds.push({
      interval,
      limit: device.kind === 'port' ? `the ports of ${device.object}` : `the ${device.unitKind.module}`,
    });
  }
  return bounds.reduce((worst, bound) => (bound.interval > worst.interval ? bound : worst));
}
