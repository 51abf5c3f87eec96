/**
 * Where the hardware's cycles go. The test bench counts the cycles of every state's flip-flop, and here they are charged
 * to lines of the C. A state that waits is charged to the line that it waits for. Any other does the work of several
 * lines at once, and is shared among them by their numbers of operations.
 */
import type { Compilation } from '../driver/compile.js';
import type { Core } from '../driver/core.js';
import type { State } from '../fsmd/fsmd.js';
import { isWiring } from '../analysis/costs.js';
import { functionNamed } from '../ir/traverse.js';
import type { Schedule } from '../schedule/schedule.js';
import { waitOf } from '../schedule/waits.js';
import { groupBy, lookup, obtain } from '../support/collections.js';
import type { SourceLocation } from '../support/diagnostics.js';
import type { Transcript } from './bench/transcript.js';

/** What `sim --profile --json` adds. Each figure is a sum over all calls. */
export interface Profile {
  readonly cycles: number;
  /** The dearest first. `active` counts each cycle in which the line, or a function that it calls, was at work. */
  readonly lines: readonly {
    readonly file: string;
    readonly line: number;
    readonly cycles: number;
    readonly active: number;
  }[];
  /** Those that have a module of their own. `cycles` leaves callees out. */
  readonly functions: readonly { readonly name: string; readonly calls: number; readonly cycles: number }[];
}

/** For each core, function and state: the cycles spent in it, and those of them not spent in a callee. */
export type StateCycles = readonly ReadonlyMap<string, ReadonlyMap<string, readonly [all: number, own: number]>>[];

/** Conditions in the test bench's Verilog. */
type Probe = readonly [all: string, own: string];

const NEVER = "1'b0";

export class Profiler {
  /** The bench counts the cycles in which each of these holds. */
  readonly conditions: readonly string[];
  private readonly probes: readonly ReadonlyMap<string, ReadonlyMap<string, Probe>>[];

  constructor(private readonly compilation: Compilation) {
    const { cores, cluster } = compilation;
    this.probes = cores.map((core, at) =>
      probesOf(core, cluster ? `dut.${cluster.accelerators[at].instance}.core` : 'dut'),
    );
    const all = this.probes.flatMap((core) => [...core.values()].flatMap((states) => [...states.values()].flat()));
    this.conditions = [...new Set(all)];
  }

  /** Nothing for a run that was cut short. */
  read({ calls, counts, stop }: Transcript): { profile: Profile; stateCycles: StateCycles } | undefined {
    if (!counts || stop) return undefined;
    const cycles = calls.reduce((sum, call) => sum + call.cycles, 0);
    const counted = new Map(this.conditions.map((condition, position) => [condition, counts[position]]));
    const stateCycles = this.probes.map((core) =>
      mapValues(core, (states) =>
        mapValues(states, ([all, own]) => [lookup(counted, all), lookup(counted, own)] as const),
      ),
    );
    const lines = new Map<string, { file: string; line: number; cycles: number; active: number }>();
    const functions = this.compilation.cores.flatMap(({ schedules, optimised }, core) =>
      schedules.map((schedule) => {
        const { name, states } = schedule.machine;
        const spent = states.map((state) => lookup(lookup(stateCycles[core], name), state.name));
        states.forEach((state, position) => {
          const [all, own] = spent[position];
          for (const [{ file, line }, share] of shareOut(
            own,
            workOf(state, schedule, functionNamed(optimised, name).location),
          )) {
            const entry = obtain(lines, `${file}:${line}`, () => ({ file, line, cycles: 0, active: 0 }));
            entry.cycles += share;
            entry.active += all;
          }
        });
        return { name, calls: spent[0][0], cycles: spent.reduce((sum, [, own]) => sum + own, 0) };
      }),
    );
    const dearestFirst = (a: { cycles: number }, b: { cycles: number }): number => b.cycles - a.cycles;
    const atWork = [...lines.values()].filter(({ active }) => active > 0);
    return {
      profile: { cycles, lines: atWork.sort(dearestFirst), functions: functions.sort(dearestFirst) },
      stateCycles,
    };
  }
}

function probesOf({ schedules, legend, optimised }: Core, scope: string): Map<string, Map<string, Probe>> {
  const signal = (fn: string, name: string): string => `${scope}.${lookup(legend.functions, fn).instance}.${name}`;
  const starts = new Map([[optimised.top, [`${scope}.start_port`]]]);
  const probes = new Map<string, Map<string, Probe>>();
  for (const schedule of schedules) {
    const { name, states } = schedule.machine;
    const { states: flipFlops, waiting } = lookup(legend.functions, name);
    const own = obtain(probes, name, () => new Map());
    for (const state of states.slice(1)) {
      const active = signal(name, lookup(flipFlops, state.name));
      const callee = waitOf(state, schedule)?.callee;
      const inside = callee === undefined ? undefined : legend.functions.get(callee);
      if (callee === undefined) own.set(state.name, [active, active]);
      // Of a call, the caller spends only the cycle in which it hears of the return; of one over the bus, none.
      else own.set(state.name, [active, inside ? `${active} & ${signal(callee, inside.returned)}` : NEVER]);
      if (callee && waiting) obtain(starts, callee, () => []).push(`${active} & !${signal(name, waiting)}`);
    }
  }
  // The entry state has no flip-flop: it is the cycle in which a caller starts the function.
  for (const { machine } of schedules) {
    const started = starts.get(machine.name)?.join('\n      | ') ?? NEVER;
    lookup(probes, machine.name).set(machine.states[0].name, [started, started]);
  }
  return probes;
}

/** The place of each operation that the state's cycles are charged to. */
function workOf(state: State, schedule: Schedule, fallback: SourceLocation | undefined): SourceLocation[] {
  const placesOf = (parts: readonly ({ readonly location?: SourceLocation } | undefined)[]): SourceLocation[] =>
    parts.flatMap((part) => part?.location ?? []);
  const choices = [
    [waitOf(state, schedule)],
    [...state.actions.filter((action) => !isWiring(action)), state.next],
    state.actions,
    [{ location: fallback }],
  ];
  return choices.map(placesOf).find((places) => places.length > 0) ?? [];
}

/** In whole cycles, which add up to `cycles`. */
function shareOut(cycles: number, work: readonly SourceLocation[]): [SourceLocation, number][] {
  let [done, given] = [0, 0];
  return Array.from(groupBy(work, ({ file, line }) => `${file}:${line}`).values(), (operations) => {
    done += operations.length;
    const share = Math.round((cycles * done) / work.length) - given;
    given += share;
    return [operations[0], share];
  });
}

function mapValues<K, V, W>(map: ReadonlyMap<K, V>, convert: (value: V) => W): Map<K, W> {
  return new Map(Array.from(map, ([key, value]) => [key, convert(value)]));
}
