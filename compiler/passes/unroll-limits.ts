/** What keeps a loop from being unrolled as a pragma asks. The passes obey it, and the warnings quote it. */
import type { Loop } from '../analysis/loops.js';
import { tripCountOf } from '../analysis/trip-count.js';
import type { SsaFunction } from '../ir/program.js';
import { edgesOf } from '../ir/traverse.js';

/** In all copies together. Beyond this, schedules and proofs take minutes. */
const MOST_INSTRUCTIONS = 10_000;

/** Whether so many copies are the whole loop. One that tests at the top enters its header once more than it runs. */
export function unrollsFully(fn: SsaFunction, loop: Loop, factor: number): boolean {
  return factor > 1 && factor >= (tripCountOf(fn, loop)?.trips ?? Infinity);
}

export function obstacleToUnrolling(fn: SsaFunction, loop: Loop, factor: number): string | undefined {
  if (!loop.isInnermost) return 'it holds another loop';
  const trips = tripCountOf(fn, loop)?.trips;
  if (trips === undefined) return 'its trip count is not a constant of at most 8,192';
  const size = loop.blocks.reduce((sum, block) => sum + block.instructions.length, 0);
  if (Math.min(trips, factor) * size > MOST_INSTRUCTIONS) return 'the copies would have more than 10,000 operations';
  if (unrollsFully(fn, loop, factor)) return undefined;
  if (loop.blocks.length > 1 || edgesOf(loop.header.terminator).length !== 2) return 'its body has branches';
  return trips % factor === 0 ? undefined : `${factor} does not divide its ${trips} trips`;
}
