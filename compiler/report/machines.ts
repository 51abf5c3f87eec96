/** The hardware of each function of a core: its states in the order of the program, its loops, its latency and its area. */
import { loopsOf } from '../analysis/loops.js';
import { tripCountOf } from '../analysis/trip-count.js';
import type { Core } from '../driver/core.js';
import { loopRecordOf } from '../driver/report.js';
import { entryOf, isWaitCall } from '../ir/cluster.js';
import type { SsaFunction } from '../ir/program.js';
import { printOperand } from '../ir/text/printer.js';
import { functionNamed, instructionsOf } from '../ir/traverse.js';
import type { Schedule } from '../schedule/schedule.js';
import { waitOf } from '../schedule/waits.js';
import type { StateCycles } from '../sim/profile.js';
import { byName, groupBy, lookup } from '../support/collections.js';
import type { Target } from '../support/goals.js';
import { describeTrips } from '../support/trips.js';
import { areaOfModule } from './area.js';
import type { Latency, Loop, Machine, State } from './data.js';
import { type Bounds, boundsOf } from './latency.js';
import { Operations } from './operations.js';
import type { Places } from './places.js';
import { stateGraphOf } from './state-loops.js';

export interface Setting {
  readonly target: Target;
  readonly isBehindBus: boolean;
  readonly places: Places;
  /** Where each function of the core stands among the machines of the whole design. */
  readonly positions: ReadonlyMap<string, number>;
  readonly cycles?: StateCycles[number];
}

/** Callers first. */
export function machinesOf({ optimised, schedules, modules, legend, top }: Core, setting: Setting): Machine[] {
  const { target, places, positions, cycles } = setting;
  const netlists = byName(modules);
  const bounds = new Map<string, Bounds>();
  const machines = schedules.map((schedule): Machine => {
    const { name } = schedule.machine;
    const [fn, module, names] = [
      functionNamed(optimised, name),
      lookup(netlists, name),
      lookup(legend.functions, name),
    ];
    bounds.set(name, boundsOf(fn, schedule, bounds));
    const { loops, innermost } = loopsIn(fn, schedule, setting);
    const operations = new Operations(module, legend, top.holders, places);
    const timetables = timetablesOf(schedule);
    const graph = stateGraphOf(schedule.machine);
    const controller = byName(module.states);
    const states = graph.states.map((state, number): State => {
      const own = timetables.get(number)?.map(({ action, cycle }) => operations.of(action, state, cycle));
      const shown = [
        ...(own ?? state.actions.map((action) => operations.of(action, state))),
        ...operations.exitOf(state),
      ];
      const wait = waitOf(state, schedule);
      const { next } = lookup(controller, state.name);
      return {
        signal: names.states.get(state.name),
        place: places.of(state.next.location) ?? shown.find(({ place }) => place)?.place,
        operations: shown,
        next: (next.kind === 'choice' ? next.transitions : []).map(({ guard }, position, { length }) => ({
          target: graph.successors[number][position],
          guard:
            position < length - 1
              ? (guard.kind === 'value' && names.nets.get(guard.name)) || printOperand(guard)
              : undefined,
        })),
        waitsFor: wait?.what,
        loop: innermost.get(number),
        cycles: cycles?.get(name)?.get(state.name),
      };
    });
    return {
      name,
      module: names.module,
      place: places.of(fn.location),
      latency: latencyOf(lookup(bounds, name), places),
      area: areaOfModule(module, target),
      callees: module.calls.flatMap(({ callee }) => positions.get(callee) ?? []),
      remoteCallees: remoteCalleesOf(fn),
      states,
      loops,
    };
  });
  return machines.reverse();
}

/** The first argument of a call over the bus is the callee's address. */
function remoteCalleesOf(fn: SsaFunction): string[] {
  const addresses = instructionsOf(fn).flatMap((call) =>
    call.kind === 'call' && isWaitCall(call.callee) ? call.args[0] : [],
  );
  return [
    ...new Set(addresses.map((address) => (address.kind === 'symbol' ? address.name.replace(entryOf(''), '') : ''))),
  ];
}

function latencyOf({ least, most, dependsOn }: Bounds, places: Places): Latency {
  const causes = dependsOn.map(({ what, location }) => ({ what, place: places.of(location) }));
  return {
    least: Number.isFinite(least) ? least : undefined,
    most: Number.isSafeInteger(most) ? most : undefined,
    dependsOn: Array.from(groupBy(causes, (cause) => JSON.stringify(cause)).values(), ([first]) => first),
  };
}

type Timetable = NonNullable<Schedule['loops'][number]['timetable']>;

/** The states of a pipelined loop follow its header, and take the cycles of an iteration in turn. */
function timetablesOf({ machine, loops }: Schedule): Map<number, Timetable> {
  const { states, successors } = stateGraphOf(machine);
  const numbers = new Map(states.map(({ name }, number) => [name, number]));
  const timetables = new Map<number, Timetable>();
  for (const { header, timetable, initiationInterval = 1 } of loops) {
    const turns = groupBy(timetable ?? [], ({ cycle }) => cycle % initiationInterval);
    let state = timetable && numbers.get(header);
    for (let turn = 0; state !== undefined && turn < initiationInterval; turn++, state = successors[state].at(0))
      timetables.set(state, turns.get(turn) ?? []);
  }
  return timetables;
}

function loopsIn(
  fn: SsaFunction,
  schedule: Schedule,
  { places, isBehindBus }: Setting,
): { loops: Loop[]; innermost: Map<number, number> } {
  const graph = stateGraphOf(schedule.machine);
  const sources = new Map(loopsOf(fn).loops.map((loop) => [loop.header.name, loop]));
  const summaries = new Map(schedule.loops.map((summary) => [summary.header, summary]));
  const innermost = new Map<number, number>();
  const loops = graph.loops.map(({ header, body }, position): Loop => {
    const parent = innermost.get(header);
    for (const state of body) innermost.set(state, position);
    const { name } = graph.states[header];
    const [source, summary] = [sources.get(name), summaries.get(name)];
    const count = source && tripCountOf(fn, source);
    const record = summary && loopRecordOf(fn.name, summary, isBehindBus);
    const counted = describeTrips({ trips: count?.trips });
    return {
      place: places.of(record?.location ?? source?.latches[0].terminator.location),
      header,
      parent,
      innermost: summary !== undefined,
      trips: count?.exact ? counted : ((record && describeTrips(record)) ?? (counted && `at most ${counted}`)),
      pipelined: record?.pipelined ?? false,
      interval: record?.initiationInterval,
      depth: record?.depth,
      limit: record?.limit,
      causes: record?.causes?.map((cause) => places.of(cause)) ?? [],
      advice: record?.advice,
    };
  });
  return { loops, innermost };
}
