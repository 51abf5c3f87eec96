/**
 * How each object is stored. One that is only ever indexed by constants is a register for each word in use. Any other
 * is a memory, whose data comes a cycle after the address: port A reads or writes, and port B reads. Where a loop needs
 * more, a small memory gains read ports C, D and so on, which synthesis makes by copying it.
 */
import type { Read, Write } from '../ir/instruction.js';
import { wordCount, wordWidth } from '../ir/memory-object.js';
import { isConstant } from '../ir/operand.js';
import type { Program } from '../ir/program.js';
import { instructionsOf, objectNamed } from '../ir/traverse.js';
import { groupBy, lookup, memoize } from '../support/collections.js';
import type { Goals } from '../support/goals.js';

export interface Storage {
  readonly kind: 'registers' | 'memory';
  /** How many accesses the whole program has: at most this many arms feed a port. */
  readonly accesses: number;
  readonly isWritten: boolean;
}

/** More words than this are better off in a memory, however they are indexed. */
const MOST_REGISTERS = 64;

/** All the copies of one memory together fill at most four large block RAMs. */
const MOST_COPIED_BITS = 4 * 32_768;

const storageIn = memoize((program: Program): ReadonlyMap<string, Storage> => {
  const accesses = program.functions.flatMap(instructionsOf).filter((i) => i.kind === 'read' || i.kind === 'write');
  const entries = [...groupBy(accesses, ({ object }) => object)].map(([name, group]): [string, Storage] => {
    const object = objectNamed(program, name);
    const words = new Set(group.map(({ index }) => (index.kind === 'constant' ? index.value : undefined)));
    const scattered = !object.open && !words.has(undefined) && words.size <= MOST_REGISTERS;
    const kind = wordCount(object) === 1 || scattered ? 'registers' : 'memory';
    return [name, { kind, accesses: group.length, isWritten: group.some((access) => access.kind === 'write') }];
  });
  return new Map(entries);
});

/** For an object that the program accesses. */
export function storageOf(program: Program, object: string): Storage {
  return lookup(storageIn(program), object);
}

/** The ports that may read a memory, in order of preference. B comes first, so that reads and writes need no multiplexer. */
export function readingSides(program: Program, name: string, { optimization, target }: Goals): string[] {
  const object = objectNamed(program, name);
  const mayCopy = target === 'xc7' && (optimization === '2' || optimization === '3');
  const copies = mayCopy ? Math.max(1, Math.floor(MOST_COPIED_BITS / (wordCount(object) * wordWidth(object)))) : 1;
  return [...'bacdefgh'].slice(0, storageOf(program, name).isWritten ? Math.min(copies, 4) + 1 : 2 * copies);
}

/** Which of an object's registers an access names. */
export function wordOf(program: Program, { object, index }: Read | Write): number {
  return index.kind === 'constant' && wordCount(objectNamed(program, object)) > 1 ? Number(index.value) : 0;
}

export function writesWholeWord({ mask }: Write): boolean {
  return isConstant(mask, -1n);
}
