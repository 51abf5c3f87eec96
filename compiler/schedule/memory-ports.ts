/**
 * The ports of a memory. Port A reads or writes, and port B reads. On a target whose block RAM allows it, a memory
 * gains one of two things, whichever saves more cycles: B writes too, or there are more read ports, C, D and so on,
 * which synthesis makes by copying the memory.
 */
import { compareIndices } from '../analysis/alias.js';
import { frequencyOf } from '../analysis/forecast.js';
import { loopsOf } from '../analysis/loops.js';
import { mayAddPorts, mostPorts, PORT_LETTERS } from '../analysis/ports.js';
import type { Write } from '../ir/instruction.js';
import type { Program, SsaFunction } from '../ir/program.js';
import { objectNamed } from '../ir/traverse.js';
import { groupBy, obtain } from '../support/collections.js';
import type { Goals } from '../support/goals.js';
import { storageOf } from './storage.js';

/** Letters, in order of preference. Reads prefer B, so that reads and writes need no multiplexer between them. */
interface MemoryPorts {
  readonly reading: readonly string[];
  readonly writing: readonly string[];
}

/** A second writing port needs multiplexers, so it must save this share of the cycles that the memory takes. */
const LEAST_SAVING = 0.1;

export function memoryPortsOf(program: Program, object: string, goals: Goals): MemoryPorts {
  if (mayAddPorts(goals) && obtain(writtenTwiceIn, program, () => writtenTwiceAtOnce(program, goals)).has(object))
    return { reading: ['b', 'a'], writing: ['a', 'b'] };
  return { reading: PORT_LETTERS.slice(0, portsWithCopies(program, object, goals)), writing: ['a'] };
}

/** The answer is the same for all goals under which ports may be added. */
const writtenTwiceIn = new WeakMap<Program, ReadonlySet<string>>();

function portsWithCopies(program: Program, name: string, goals: Goals): number {
  return mostPorts(objectNamed(program, name), storageOf(program, name).isWritten, goals);
}

function writtenTwiceAtOnce(program: Program, goals: Goals): ReadonlySet<string> {
  const cycles = new Map<string, { copied: number; dual: number }>();
  for (const fn of program.functions)
    for (const block of fn.blocks) {
      const isKernel = loopsOf(fn).innermostAt(block.name)?.blocks.length === 1;
      const weight = frequencyOf(fn, block);
      const accesses = block.instructions.filter((access) => access.kind === 'read' || access.kind === 'write');
      for (const [object, own] of groupBy(accesses, (access) => access.object)) {
        const writes = own.filter((access) => access.kind === 'write');
        const total = obtain(cycles, object, () => ({ copied: 0, dual: 0 }));
        // Only a memory with one writing port can forward a word, which a loop that updates it may need.
        const losesForwarding = isKernel && writes.length === 1 && own.length > 1;
        total.copied +=
          weight *
          Math.max(writes.length, Math.ceil(own.length / (isKernel ? portsWithCopies(program, object, goals) : 2)));
        total.dual += weight * Math.max(cyclesInPairs(fn, writes), Math.ceil(own.length / 2), losesForwarding ? 2 : 0);
      }
    }
  return new Set(
    [...cycles].filter(([, { copied, dual }]) => dual < copied * (1 - LEAST_SAVING)).map(([object]) => object),
  );
}

/** Two writes share a cycle where they follow each other and are known to name different words. */
function cyclesInPairs(fn: SsaFunction, writes: readonly Write[]): number {
  let cycles = 0;
  for (let next = 0; next < writes.length; cycles++) {
    const isPair =
      next + 1 < writes.length && compareIndices(fn, writes[next].index, writes[next + 1].index) === 'different';
    next += isPair ? 2 : 1;
  }
  return cycles;
}
