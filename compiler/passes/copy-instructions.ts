/** Copying a loop's instructions for one trip, under fresh names and with what is constant on that trip folded. */
import { type Emitter, fold } from '../ir/emitter.js';
import { type Instruction, mapOperands } from '../ir/instruction.js';
import type { Constant, Operand } from '../ir/operand.js';
import type { Program } from '../ir/program.js';
import { foldRead } from './constant-reads.js';

/** What each value of the loop is on the trip that is being copied. */
export class TripValues extends Map<string, Operand> {
  readonly current = (operand: Operand): Operand => (operand.kind === 'value' && this.get(operand.name)) || operand;
}

export function copyInstructions(
  instructions: readonly Instruction[],
  values: TripValues,
  program: Program,
  emitter: Emitter,
): void {
  for (const original of instructions) {
    const copy = mapOperands(original, values.current);
    if (!('result' in copy) || !copy.result) {
      emitter.emit({ ...copy });
      continue;
    }
    const { name, width } = copy.result;
    const folded = foldedValue(copy, program);
    const result = folded ?? emitter.fresh(width, name);
    values.set(name, result);
    if (result.kind === 'value') emitter.emit({ ...copy, result });
  }
}

function foldedValue(instruction: Instruction, program: Program): Constant | undefined {
  if (instruction.kind === 'read') return foldRead(instruction, instruction.index, program);
  if (instruction.kind !== 'compute') return undefined;
  return fold(instruction.operator, instruction.args, instruction.result.width);
}
