/** Which loops are worth unrolling fully: all candidates are unrolled on trial, and the outcome is forecast. */
import { areaOf } from '../analysis/costs.js';
import { wantedUnrolling } from '../analysis/directives.js';
import { cyclesIn, expectedTrips, frequencyOf, profitOf } from '../analysis/forecast.js';
import { type Loop, loopsOf } from '../analysis/loops.js';
import { mixesBits } from '../analysis/mixing.js';
import { blockCycles, type Setting } from '../analysis/timing.js';
import { tripCountOf } from '../analysis/trip-count.js';
import type { Block, SsaFunction } from '../ir/program.js';
import { blockNamed } from '../ir/traverse.js';
import { groupBy, lookup } from '../support/collections.js';
import type { OptimizationLevel } from '../support/goals.js';
import { forwardStores } from './forward-stores.js';
import type { FunctionResult } from './pass.js';
import { promoteVariables } from './promote-variables.js';
import { withValuesNumbered } from './number-values.js';
import { withoutCopies } from './propagate-constants.js';
import { withoutDeadCode } from './remove-dead-code.js';
import { simplified } from './simplify/index.js';
import { obstacleToUnrolling, unrollsFully } from './unroll-limits.js';

export interface Unrolled extends FunctionResult {
  /** The blocks that stand for each loop. */
  readonly copies: ReadonlyMap<Loop, readonly Block[]>;
}

/** How many trips, and how many instructions in all trips together, are worth a trial. */
const LIMITS: Record<OptimizationLevel, { readonly trips: number; readonly instructions: number }> = {
  0: { trips: 0, instructions: 0 },
  1: { trips: 4, instructions: 100 },
  2: { trips: 32, instructions: 600 },
  3: { trips: 64, instructions: 2000 },
  s: { trips: 32, instructions: 200 },
};

/** The copies of a loop that mixes bits cannot overlap. */
const MOST_MIXING_TRIPS = 16;

export function chooseLoopsToUnroll(setting: Setting, unroll: (loops: readonly Loop[]) => Unrolled): Loop[] {
  const { fn, goals } = setting;
  const wanted = loopsOf(fn).loops.filter((loop) => {
    const factor = wantedUnrolling(loop, goals) ?? 1;
    return unrollsFully(fn, loop, factor) && !obstacleToUnrolling(fn, loop, factor);
  });
  return [...wanted, ...loopsThatPay(setting, unroll)];
}

function loopsThatPay(setting: Setting, unroll: (loops: readonly Loop[]) => Unrolled): Loop[] {
  const { fn, program, goals } = setting;
  const limits = LIMITS[goals.optimization];
  const candidates = loopsOf(fn).loops.filter((loop) => {
    const trips = loop.isInnermost ? (tripCountOf(fn, loop)?.trips ?? Infinity) : Infinity;
    const size = loop.blocks.reduce((sum, block) => sum + block.instructions.length, 0);
    const fits = trips <= limits.trips && trips * size <= limits.instructions;
    return fits && !wantedUnrolling(loop, goals) && (trips <= MOST_MIXING_TRIPS || !mixesBits(loop));
  });
  if (candidates.length === 0) return [];
  const { fn: copied, copies } = unroll(candidates);
  const trial = { ...setting, fn: tidied({ ...setting, fn: copied }) };
  const reachable = new Set(trial.fn.blocks.map(({ name }) => name));
  const inTrial = (blocks: readonly Block[]): Block[] =>
    blocks.flatMap(({ name }) => (reachable.has(name) ? blockNamed(trial.fn, name) : []));
  const areaAdded = (loop: Loop): number =>
    areaOf(trial.fn, program, straightened(inTrial(lookup(copies, loop)))) - areaOf(fn, program, loop.blocks);

  return [...groupBy(candidates, (loop) => loop.parent)].flatMap(([parent, loops]) => {
    // A loop can be pipelined only once all the loops inside it are gone, so those are judged together first.
    const freed = parent?.children.length === loops.length && loopsOf(trial.fn).innermostAt(parent.header.name);
    if (parent && freed && freed.isInnermost) {
      const cyclesSaved = cyclesIn(setting, parent.blocks) - cyclesIn(trial, freed.blocks);
      const area = loops.reduce((sum, loop) => sum + areaAdded(loop), 0);
      if (profitOf(setting, { cyclesSaved, areaAdded: area }) >= 0) return loops;
    }
    return loops.filter((loop) => {
      const runs = frequencyOf(fn, loop.header) / expectedTrips(fn, loop);
      const after = straightened(inTrial(lookup(copies, loop))).reduce(
        (sum, block) => sum + blockCycles(trial, block),
        0,
      );
      const cyclesSaved = cyclesIn(setting, loop.blocks) - runs * after;
      return profitOf(setting, { cyclesSaved, areaAdded: areaAdded(loop) }) >= 0;
    });
  });
}

/** What the passes that follow will make of the copies. None of these renames a block. */
function tidied({ fn, program, goals }: Setting): SsaFunction {
  const promoted = promoteVariables.run(simplified(withoutCopies(fn), program), program, goals).fn;
  const forwarded = forwardStores.run(promoted, program, goals).fn;
  return withoutDeadCode(withValuesNumbered(simplified(withoutCopies(forwarded), program), program));
}

/** The copies as the one block that they will become. */
function straightened(blocks: readonly Block[]): Block[] {
  if (blocks.length === 0) return [];
  const parameters = blocks.flatMap((block) => block.parameters);
  return [{ ...blocks[0], parameters, instructions: blocks.flatMap((block) => block.instructions) }];
}
