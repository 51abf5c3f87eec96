/** The accesses of a loop to objects, and which of its writes can change a word. */
import type { Read, Write } from '../ir/instruction.js';
import { wordCount } from '../ir/memory-object.js';
import type { Program, SsaFunction } from '../ir/program.js';
import { objectNamed } from '../ir/traverse.js';
import { groupBy, memoize } from '../support/collections.js';
import { type Aliasing, compareIndices } from './alias.js';
import { footprintOfCalls } from './footprint.js';
import type { Loop } from './loops.js';

export type Access = Read | Write;

/** By object, in reverse postorder. */
export const accessesIn = memoize((loop: Loop): ReadonlyMap<string, readonly Access[]> => {
  const accesses = loop.blocks.flatMap((block) => block.instructions).filter((instruction) => 'object' in instruction);
  return groupBy(accesses, ({ object }) => object);
});

/** For two accesses to one object. */
export function compareAccesses(fn: SsaFunction, program: Program, a: Access, b: Access): Aliasing {
  return wordCount(objectNamed(program, a.object)) === 1 ? 'same' : compareIndices(fn, a.index, b.index);
}

/**
 * The writes of the loop to the word that an access with an invariant index names; nothing where some write or call
 * may or may not reach that word.
 */
export function writesToWord(fn: SsaFunction, program: Program, loop: Loop, access: Access): Write[] | undefined {
  if (footprintOfCalls(program, loop.blocks).writes.has(access.object)) return undefined;
  const writes: Write[] = [];
  for (const other of accessesIn(loop).get(access.object) ?? []) {
    if (other.kind !== 'write') continue;
    const aliasing = compareAccesses(fn, program, access, other);
    if (aliasing === 'unknown') return undefined;
    if (aliasing === 'same') writes.push(other);
  }
  return writes;
}
