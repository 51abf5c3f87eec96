import { type MemoryObject, wordCount, wordWidth } from '../ir/memory-object.js';
import type { Goals } from '../support/goals.js';

/** All the copies of one memory together fill at most four large block RAMs. */
const MOST_COPIED_BITS = 4 * 32_768;

/** How many accesses a memory can serve in a cycle of a pipelined loop, once it is copied for more read ports. */
export function mostPorts(object: MemoryObject, isWritten: boolean, { optimization, target }: Goals): number {
  const mayCopy = target === 'xc7' && (optimization === '2' || optimization === '3');
  const fitting = Math.floor(MOST_COPIED_BITS / (wordCount(object) * wordWidth(object)));
  const copies = mayCopy ? Math.min(Math.max(fitting, 1), 4) : 1;
  // Every copy of a RAM gives one of its two ports to the writes.
  return isWritten ? copies + 1 : 2 * copies;
}
