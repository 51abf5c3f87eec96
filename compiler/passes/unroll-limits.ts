/** What keeps a loop from being unrolled as a pragma asks. The passes obey it, and the warnings quote it. */
import type { Loop } from '../analysis/loops.js';
import { tripCountOf } from '../analysis/trip-count.js';
import type { SsaFunction } from '../ir/program.js';

/** In all copies together. Beyond this, schedules and proofs take minutes. */
const MOST_INSTRUCTIONS = 10_000;

/** Whether so many copies are the whole loop. */
export function unrollsFully(fn: SsaFunction, loop: Loop, factor: number): boolean {
  return factor > 1 && factor >= (tripCountOf(fn, loop)?.trips ?? Infinity);
}

export function obstacleToUnrolling(fn: SsaFunction, loop: Loop, factor: number): string | undefined {
  if (!loop.isInnermost) return 'it holds another loop';
  const copies = Math.min(tripCountOf(fn, loop)?.trips ?? Infinity, factor);
  if (copies === Infinity) return 'its trip count is not a constant of at most 8,192';
  const size = loop.blocks.reduce((sum, block) => sum + block.instructions.length, 0);
  return copies * size > MOST_INSTRUCTIONS ? 'the copies would have more than 10,000 operations' : undefined;
}
