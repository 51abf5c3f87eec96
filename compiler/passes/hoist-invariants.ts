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
import { type Instruction, operandsOf } from '../ir/instruction.js';
import type { Operand } from '../ir/operand.js';
import type { Block, Program, SsaFunction } from '../ir/program.js';
import { mapBlocks, namesFor } from '../ir/traverse.js';
import { obtain } from '../support/collections.js';
import { extendLoops, formulaAtHeader, soleEntry } from './extend-loops.js';
import type { FunctionPass } from './pass.js';

export const hoistInvariants: FunctionPass = {
  scope: 'function',
  name: 'hoist-invariants',
  run(fn, program) {
    const setups = new Map<Loop, Instruction[]>();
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
        obtain(setups, outermost, () => []).push(instruction);
        left.set(instruction.result.name, outermost);
      }
    }
    if (setups.size === 0) return { fn };
    const hoisted = new Set([...setups.values()].flat());
    const thinned = mapBlocks(fn, (block) => ({
      ...block,
      instructions: block.instructions.filter((instruction) => !hoisted.has(instruction)),
    }));
    const extensions = [...setups].map(([loop, setup]) => ({ loop, setup, carried: [] }));
    return { fn: extendLoops(thinned, extensions, namesFor(fn)), hints: hintUnchangedWords(fn, setups) };
  },
};

/** Where a loop writes other words of its object, the validator must be told that a hoisted read stays right. */
function hintUnchangedWords(fn: SsaFunction, setups: ReadonlyMap<Loop, readonly Instruction[]>): Hints {
  const invariants = new Map<string, Invariant[]>();
  for (const [loop, setup] of setups) {
    for (const { object, index, result } of setup.filter((instruction) => instruction.kind === 'read')) {
      const isWritten = accessesIn(loop)
        .get(object)
        ?.some(({ kind }) => kind === 'write');
      const place = isWritten ? formulaAtHeader(fn, loop, index) : undefined;
      if (!place) continue;
      const formula: Formula = { kind: 'word', object, index: place };
      for (const { name } of loop.blocks.filter((block) => cycleHeadersOf(fn).has(block.name)))
        obtain(invariants, name, () => []).push({ kind: 'definition', variable: result.name, formula });
    }
  }
  return { invariants };
}

function mayLeave(fn: SsaFunction, program: Program, loop: Loop, block: Block, instruction: Instruction): boolean {
  if (instruction.kind === 'read')
    return !instruction.volatile && writesToWord(fn, program, loop, instruction)?.length === 0;
  return !isSlow(instruction) || isOnEveryTrip(fn, loop, block);
}
