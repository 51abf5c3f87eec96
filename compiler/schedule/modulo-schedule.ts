/** Decides whether a loop is pipelined, and finds the least initiation interval at which it can be. */
import { sourceLoopOf, wantedInterval } from '../analysis/directives.js';
import type { Loop } from '../analysis/loops.js';
import { tripCountOf } from '../analysis/trip-count.js';
import type { Action } from '../fsmd/fsmd.js';
import type { SourceLocation } from '../support/diagnostics.js';
import type { Claim, TripRange } from '../support/directives.js';
import { conditionsOf, type Setting } from './block-plan.js';
import type { ModuloSchedule } from './kernel.js';
import { type Carried, type LoopBody, loopBodyOf } from './loop-body.js';
import { type Limit, limitingDependence, withClaims } from './loop-limits.js';
import { byPool, type Operation } from './operation.js';
import { placeModulo } from './placement.js';

/** What became of an innermost loop. */
export interface LoopSummary {
  readonly header: string;
  readonly location?: SourceLocation;
  /** Those of the hardware's loop, after unrolling and flattening, where they can be counted. */
  readonly trips?: number;
  /** What a `loop_tripcount` pragma says of the loop in the C. */
  readonly givenTrips?: TripRange;
  readonly pipelined: boolean;
  /** The cycles from the start of one iteration to the next, and those of one iteration; absent where paths differ. */
  readonly initiationInterval?: number;
  readonly depth?: number;
  /** Why iterations do not start more often; absent where one starts in every cycle that outside memory allows. */
  readonly limit?: string;
  readonly cause?: Limit;
  /** In a pipelined loop, the cycle of an iteration in which each instruction is issued. */
  readonly timetable?: readonly { readonly action: Action; readonly cycle: number }[];
  /** The `dependence` pragmas that the schedule rests on. */
  readonly claims?: readonly Claim[];
}

interface Bound {
  readonly interval: number;
  readonly limit?: Limit;
}

/** Comparing each access with every other is quadratic. */
const MOST_ACCESSES = 160;
const MOST_OPERATIONS = 3000;
/** Each carried variable is tried with a bypass, unless operations times variables exceed this. */
const MOST_BYPASS_WORK = 2000;
/** To name a dependence takes a schedule for each. Unless a pragma waits for the answer, so much work is the most. */
const MOST_BLAMING_WORK = 8000;
/** The trips that a loop is taken to make where that is not known. */
const USUAL_TRIPS = 16;
/** At -Os a pipeline is kept only if it is this shallow, and so has few registers. */
const MOST_SMALL_STAGES = 3;

const BY_PRAGMA: Limit = { kind: 'pragma', text: 'its pipeline pragma' };

interface Outcome {
  readonly schedule?: ModuloSchedule;
  readonly limit?: Limit;
  readonly claims?: readonly Claim[];
}

/** `length` is the number of cycles that an iteration takes without overlap. */
export function pipelineLoop(
  loop: Loop,
  length: number,
  setting: Setting,
): { schedule?: ModuloSchedule; summary: LoopSummary } {
  const source = sourceLoopOf(loop, setting.delays.goals);
  const count = tripCountOf(setting.fn, loop);
  const { schedule, limit = stallIn(loop, setting), claims } = overlap(loop, length, setting);
  const timing = schedule ?? (loop.blocks.length === 1 ? { interval: length, depth: length } : undefined);
  const summary = {
    header: loop.header.name,
    location: source?.location ?? loop.latches[0].terminator.location,
    trips: count?.exact ? count.trips : undefined,
    givenTrips: source?.trips,
    pipelined: schedule !== undefined,
    initiationInterval: timing?.interval,
    depth: timing?.depth,
    limit: limit?.text,
    cause: limit,
    timetable: schedule?.body.operations.flatMap(({ action }, position) =>
      action ? { action, cycle: schedule.placements[position].cycle } : [],
    ),
    claims,
  };
  return { schedule, summary };
}

function overlap(loop: Loop, length: number, setting: Setting): Outcome {
  const { terminator } = loop.header;
  if (loop.blocks.length > 1 || terminator.kind !== 'branch') {
    const forks = loop.blocks.map((block) => block.terminator).filter((end) => conditionsOf(end).length > 0);
    return { limit: { kind: 'branches', text: 'its body has branches', culprits: forks } };
  }
  if (length === 1) return {};
  const obstacle = obstacleTo(loop, setting);
  if (obstacle) return { limit: obstacle };

  const body = loopBodyOf(loop, terminator, setting);
  const cautious = search(body, loop, length, setting);
  // A claim costs the design its proof, so it is used only where it shortens the interval.
  const { body: trusting, claims } = withClaims(body, loop, setting.delays.goals);
  const bold = claims.length > 0 ? search(trusting, loop, length, setting) : undefined;
  return bold?.schedule && bold.schedule.interval < (cautious.schedule?.interval ?? length)
    ? { ...bold, claims }
    : cautious;
}

function search(body: LoopBody, loop: Loop, length: number, setting: Setting): Outcome {
  const wanted = wantedInterval(loop, setting.delays.goals);
  const small = setting.delays.goals.optimization === 's' && !wanted;
  const trips = tripCountOf(setting.fn, loop)?.trips ?? USUAL_TRIPS;
  let { interval, limit } = resourceBound(body.operations);
  if (wanted && wanted > interval) [interval, limit] = [wanted, BY_PRAGMA];
  const mayBlame = wanted || body.operations.length * body.carried.length ** 2 <= MOST_BLAMING_WORK;
  // Only the last interval that failed is explained.
  let explain = (): Limit | undefined => limit;
  for (; interval < length; interval += Math.ceil(interval / 16)) {
    const tried = interval;
    const fits = (variant: LoopBody): boolean => scheduleAt(tried, variant, small, setting) !== undefined;
    const schedule = scheduleAt(interval, body, small, setting);
    if (!schedule) explain = () => limitingDependence(body, mayBlame ? fits : undefined);
    else if (small && schedule.depth > MOST_SMALL_STAGES * interval)
      explain = () => ({ kind: 'area', text: 'a deeper pipeline would cost area' });
    else if (!wanted && (trips - 1) * interval + schedule.depth >= trips * length)
      return { limit: { kind: 'trips', text: 'it makes too few trips' } };
    else return { schedule, limit: explain() };
  }
  return { limit: explain() };
}

function obstacleTo(loop: Loop, { effort, unproved, delays }: Setting): Limit | undefined {
  const { instructions } = loop.header;
  if (sourceLoopOf(loop, delays.goals)?.pipeline?.interval === 'off') return BY_PRAGMA;
  if (effort === 'plain' || unproved.includes(loop.header.name))
    return { kind: 'unproved', text: 'the pipelined schedule was not proved' };
  if (delays.goals.optimization === '0') return { kind: 'level', text: 'loops are not pipelined at -O0' };
  const call = callIn(loop);
  if (call) return call;
  const accesses = instructions.filter(({ kind }) => kind === 'read' || kind === 'write').length;
  const isLarge = accesses > MOST_ACCESSES || instructions.length > MOST_OPERATIONS;
  return isLarge ? { kind: 'size', text: 'its body is too large' } : undefined;
}

function callIn({ header }: Loop): Limit | undefined {
  const calls = header.instructions.filter((instruction) => instruction.kind === 'call');
  if (calls.length === 0) return undefined;
  return { kind: 'call', text: 'it calls a function', subject: calls[0].callee, culprits: calls };
}

/** The interval counts states, so a loop that nothing else limits is still slow if one of them lasts long. */
function stallIn(loop: Loop, { catalogue }: Setting): Limit | undefined {
  const culprits = catalogue
    .operationsOf(loop.header.instructions)
    .flatMap(({ blocks, action }) => (blocks && action?.kind === 'compute' ? action : []));
  const text = 'each iteration also waits for a division or a square root';
  return callIn(loop) ?? (culprits.length > 0 ? { kind: 'division', text, culprits } : undefined);
}

/** Shortcuts from one iteration to the next. Each saves a cycle on a recurrence, and costs a multiplexer. */
interface Shortcuts {
  /** A read may share its cycle with an earlier iteration's write. */
  readonly forwarding: boolean;
  /** These may be used in the cycle in which they are computed, before they reach their registers. */
  readonly bypassed: readonly Carried[];
}

/** Tries the cheapest shortcuts first. */
function scheduleAt(interval: number, body: LoopBody, small: boolean, setting: Setting): ModuloSchedule | undefined {
  const singles = body.carried.toSorted((a, b) => a.variable.width - b.variable.width).map((carried) => [carried]);
  const mayBypass = body.operations.length * singles.length <= MOST_BYPASS_WORK && !small;
  const mayForward = !small && body.dependences.some(({ forwardable }) => forwardable);
  for (const bypassed of mayBypass ? [[], ...singles] : [[]])
    for (const forwarding of mayForward ? [false, true] : [false]) {
      const schedule = attempt(interval, body, { forwarding, bypassed }, setting);
      if (schedule) return schedule;
    }
  return undefined;
}

function attempt(
  interval: number,
  body: LoopBody,
  { forwarding, bypassed }: Shortcuts,
  { delays }: Setting,
): ModuloSchedule | undefined {
  const moments = new Set(bypassed.map(({ moment }) => moment));
  const forwarded = new Set(body.dependences.flatMap(({ forwardable, to }) => (forwarding && forwardable ? to : [])));
  const time = delays.multiplexer(2);
  const operations = body.operations.map((operation, position) => {
    if (moments.has(position)) return { ...operation, delay: { time } };
    return forwarded.has(position) ? { ...operation, outputTime: operation.outputTime + time } : operation;
  });
  const dependences = body.dependences.map((edge) =>
    (forwarding && edge.forwardable) || moments.has(edge.from) ? { ...edge, latency: 0 } : edge,
  );
  const early = new Map(bypassed.map(({ variable, moment }) => [variable.name, moment]));
  const placements = placeModulo({ operations, dependences, firstBlocking: 0, delays }, interval, early);
  return placements && { body, interval, placements, depth: placements[placements.length - 1].cycle + 1 };
}

/** The interval below which some piece of hardware has too much to do. */
function resourceBound(operations: readonly Operation[]): Bound {
  const actionsOf = (users: readonly Operation[]): Action[] => users.flatMap(({ action }) => action ?? []);
  const blocking = actionsOf(operations.filter(({ blocks }) => blocks));
  const takingTurns: Limit = {
    kind: 'blocking',
    text: 'outside accesses and divisions take turns',
    culprits: blocking,
  };
  const bounds: Bound[] = [{ interval: 1 }, { interval: blocking.length, limit: takingTurns }];
  for (const [text, users] of byPool(operations)) {
    const [device] = users[0].devices;
    const limit: Limit =
      device.kind === 'port'
        ? { kind: 'ports', text, subject: device.object, culprits: actionsOf(users) }
        : { kind: 'unit', text, subject: device.unitKind.name, culprits: actionsOf(users) };
    const choices = users.map(({ devices }) => devices.length);
    const withoutChoice = choices.filter((count) => count === 1).length;
    bounds.push({ interval: Math.max(Math.ceil(users.length / Math.max(...choices)), withoutChoice), limit });
  }
  return bounds.reduce((worst, bound) => (bound.interval > worst.interval ? bound : worst));
}
