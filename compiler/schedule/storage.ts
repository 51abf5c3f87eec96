/**
 * How each object is stored. One that is only ever indexed by constants is a register for each word in use. Any other
 * is a memory, whose data comes a cycle after the address.
 */
import type { Read, Write } from '../ir/instruction.js';
import { wordCount } from '../ir/memory-object.js';
import { isConstant } from '../ir/operand.js';
import type { Program } from '../ir/program.js';
import { instructionsOf, objectNamed } from '../ir/traverse.js';
import { groupBy, lookup, memoize } from '../support/collections.js';

export interface Storage {
  readonly kind: 'registers' | 'memory';
  /** How many accesses the whole program has: at most this many arms feed a port. */
  readonly accesses: number;
  readonly isWritten: boolean;
}

/** More words than this are better off in a memory, however they are indexed. */
const MOST_REGISTERS = 64;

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

/** Which of an object's registers an access names. */
export function wordOf(program: Program, { object, index }: Read | Write): number {
  return index.kind === 'constant' && wordCount(objectNamed(program, object)) > 1 ? Number(index.value) : 0;
}

export function writesWholeWord({ mask }: Write): boolean {
  return isConstant(mask, -1n);
}
