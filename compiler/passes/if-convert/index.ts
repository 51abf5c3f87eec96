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
import { loopsOf } from '../../analysis/loops.js';
import { definitionsOf } from '../../analysis/uses.js';
import { flowGraphOf } from '../../ir/flow-graph.js';
import type { Block, Program, SsaFunction } from '../../ir/program.js';
import { namesFor } from '../../ir/traverse.js';
import { memoize } from '../../support/collections.js';
import type { Goals } from '../../support/goals.js';
import { withCleanControlFlow } from '../clean-control-flow.js';
import type { FunctionPass } from '../pass.js';
import { withoutCopies } from '../propagate-constants.js';
import { estimateCycles, frequenciesOf } from './cost.js';
import { flatten } from './flatten.js';
import { growRegion, type Region } from './region.js';

export const ifConvert: FunctionPass = {
  scope: 'function',
  name: 'if-convert',
  run(fn, program, goals) {
    const converted = convertRegions(fn, program, goals);
    return { fn: converted === fn ? fn : withCleanControlFlow(withoutCopies(converted)) };
  },
};

/** The estimates are rough, and fewer states are worth something too. */
const TOLERANCE = 1.15;
/** How many iterations of a pipelined loop are taken to overlap, where no port or unit prevents it. */
const OVERLAP = 2;

function convertRegions(fn: SsaFunction, program: Program, goals: Goals): SsaFunction {
  const names = namesFor(fn);
  const latencyOf = memoize((block: Block) => estimateCycles(block, fn, program, goals.clockPeriod).latency);
  const absorbed = new Set<Block>();
  const hyperblocks = new Map<Block, Block>();

  /** The blocks that keep the region from paying; none where it pays. */
  const burdensOf = (region: Region, flat: Block): Block[] => {
    const frequencies = frequenciesOf(fn, region);
    const apart = region.blocks.reduce((sum, block, place) => sum + frequencies[place] * latencyOf(block), 0);
    const { latency, occupancy } = estimateCycles(flat, fn, program, goals.clockPeriod);
    const loop = loopsOf(fn).innermostAt(flat.name);
    const isWholeLoop = loop?.blocks.length === region.blocks.length;
    if ((isWholeLoop ? Math.max(occupancy, latency / OVERLAP) : latency) <= apart * TOLERANCE) return [];
    const waste = region.blocks.map((block, place) => (1 - frequencies[place]) * latencyOf(block));
    const worst = Math.max(...waste);
    return region.blocks.filter((_, place) => place > 0 && waste[place] >= 0.75 * worst - Number.EPSILON);
  };

  flowGraphOf(fn).blocks.forEach((head, number) => {
    if (absorbed.has(head)) return;
    const barred = new Set<Block>();
    for (
      let region = growRegion(fn, number, barred);
      region.blocks.length > 1;
      region = growRegion(fn, number, barred)
    ) {
      const flat = flatten(region, names, definitionsOf(fn));
      const burdens = burdensOf(region, flat);
      for (const block of burdens) barred.add(block);
      if (burdens.length > 0) continue;
      hyperblocks.set(head, flat);
      for (const block of region.blocks.slice(1)) absorbed.add(block);
      return;
    }
  });
  if (hyperblocks.size === 0) return fn;
  return {
    ...fn,
    blocks: fn.blocks.filter((block) => !absorbed.has(block)).map((block) => hyperblocks.get(block) ?? block),
  };
}
