/**
 * Carries in a value a word that a loop both reads and writes at an invariant index, so that the next trip need not
 * wait for the RAM. The writes stay: memory is right at every point, whatever else reads the word.
 *
 *     loop:                               %c = read @c[%i]
 *       %c = read @c[%i]                  loop(%c):
 *       %s = add %c, %x          ⟹          %s = add %c, %x
 *       write @c[%i], %s                    write @c[%i], %s; jump loop(%s)
 */
import { type Access, accessesIn, compareAccesses, writesToWord } from '../analysis/accesses.js';
import { isInvariant } from '../analysis/induction.js';
import { type Loop, loopsOf } from '../analysis/loops.js';
import type { Formula } from '../fsmd/hints.js';
import { Emitter } from '../ir/emitter.js';
import { assign, type Instruction, type Read } from '../ir/instruction.js';
import { wordCount } from '../ir/memory-object.js';
import { TRUE, type Value } from '../ir/operand.js';
import type { Program, SsaFunction } from '../ir/program.js';
import { mapBlocks, namesFor, objectNamed } from '../ir/traverse.js';
import { extendLoops, type Extension, soleEntry } from './extend-loops.js';
import { mendSsa } from './mend-ssa.js';
import type { FunctionPass } from './pass.js';
import { wordAfter } from './word-writes.js';

/** A loop that touches an object more often than this is not held up by one word of it. */
const MAX_ACCESSES = 64;

export const promoteAccumulators: FunctionPass = {
  scope: 'function',
  name: 'promote-accumulators',
  run(fn, program) {
    const emitter = new Emitter(namesFor(fn));
    const variables = new Map<Instruction, Value>();
    const meanings = new Map<string, Formula>();
    const extensions: Extension[] = [];
    for (const loop of loopsOf(fn).loops.filter((inner) => inner.isInnermost && soleEntry(inner))) {
      const setup = accumulatorsOf(fn, program, loop).map(({ read, accesses }): Instruction => {
        const variable = emitter.fresh(read.result.width, read.object);
        meanings.set(variable.name, { kind: 'word', object: read.object, index: read.index });
        for (const access of accesses) variables.set(access, variable);
        return { ...read, result: variable, predicate: TRUE };
      });
      if (setup.length > 0) extensions.push({ loop, setup, carried: [] });
    }
    if (extensions.length === 0) return { fn };

    const rewrite = (instruction: Instruction): Instruction[] => {
      const variable = variables.get(instruction);
      if (!variable || !('object' in instruction)) return [instruction];
      if (instruction.kind === 'read') return [assign(instruction.result, variable, instruction.location)];
      emitter.emit(assign(variable, wordAfter(instruction, variable, emitter)));
      return [instruction, ...emitter.take()];
    };
    const assigned = mapBlocks(fn, (block) => ({ ...block, instructions: block.instructions.flatMap(rewrite) }));
    const mended = mendSsa(extendLoops(assigned, extensions, emitter.names), meanings);
    return { fn: mended.fn, hints: { invariants: mended.invariants } };
  },
};

function accumulatorsOf(fn: SsaFunction, program: Program, loop: Loop): { read: Read; accesses: Access[] }[] {
  const found = [];
  for (const [object, all] of accessesIn(loop)) {
    // An object of one word is a register already.
    if (wordCount(objectNamed(program, object)) === 1) continue;
    if (all.length > MAX_ACCESSES || all.some((access) => access.volatile)) continue;
    const taken = new Set<Access>();
    for (const read of all) {
      if (read.kind !== 'read' || taken.has(read) || !isInvariant(loop, read.index)) continue;
      if (!writesToWord(fn, program, loop, read)?.length) continue;
      const accesses = all.filter((other) => compareAccesses(fn, program, read, other) === 'same');
      for (const access of accesses) taken.add(access);
      found.push({ read, accesses });
    }
  }
  return found;
}
