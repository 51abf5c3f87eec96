/**
 * Moves out of a loop what gives the same on every trip, as far out as it stays so: operations on invariants, and
 * reads of words that the loop does not write. Neither can fail, so it does not matter whether the loop would have
 * reached them; but what takes many cycles moves only if every trip does it.
 *
 *     loop(%k):                           %x = read @a[%i]
 *       %x = read @a[%i]         ⟹        loop(%k):
 *       %y = mul %x, %k                     %y = mul %x, %k
 */
import { accessesIn, writesToWord } from '../analysis/accesses.js';
import { isSlow } from '../analysis/costs.js';
import { cycleHeadersOf } from '../analysis/incoming-edges.js';
import { isInvariant } from '../analysis/induction.js';
import { isOnEveryTrip, type Loop, loopsOf } from '../analysis/loops.js';
import type { Formula, Hints, Invariant } from '../fsmd/hints.js';
import { flowGraphOf } from '../ir/flow-graph.js';
import { type Compute, type Instruction, operandsOf, type Read } from '../ir/instruction.js';
import type { Operand } from '../ir/operand.js';
import type { Block, Program, SsaFunction } from '../ir/program.js';
import { mapBlocks, namesFor } from '../ir/traverse.js';
import { groupBy, lookup, obtain } from '../support/collections.js';
import { extendLoops, soleEntry } from './extend-loops.js';
import type { FunctionPass } from './pass.js';

export const hoistInvariants: FunctionPass = {
  scope: 'function',
  name: 'hoist-invariants',
  run(fn, program) {
    const hoisted = new Map<Compute | Read, Loop>();
    /** For each hoisted value, the outermost loop that it has left. */
    const left = new Map<string, Loop>();
    const isAvailableBefore = (loop: Loop, operand: Operand): boolean =>
      isInvariant(loop, operand) || (operand.kind === 'value' && !!left.get(operand.name)?.contains(loop.header.name));

    for (const block of flowGraphOf(fn).blocks) {
      for (const instruction of block.instructions) {
        if (instruction.kind !== 'compute' && instruction.kind !== 'read') continue;
        let outermost: Loop | undefined;
        for (let loop = loopsOf(fn).innermostAt(block.name); loop; loop = loop.parent) {
          const current = loop;
          if (!operandsOf(instruction).every((operand) => isAvailableBefore(current, operand))) break;
          if (!mayLeave(fn, program, loop, block, instruction)) break;
          if (soleEntry(loop)) outermost = loop;
        }
        if (!outermost) continue;
        hoisted.set(instruction, outermost);
        left.set(instruction.result.name, outermost);
      }
    }
    if (hoisted.size === 0) return { fn };
    const gone = new Set<Instruction>(hoisted.keys());
    const thinned = mapBlocks(fn, (block) => ({
      ...block,
      instructions: block.instructions.filter((instruction) => !gone.has(instruction)),
    }));
    const setups = groupBy(hoisted.keys(), (instruction) => lookup(hoisted, instruction));
    const extensions = [...setups].map(([loop, setup]) => ({ loop, setup, carried: [] }));
    return { fn: extendLoops(thinned, extensions, namesFor(fn)), hints: hintUnchangedWords(fn, hoisted) };
  },
};

/** A hint is a tree, so one that shares much grows fast. */
const MAX_HINT_SIZE = 200;

/**
 * Where a loop writes other words of an object, the validator must be told that what was made of a hoisted read stays
 * right. `left` holds the hoisted instructions, each after those that it uses, and the loop that each has left.
 */
function hintUnchangedWords(fn: SsaFunction, left: ReadonlyMap<Compute | Read, Loop>): Hints {
  const invariants = new Map<string, Invariant[]>();
  const meanings = new Map<string, { formula: Formula; size: number; needsHint: boolean }>();
  for (const [instruction, loop] of left) {
    const { name: variable, width } = instruction.result;
    const parts = (instruction.kind === 'read' ? [instruction.index] : instruction.args).map(
      (operand) =>
        (operand.kind === 'value' && meanings.get(operand.name)) || { formula: operand, size: 1, needsHint: false },
    );
    const args = parts.map((part) => part.formula);
    const formula: Formula =
      instruction.kind === 'read'
        ? { kind: 'word', object: instruction.object, index: args[0] }
        : { kind: 'apply', operator: instruction.operator, args, width };
    const neighbours = instruction.kind === 'read' ? accessesIn(loop).get(instruction.object) : undefined;
    const needsHint = parts.some((part) => part.needsHint) || !!neighbours?.some(({ kind }) => kind === 'write');
    const size = parts.reduce((sum, part) => sum + part.size, 1);
    meanings.set(variable, { formula, size, needsHint });
    if (!needsHint || size > MAX_HINT_SIZE) continue;
    for (const { name } of loop.blocks.filter((block) => cycleHeadersOf(fn).has(block.name)))
      obtain(invariants, name, () => []).push({ kind: 'definition', variable, formula });
  }
  return { invariants };
}

function mayLeave(fn: SsaFunction, program: Program, loop: Loop, block: Block, instruction: Instruction): boolean {
  if (instruction.kind === 'read')
    return !instruction.volatile && writesToWord(fn, program, loop, instruction)?.length === 0;
  return !isSlow(instruction) || isOnEveryTrip(fn, loop, block);
}
