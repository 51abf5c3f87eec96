/**
 * A forecast of what the schedulers will make of a block or an innermost loop. Each value is timed as early as its
 * operands allow, for a few trips; how fast the times grow from trip to trip is the bound that recurrences set on
 * the initiation interval, and the RAM ports and shared units set the other.
 */
import { type Instruction, operandsOf, resultOf, type Write } from '../ir/instruction.js';
import type { Operand } from '../ir/operand.js';
import type { Block, Program, SsaFunction } from '../ir/program.js';
import { edgesOf, objectNamed } from '../ir/traverse.js';
import { groupBy, obtain, range } from '../support/collections.js';
import type { Goals } from '../support/goals.js';
import { type Access, compareAccesses, writesToWord } from './accesses.js';
import { meetingDistance } from './alias.js';
import { delayOf, isRam, unitOf } from './costs.js';
import { banksOf } from './directives.js';
import { isConstantObject } from './footprint.js';
import { isInvariant } from './induction.js';
import { leavesLoop, type Loop } from './loops.js';
import { mayWriteTwice, mostPorts } from './ports.js';

export interface Timing {
  /** Cycles from the start of one trip to the start of the next. */
  readonly interval: number;
  /** Cycles from the start of a trip to its end. */
  readonly depth: number;
}

export interface Setting {
  readonly fn: SsaFunction;
  readonly program: Program;
  readonly goals: Goals;
}

const TRIPS = 6;
/** Of a cycle; routing and registers take the rest. */
const LOGIC_SHARE = 0.69;
const RAM_OUTPUT_DELAY = 2.2;
const MULTIPLEXER_DELAY = 0.5;
/** A read waits for no more than this many of the latest writes to its object, which keeps the forecast linear. */
const MAX_WRITES = 16;

/** Its `interval` is what the busiest port or unit needs, however well runs of the block overlap. */
export function blockTiming(setting: Setting, block: Block): Timing {
  const interval = resourceBound(setting, block.instructions);
  return { interval, depth: Math.max(Math.floor(new Timeline(setting).run([block])) + 1, interval) };
}

export function blockCycles(setting: Setting, block: Block): number {
  // A little logic is done by the state before.
  const isLogic = block.instructions.every(({ kind }) => kind === 'compute');
  return isLogic && new Timeline(setting).run([block]) < 0.5 ? 0 : blockTiming(setting, block).depth;
}

export function loopTiming(setting: Setting, loop: Loop): Timing {
  const timed = new Set(withoutInvariants(setting, loop));
  const resources = resourceBound(setting, [...timed], true);
  const timeline = new Timeline(setting, { loop, timed, bypasses: false });
  const depth = Math.floor(timeline.run(loop.blocks)) + resources;
  if ([...timed].some(({ kind }) => kind === 'call')) return { interval: depth, depth };
  let recurrence = recurrenceBound(timeline, loop);
  // The scheduler lets one carried value bypass its register, which saves a cycle at most.
  if (recurrence > resources) {
    const bypassed = recurrenceBound(new Timeline(setting, { loop, timed, bypasses: true }), loop);
    recurrence = Math.max(recurrence - 1, Math.min(recurrence, bypassed));
  }
  return { interval: Math.max(resources, recurrence), depth };
}

function recurrenceBound(timeline: Timeline, loop: Loop): number {
  const marks = range(TRIPS).map(() => {
    timeline.run(loop.blocks);
    return timeline.marks();
  });
  const [before, , after] = marks.slice(-3);
  return Math.ceil(after.reduce((most, time, position) => Math.max(most, (time - before[position]) / 2), 0) - 0.01);
}

/** What will be left of the loop once its invariants are hoisted. */
function withoutInvariants({ fn, program }: Setting, loop: Loop): Instruction[] {
  const hoisted = new Set<string>();
  const isFixed = (operand: Operand): boolean =>
    isInvariant(loop, operand) || (operand.kind === 'value' && hoisted.has(operand.name));
  return loop.blocks
    .flatMap((block) => block.instructions)
    .filter((instruction) => {
      if (instruction.kind !== 'compute' && instruction.kind !== 'read') return true;
      if (!operandsOf(instruction).every(isFixed)) return true;
      if (instruction.kind === 'read' && writesToWord(fn, program, loop, instruction)?.length !== 0) return true;
      return !hoisted.add(instruction.result.name);
    });
}

function resourceBound(setting: Setting, instructions: readonly Instruction[], isPipelined = false): number {
  const accesses = instructions.filter((instruction) => 'object' in instruction);
  const loads = [...groupBy(accesses, ({ object }) => object).values()].map((all) =>
    portBound(setting, all, isPipelined),
  );
  loads.push(instructions.filter(({ kind }) => kind === 'load' || kind === 'store').length);
  const computations = instructions.filter((instruction) => instruction.kind === 'compute');
  for (const uses of groupBy(computations, ({ operator }) => operator).values())
    loads.push(uses.reduce((sum, use) => sum + (unitOf(use)?.busy ?? 0), 0));
  return loads.reduce((most, cycles) => Math.max(most, Math.ceil(cycles)), 1);
}

/** A RAM has one port that writes and as many as it can get that read, or else two that do both. */
function portBound({ fn, program, goals }: Setting, accesses: readonly Access[], isPipelined: boolean): number {
  const [{ object }] = accesses;
  if (!isRam(fn, program, object)) return 0;
  const ports = mostPorts(objectNamed(program, object), !isConstantObject(program, object), goals);
  const writes = accesses.filter(({ kind }) => kind === 'write');
  // An array that is still to be partitioned will have a writing port in each bank.
  const banks = banksOf(objectNamed(program, object), goals);
  const bound = Math.max(writes.length / banks, accesses.length / (isPipelined ? ports : 2));
  const arePaired = writes.length > 1 && compareAccesses(fn, program, writes[0], writes[1]) === 'different';
  return arePaired && mayWriteTwice(program, object, goals) ? Math.min(bound, accesses.length / 2) : bound;
}

interface Pipeline {
  readonly loop: Loop;
  /** The instructions that stay in the loop. */
  readonly timed: ReadonlySet<Instruction>;
  /** Whether the next trip may use a value in the cycle that computes it, instead of taking it from a register. */
  readonly bypasses: boolean;
}

/** Times are in cycles, with a fraction for the part of its cycle that a chain of logic has used. */
class Timeline {
  private readonly times = new Map<string, number>();
  private readonly writes = new Map<string, { write: Write; trip: number; time: number }[]>();
  private readonly distances = new Map<Access, Map<Access, number>>();
  private readonly cyclesPerNanosecond: number;
  private trip = 0;
  /** When it is known that the current trip takes place at all. */
  private certain = 0;

  constructor(
    private readonly setting: Setting,
    private readonly pipeline?: Pipeline,
  ) {
    const { clockPeriod, target } = setting.goals;
    this.cyclesPerNanosecond = (target === 'ice40' ? 2 : 1) / (LOGIC_SHARE * clockPeriod);
  }

  /** Times one trip through the blocks, as if they were one; gives the latest time. */
  run(blocks: readonly Block[]): number {
    const reached = new Map([[blocks[0].name, this.certain]]);
    const arrivals = new Map<string, number[][]>();
    const arrive = ({ name, parameters }: Block): void => {
      const edges = arrivals.get(name) ?? [];
      const choice = edges.length > 1 ? MULTIPLEXER_DELAY * this.cyclesPerNanosecond : 0;
      const start = edges.length > 1 ? (reached.get(name) ?? 0) : 0;
      parameters.forEach((parameter, position) =>
        this.times.set(parameter.name, edges.reduce((most, times) => Math.max(most, times[position]), start) + choice),
      );
    };
    let latest = 0;
    for (const block of blocks) {
      if (block !== blocks[0]) arrive(block);
      const start = reached.get(block.name) ?? 0;
      for (const instruction of block.instructions)
        if (this.pipeline?.timed.has(instruction) ?? true) latest = Math.max(latest, this.time(instruction, start));
      const conditions = block.terminator.kind === 'branch' ? block.terminator.cases.map((arm) => arm.condition) : [];
      const decided = Math.max(start, this.latestOf(conditions));
      if (this.pipeline && leavesLoop(block, this.pipeline.loop)) this.certain = Math.max(this.certain, decided);
      for (const { target, args } of edgesOf(block.terminator)) {
        reached.set(target, Math.max(reached.get(target) ?? 0, decided));
        obtain(arrivals, target, () => []).push(args.map((arg) => this.latestOf([arg])));
      }
    }
    arrive(blocks[0]);
    for (const { name } of blocks[0].parameters) {
      const time = this.times.get(name) ?? 0;
      this.times.set(name, this.pipeline?.bypasses ? this.after(time, MULTIPLEXER_DELAY) : Math.floor(time) + 1);
    }
    this.trip++;
    return latest;
  }

  /** The times of all that one trip hands to the next. */
  marks(): number[] {
    const carried = this.pipeline?.loop.header.parameters.map((parameter) => this.latestOf([parameter])) ?? [];
    return [...carried, ...[...this.writes.values()].map((writes) => writes[writes.length - 1].time)];
  }

  private latestOf(operands: readonly Operand[]): number {
    return operands.reduce(
      (most, operand) => Math.max(most, ('name' in operand && this.times.get(operand.name)) || 0),
      0,
    );
  }

  private time(instruction: Instruction, reached: number): number {
    let time = this.latestOf(operandsOf(instruction));
    if (instruction.kind === 'compute') {
      const unit = unitOf(instruction);
      time = unit ? Math.floor(time) + unit.latency : this.after(time, delayOf(this.setting.fn, instruction));
    } else if (instruction.kind === 'read') {
      time = Math.max(time, this.lastWriteSeenBy(instruction));
      if (isRam(this.setting.fn, this.setting.program, instruction.object))
        time = Math.floor(time) + 1 + RAM_OUTPUT_DELAY * this.cyclesPerNanosecond;
    } else if (instruction.kind === 'write') {
      time = Math.max(time, reached);
      const writes = obtain(this.writes, instruction.object, () => []);
      writes.push({ write: instruction, trip: this.trip, time });
      if (writes.length > MAX_WRITES) writes.shift();
    } else if (instruction.kind === 'load' || instruction.kind === 'store' || instruction.kind === 'call') {
      time = Math.floor(Math.max(time, reached)) + 1;
    }
    const result = resultOf(instruction);
    if (result) this.times.set(result.name, time);
    return time;
  }

  /** Logic that would not be done by the clock edge starts after it. */
  private after(start: number, nanoseconds: number): number {
    const delay = nanoseconds * this.cyclesPerNanosecond;
    return (Math.floor(start + delay) > Math.floor(start) ? Math.ceil(start) : start) + delay;
  }

  private lastWriteSeenBy(read: Access): number {
    const { fn, program } = this.setting;
    const loop = this.pipeline?.loop;
    const meets = (write: Write, distance: number): boolean => {
      if (distance === 0 || !loop) return compareAccesses(fn, program, write, read) !== 'different';
      const distances = obtain(this.distances, read, () => new Map());
      return distance >= obtain(distances, write, () => meetingDistance(fn, loop, write.index, read.index, TRIPS));
    };
    const seen = this.writes.get(read.object)?.filter(({ write, trip }) => meets(write, this.trip - trip)) ?? [];
    return seen.reduce((most, { time }) => Math.max(most, time), 0);
  }
}
