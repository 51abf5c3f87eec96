import { Emitter } from '../ir/emitter.js';
import type { Compute, Instruction } from '../ir/instruction.js';
import type { Operand } from '../ir/operand.js';
import type { SsaFunction } from '../ir/program.js';
import { mapBlocks, namesFor } from '../ir/traverse.js';

/**
 * Offers each operation to `expand`, which either emits other code and gives its result, or does neither. That
 * result takes over the name of the old one.
 */
export function expandOperations(
  fn: SsaFunction,
  expand: (compute: Compute, emitter: Emitter) => Operand | undefined,
): SsaFunction {
  const emitter = new Emitter(namesFor(fn));
  const expansionOf = (instruction: Instruction): Instruction[] => {
    if (instruction.kind !== 'compute') return [instruction];
    emitter.location = instruction.location;
    const result = expand(instruction, emitter);
    if (!result) return [instruction];
    const code = emitter.take();
    const last = code.at(-1);
    return last?.kind === 'compute' && last.result === result
      ? code.with(-1, { ...last, result: instruction.result })
      : [...code, { ...instruction, operator: 'copy', args: [result] }];
  };
  return mapBlocks(fn, (block) => {
    const instructions = block.instructions.flatMap(expansionOf);
    const same = instructions.every((instruction, position) => instruction === block.instructions[position]);
    return same ? block : { ...block, instructions };
  });
}
