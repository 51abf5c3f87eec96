/**
 * Where a program's cycles will probably go, and whether saving some is worth some area. A change pays if it takes a
 * larger share off the cycles of the whole design than the level's price times the share that it adds to its area.
 * So the hottest loop may double in size, while start-up code stays small.
 */
import type { Block, Program, SsaFunction } from '../ir/program.js';
import { memoize, obtain } from '../support/collections.js';
import type { Goals, OptimizationLevel } from '../support/goals.js';
import { calleesFirst } from './call-graph.js';
import { areaOf } from './costs.js';
import { constantStepOf } from './induction.js';
import { isOnEveryTrip, leavesLoop, type Loop, loopsOf } from './loops.js';
import { blockCycles, loopTiming, type Setting } from './timing.js';
import { tripCountOf } from './trip-count.js';
import { definitionsOf } from './uses.js';

const PRICE_OF_AREA: Record<OptimizationLevel, number> = { 0: Infinity, 1: 2, 2: 0.5, 3: 0.05, s: Infinity };
/** The controller and the ports, which every design has. */
const BASE_AREA = 100;

/** Guesses for a loop that counts to an unknown bound, for one that searches, and for a large one that is outermost. */
const COUNTING_TRIPS = 12;
const SEARCHING_TRIPS = 3;
const MAIN_LOOP_TRIPS = 64;
const MAIN_LOOP_INSTRUCTIONS = 100;

const expectations = new WeakMap<Loop, number>();

export function expectedTrips(fn: SsaFunction, loop: Loop): number {
  return obtain(expectations, loop, () => guessTrips(fn, loop));
}

function guessTrips(fn: SsaFunction, loop: Loop): number {
  const count = tripCountOf(fn, loop);
  if (count) return count.exact ? count.trips : Math.ceil(count.trips / 2);
  const size = loop.blocks.reduce((sum, block) => sum + block.instructions.length, 0);
  if (!loop.parent && size >= MAIN_LOOP_INSTRUCTIONS) return MAIN_LOOP_TRIPS;
  const tested = loop.blocks
    .flatMap((block) => (leavesLoop(block, loop) && block.terminator.kind === 'branch' ? block.terminator.cases : []))
    .flatMap(({ condition }) => definitionsOf(fn)(condition)?.args ?? [])
    .flatMap((operand) => (operand.width === 1 ? (definitionsOf(fn)(operand)?.args ?? []) : operand));
  return tested.some((operand) => constantStepOf(fn, loop, operand)) ? COUNTING_TRIPS : SEARCHING_TRIPS;
}

/** How often the block runs in one call of its function. */
export function frequencyOf(fn: SsaFunction, block: Block): number {
  let frequency = 1;
  for (let loop = loopsOf(fn).innermostAt(block.name), inner = block; loop; inner = loop.header, loop = loop.parent)
    frequency *= expectedTrips(fn, loop) * (isOnEveryTrip(fn, loop, inner) ? 1 : 0.75);
  return frequency;
}

/** The cycles that one call of the function spends in these blocks, callees aside. A loop is given whole or not at all. */
export function cyclesIn(setting: Setting, blocks: readonly Block[]): number {
  const { fn } = setting;
  let cycles = 0;
  for (const block of blocks) {
    const loop = loopsOf(fn).innermostAt(block.name);
    if (!loop?.isInnermost) cycles += frequencyOf(fn, block) * blockCycles(setting, block);
    else if (block.name === loop.header.name) {
      const { interval, depth } = loopTiming(setting, loop);
      cycles += frequencyOf(fn, block) * (interval + (depth - interval) / expectedTrips(fn, loop));
    }
  }
  return cycles;
}

const callCycles = memoize<Goals, WeakMap<SsaFunction, number>>(() => new WeakMap());

/** The cycles of one call, callees aside. Changes to other functions hardly matter to it, so it is worked out once. */
export function cyclesOfCall(setting: Setting): number {
  return obtain(callCycles(setting.goals), setting.fn, () => 1 + cyclesIn(setting, setting.fn.blocks));
}

export interface Change {
  /** In one call of the function. */
  readonly cyclesSaved: number;
  readonly areaAdded: number;
}

/** What the change gains beyond its price, as a share of the design's cycles; negative where it does not pay. */
export function profitOf({ fn, program, goals }: Setting, { cyclesSaved, areaAdded }: Change): number {
  if (areaAdded <= 0 && cyclesSaved === 0) return 0;
  const { calls, cycles, area } = totalsOf(program)(goals);
  const gain = (cyclesSaved * (calls.get(fn.name) ?? 1)) / cycles;
  return areaAdded <= 0 ? gain : gain - (PRICE_OF_AREA[goals.optimization] * areaAdded) / area;
}

/** Worked out once too, or each step would measure the whole program. */
const areas = new WeakMap<SsaFunction, number>();

const callsIn = memoize((fn: SsaFunction) =>
  fn.blocks.flatMap((block) =>
    block.instructions.flatMap((i) =>
      i.kind === 'call' ? { callee: i.callee, frequency: frequencyOf(fn, block) } : [],
    ),
  ),
);

const totalsOf = memoize((program: Program) =>
  memoize((goals: Goals) => {
    const calls = new Map([[program.top, 1]]);
    let cycles = 0;
    let area = BASE_AREA;
    for (const fn of calleesFirst(program).toReversed()) {
      const runs = calls.get(fn.name) ?? 1;
      cycles += runs * cyclesOfCall({ fn, program, goals });
      area += obtain(areas, fn, () => areaOf(fn, program));
      for (const { callee, frequency } of callsIn(fn)) calls.set(callee, (calls.get(callee) ?? 0) + runs * frequency);
    }
    return { calls, cycles, area };
  }),
);
