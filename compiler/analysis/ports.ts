/** The ports that the scheduler will probably give a memory: more that read, or a second that writes, but not both. */
import { type MemoryObject, wordCount, wordWidth } from '../ir/memory-object.js';
import type { Program, SsaFunction } from '../ir/program.js';
import { groupBy, memoize } from '../support/collections.js';
import type { Goals } from '../support/goals.js';
import { banksOf } from './directives.js';
import { loopsOf } from './loops.js';

/** All the copies of one memory together fill at most four large block RAMs. */
const MOST_COPIED_BITS = 4 * 32_768;

/** The names of a memory's ports, in the order in which reads prefer them. */
export const PORT_LETTERS = [...'bacdefghijklmnopqrstuvwxyz'];

/** Whether a memory may be copied for more read ports, or written through both of its ports. */
export function mayAddPorts({ optimization, target }: Goals): boolean {
  return target === 'xc7' && (optimization === '2' || optimization === '3');
}

/** How many accesses a memory can serve in a cycle of a pipelined loop, once it is copied for more read ports. */
export function mostPorts(object: MemoryObject, isWritten: boolean, goals: Goals): number {
  if (object.parameter !== undefined) return 2;
  const fitting = Math.floor(MOST_COPIED_BITS / (wordCount(object) * wordWidth(object)));
  const chosen = mayAddPorts(goals) ? Math.min(Math.max(fitting, 1), 4) : 1;
  // Each bank of a partition would have two ports.
  const banks = Math.min(banksOf(object, goals), wordCount(object));
  const copies = Math.max(chosen, isWritten ? 2 * banks - 1 : banks);
  // Every copy of a RAM gives one of its two ports to the writes.
  return Math.min(isWritten ? copies + 1 : 2 * copies, PORT_LETTERS.length);
}

export function mayWriteTwice(program: Program, object: string, goals: Goals): boolean {
  return mayAddPorts(goals) && !program.functions.some((fn) => widelyRead(fn).has(object));
}

/** The objects that an innermost loop reads more than twice, and which are therefore better off copied. */
const widelyRead = memoize((fn: SsaFunction): ReadonlySet<string> => {
  const groups = loopsOf(fn).loops.flatMap(({ isInnermost, blocks }) => {
    const instructions = isInnermost ? blocks.flatMap((block) => block.instructions) : [];
    return [
      ...groupBy(
        instructions.filter((instruction) => instruction.kind === 'read'),
        ({ object }) => object,
      ),
    ];
  });
  return new Set(groups.flatMap(([object, reads]) => (reads.length > 2 ? object : [])));
});
