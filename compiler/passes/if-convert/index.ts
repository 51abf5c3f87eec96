/**
 * Forms hyperblocks: a region of branches becomes one block, in which every arm is computed, effects are
 * predicated, and selects choose among the results. A branch then costs no cycle, and the body of an innermost loop
 * is one block that the scheduler can pipeline. An arm stays behind its branch where the likely paths would lose
 * more by waiting for it than all gain together.
 *
 *       branch %c → big, join(%x)                %y = sub %x, 1
 *     big:                                       write @a[%i], %x if %c
 *       %y = sub %x, 1                 ⟹         %z = select %c, %y, %x
 *       write @a[%i], %x
 *       jump join(%y)
 *     join(%z):
 */
import { isRam } from '../../analysis/costs.js';
import { wantedInterval, wantedUnrolling } from '../../analysis/directives.js';
import { loopsOf } from '../../analysis/loops.js';
import { blockTiming } from '../../analysis/timing.js';
import { definitionsOf } from '../../analysis/uses.js';
import { flowGraphOf } from '../../ir/flow-graph.js';
import type { Block, Program, SsaFunction } from '../../ir/program.js';
import { namesFor } from '../../ir/traverse.js';
import { memoize } from '../../support/collections.js';
import type { Goals } from '../../support/goals.js';
import { withCleanControlFlow } from '../clean-control-flow.js';
import type { FunctionPass } from '../pass.js';
import { withoutCopies } from '../propagate-constants.js';
import { withoutDeadCode } from '../remove-dead-code.js';
import { flatten, type Setting } from './flatten.js';
import { frequenciesOf } from './frequencies.js';
import { growRegion, type Region } from './region.js';

export const ifConvert: FunctionPass = {
  scope: 'function',
  name: 'if-convert',
  run(fn, program, goals) {
    const converted = convertRegions(fn, program, goals);
    return { fn: converted === fn ? fn : withCleanControlFlow(withoutDeadCode(withoutCopies(converted))) };
  },
};

/** The estimates are rough, and fewer states are worth something too. */
const TOLERANCE = 1.15;
/** How many iterations of a pipelined loop are taken to overlap, where no port or unit prevents it. */
const OVERLAP = 2;
/** A region that does not pay loses the block that wastes most, and with it those that waste this share as much. */
const NEARLY = 0.75;
/** Longer code becomes several regions; and after many trials only small ones are tried, which keeps the time linear. */
const MOST_BLOCKS = 160;
const LARGE_TRIALS = 24;
const FEW_BLOCKS = 12;

function convertRegions(fn: SsaFunction, program: Program, goals: Goals): SsaFunction {
  const setting: Setting = {
    names: namesFor(fn),
    definitions: definitionsOf(fn),
    isRam: (object) => isRam(fn, program, object),
  };
  const timingOf = memoize((block: Block) => blockTiming({ fn, program, goals }, block));
  const absorbed = new Set<Block>();
  const hyperblocks = new Map<Block, Block>();

  /** The region as one block, if that is faster. A read that shares its port must wait for its condition. */
  const profitable = (region: Region, frequencies: readonly number[]): Block | undefined => {
    const loop = loopsOf(fn).innermostAt(region.blocks[0].name);
    const isWholeLoop = loop?.blocks.length === region.blocks.length;
    const costOf = (block: Block): number => {
      const { interval, depth } = timingOf(block);
      return isWholeLoop ? Math.max(interval, depth / OVERLAP) : depth;
    };
    const reads = region.blocks.slice(1).flatMap(({ instructions }) => instructions.filter((i) => i.kind === 'read'));
    const best = (reads.length > 1 ? [true, false] : [false])
      .map((mergesReads) => flatten(region, setting, mergesReads))
      .reduce((a, b) => (costOf(b) < costOf(a) ? b : a));
    // Only a loop of one block can be pipelined, or unrolled in part.
    if (loop?.isInnermost && (wantedInterval(loop, goals) ?? (wantedUnrolling(loop, goals) ?? 1) > 1)) return best;
    const apart = region.blocks.reduce((sum, block, place) => sum + frequencies[place] * timingOf(block).depth, 0);
    return costOf(best) <= apart * TOLERANCE ? best : undefined;
  };

  let budget = LARGE_TRIALS * MOST_BLOCKS + fn.blocks.length;
  flowGraphOf(fn).blocks.forEach((head, number) => {
    const barred = new Set<Block>();
    while (!absorbed.has(head) && !hyperblocks.has(head)) {
      const region = growRegion(fn, number, barred, budget > 0 ? MOST_BLOCKS : FEW_BLOCKS);
      budget -= region.blocks.length;
      if (region.blocks.length === 1) return;
      const frequencies = frequenciesOf(fn, region);
      const flat = profitable(region, frequencies);
      const arms = region.blocks.slice(1);
      if (flat) {
        hyperblocks.set(head, flat);
        for (const block of arms) absorbed.add(block);
      } else {
        const waste = arms.map((block, place) => Math.max(0, 1 - frequencies[place + 1]) * timingOf(block).depth);
        const worst = Math.max(...waste);
        for (const block of arms.filter((_, place) => waste[place] >= NEARLY * worst)) barred.add(block);
      }
    }
  });
  if (hyperblocks.size === 0) return fn;
  return {
    ...fn,
    blocks: fn.blocks.filter((block) => !absorbed.has(block)).map((block) => hyperblocks.get(block) ?? block),
  };
}
