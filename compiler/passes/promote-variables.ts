/**
 * Turns a local object into values, one for each word in use, where every index is a constant and no callee touches
 * it. That takes in scalars whose address was passed to an inlined function, structs, and arrays in unrolled loops.
 *
 *     write @p[1], %a
 *     %y = read @p[1]        ⟹        %y = copy %a
 */
import { footprintOfCalls } from '../analysis/footprint.js';
import type { Formula } from '../fsmd/hints.js';
import { Emitter } from '../ir/emitter.js';
import { assign, type Instruction, type Read, type Write } from '../ir/instruction.js';
import { indexWidth, wordCount, wordWidth } from '../ir/memory-object.js';
import { constant, type Value } from '../ir/operand.js';
import type { Program, SsaFunction } from '../ir/program.js';
import { instructionsOf, mapBlocks, namesFor, objectNamed } from '../ir/traverse.js';
import { obtain } from '../support/collections.js';
import { stemOf } from '../support/names.js';
import { mendSsa } from './mend-ssa.js';
import type { FunctionPass } from './pass.js';
import { wordAfter } from './word-writes.js';

export const promoteVariables: FunctionPass = {
  scope: 'function',
  name: 'promote-variables',
  run(fn, program) {
    const promoted = promotableLocals(fn, program);
    if (promoted.size === 0) return { fn };
    const emitter = new Emitter(namesFor(fn));
    const variables = new Map<string, Value>();
    const meanings = new Map<string, Formula>();
    const variableOf = (access: Read | Write): Value => {
      const object = objectNamed(program, access.object);
      const word = access.index.kind === 'constant' ? Number(access.index.value) % wordCount(object) : 0;
      return obtain(variables, `${word}@${object.name}`, () => {
        const wish = wordCount(object) > 1 ? `${stemOf(object.name)}_${word}` : object.name;
        const variable = emitter.fresh(wordWidth(object), wish);
        meanings.set(variable.name, { kind: 'word', object: object.name, index: constant(word, indexWidth(object)) });
        return variable;
      });
    };
    const rewrite = (instruction: Instruction): Instruction[] => {
      if (!('object' in instruction) || !promoted.has(instruction.object)) return [instruction];
      const variable = variableOf(instruction);
      if (instruction.kind === 'read') return [assign(instruction.result, variable, instruction.location)];
      emitter.emit(assign(variable, wordAfter(instruction, variable, emitter)));
      return emitter.take();
    };
    // A word that is read before it is written may hold anything; `mendSsa` makes that zero.
    const assigned = mapBlocks(fn, (block) => ({ ...block, instructions: block.instructions.flatMap(rewrite) }));
    const mended = mendSsa({ ...assigned, locals: fn.locals.filter((name) => !promoted.has(name)) }, meanings);
    return { fn: mended.fn, hints: { invariants: mended.invariants } };
  },
};

function promotableLocals(fn: SsaFunction, program: Program): Set<string> {
  const { reads, writes } = footprintOfCalls(program, fn.blocks);
  const locals = new Set(fn.locals.filter((name) => !reads.has(name) && !writes.has(name)));
  for (const instruction of instructionsOf(fn)) {
    if (!('object' in instruction)) continue;
    const { object, index } = instruction;
    const isFixed = index.kind === 'constant' || wordCount(objectNamed(program, object)) === 1;
    if (instruction.volatile || !isFixed) locals.delete(object);
  }
  return locals;
}
