/**
 * Gives each operation its cycle. The most urgent goes first, into the earliest cycle in which its inputs arrive in
 * time and its hardware is free; logic chains within a cycle for as long as the budget lasts.
 *
 * With an initiation interval this is modulo scheduling: hardware is reserved modulo the interval, and where a
 * dependence on an earlier iteration is broken, its target is held back and everything is placed again.
 */
import { range } from '../support/collections.js';
import { type Arrival, arrivalAfter, type DelayModel } from './delays.js';
import type { Dependence } from './dependences.js';
import type { Device } from './devices.js';
import type { Operation } from './operation.js';
import { Reservations } from './reservations.js';

interface Problem {
  /** Each comes after all that it depends on in its own iteration. */
  readonly operations: readonly Operation[];
  readonly dependences: readonly Dependence[];
  /** The first cycle that may hold a blocking operation. */
  readonly firstBlocking: number;
  readonly delays: DelayModel;
}

export interface Placement {
  readonly cycle: number;
  readonly device?: Device;
  /** Of the result, in the cycle in which it comes. */
  readonly arrival: Arrival;
}

const ROUNDS = 24;

/** `arrivals` has the values from elsewhere that are late in cycle 0. */
export function placeInSequence(problem: Problem, arrivals: ReadonlyMap<string, Arrival>): Placement[] {
  const placements = new Placer(problem).place(
    Infinity,
    [],
    new Map([...arrivals].map(([name, arrival]) => [name, { cycle: 0, arrival }])),
  );
  if (!placements) throw new Error('a block without a loop has no schedule');
  return placements;
}

/**
 * Nothing where no schedule with this interval was found. `bypassed` has the loop-carried variables that may be used in
 * the very cycle in which the iteration ahead computes them, each with the operation that does.
 */
export function placeModulo(
  problem: Problem,
  interval: number,
  bypassed: ReadonlyMap<string, number>,
): Placement[] | undefined {
  const placer = new Placer(problem);
  const carried = problem.dependences.filter(({ distance }) => distance > 0);
  if (placer.isOutrun(carried, interval)) return undefined;
  const earliest = problem.operations.map(() => 0);
  const late = new Map<string, Placement>();
  for (let round = 0; round < ROUNDS; round++) {
    const placements = placer.place(interval, earliest, late);
    if (!placements) return undefined;
    let broken = false;
    for (const { from, to, latency, distance } of carried) {
      const needed = placements[from].cycle + latency - distance * interval;
      if (placements[to].cycle >= needed) continue;
      earliest[to] = Math.max(earliest[to], needed);
      broken = true;
    }
    for (const [name, position] of bypassed) {
      const actual = { cycle: placements[position].cycle - interval, arrival: placements[position].arrival };
      const assumed = late.get(name);
      if (assumed?.cycle === actual.cycle && assumed.arrival.time >= actual.arrival.time) continue;
      late.set(name, actual);
      broken = true;
    }
    if (!broken) return placements;
  }
  return undefined;
}

/** For a value that no operation gives, the one cycle in which it is not ready at the start. */
type LateValues = ReadonlyMap<string, Placement>;

/** An input of an operation that may not come from a register: the operation that gives it, or else its name. */
type Source = number | string;

class Placer {
  private readonly sources: readonly (readonly Source[])[];
  /** Values included. */
  private readonly before: readonly (readonly Dependence[])[];
  private readonly byUrgency: readonly number[];

  constructor(private readonly problem: Problem) {
    const { operations, dependences, delays } = problem;
    const producers = new Map<string, number>();
    operations.forEach(({ result }, position) => result && producers.set(result.name, position));
    this.sources = operations.map(({ inputs }) =>
      inputs.filter((input) => input.kind === 'value').map(({ name }) => producers.get(name) ?? name),
    );
    const before = operations.map((): Dependence[] => []);
    for (const edge of dependences) if (edge.distance === 0) before[edge.to].push(edge);
    this.sources.forEach((sources, to) => {
      for (const from of sources)
        if (typeof from === 'number') before[to].push({ from, to, latency: operations[from].latency, distance: 0 });
    });
    this.before = before;
    const heights = operations.map(() => 0);
    for (let to = operations.length - 1; to >= 0; to--) {
      heights[to] += operations[to].delay?.time ?? operations[to].outputTime;
      for (const { from, latency } of before[to])
        heights[from] = Math.max(heights[from], heights[to] + latency * delays.budget);
    }
    this.byUrgency = range(operations.length).sort((a, b) => heights[b] - heights[a] || a - b);
  }

  /** Whether operations keep being held back even where all hardware is free. This is far cheaper to see than placing them is. */
  isOutrun(carried: readonly Dependence[], interval: number): boolean {
    const edges = [...this.before.flat(), ...this.tooSlowToChain()].sort((a, b) => a.to - b.to);
    const cycles = this.before.map(() => 0);
    const holdsBack = ({ from, to, latency, distance }: Dependence): boolean => {
      const needed = cycles[from] + latency - distance * interval;
      if (cycles[to] >= needed) return false;
      cycles[to] = needed;
      return true;
    };
    for (let round = 0; round < ROUNDS; round++) {
      for (const edge of edges) holdsBack(edge);
      if (carried.filter(holdsBack).length === 0) return false;
    }
    return true;
  }

  place(interval: number, earliest: readonly number[], late: LateValues): Placement[] | undefined {
    const { operations, firstBlocking } = this.problem;
    const reservations = new Reservations(operations, interval);
    const placements = new Array<Placement>(operations.length);
    for (const position of this.byUrgency) {
      const operation = operations[position];
      let cycle = Math.max(earliest[position] ?? 0, operation.blocks ? firstBlocking : 0);
      for (const { from, latency } of this.before[position]) cycle = Math.max(cycle, placements[from].cycle + latency);
      // To wait may be to meet a bypassed value, which is late in its one cycle.
      let inputs = this.inputsIn(cycle, position, placements, late);
      while (!this.fits(operation, inputs)) inputs = this.inputsIn(++cycle, position, placements, late);
      const slot = reservations.reserve(operation, cycle);
      if (!slot) return undefined;
      if (slot.cycle > cycle) {
        inputs = this.inputsIn(slot.cycle, position, placements, late);
        if (!this.fits(operation, inputs)) return undefined;
      }
      placements[position] = { cycle: slot.cycle, device: slot.device, arrival: arrivalOf(operation, inputs) };
    }
    return placements;
  }

  /** The uses that must wait a cycle for their value, however early in its own cycle that comes. */
  private tooSlowToChain(): Dependence[] {
    const { operations } = this.problem;
    return this.sources.flatMap((sources, to) =>
      sources
        .filter((from) => typeof from === 'number')
        .filter((from) => !this.fits(operations[to], [arrivalOf(operations[from], [])]))
        .map((from) => ({ from, to, latency: operations[from].latency + 1, distance: 0 })),
    );
  }

  /** Those that are not in a register in `cycle`. */
  private inputsIn(cycle: number, position: number, placements: readonly Placement[], late: LateValues): Arrival[] {
    const arrivals: Arrival[] = [];
    for (const source of this.sources[position]) {
      const isOwn = typeof source === 'number';
      const placement = isOwn ? placements[source] : late.get(source);
      const latency = isOwn ? this.problem.operations[source].latency : 0;
      if (placement && placement.cycle + latency === cycle) arrivals.push(placement.arrival);
    }
    return arrivals;
  }

  /** Waiting helps neither wiring nor an operation whose inputs are all in registers. */
  private fits({ delay, setup }: Operation, inputs: readonly Arrival[]): boolean {
    const { budget, registerSetup } = this.problem.delays;
    if ((delay?.time ?? setup) === 0 || inputs.every(({ time }) => time === 0)) return true;
    return arrivalAfter(inputs, delay ?? { time: setup }).time + (delay ? registerSetup : 0) <= budget;
  }
}

function arrivalOf({ delay, outputTime }: Operation, inputs: readonly Arrival[]): Arrival {
  return delay ? arrivalAfter(inputs, delay) : { time: outputTime, ripple: 0 };
}
