/**
 * Removes what cannot affect the result. Everything is presumed dead until something live uses it, so values that
 * only feed each other around a loop go too. Branches always stay, and with them every loop.
 *
 *     loop(%i, %sum):                        loop(%i):
 *       %sum.1 = add %sum, %i                  %i.1 = add %i, 1
 *       %i.1 = add %i, 1              ⟹        branch … loop(%i.1)
 *       branch … loop(%i.1, %sum.1)
 */
import { footprintOfCalls } from '../analysis/footprint.js';
import { type Instruction, isEvent, operandsOf, resultOf } from '../ir/instruction.js';
import { isConstant, type Operand } from '../ir/operand.js';
import type { SsaFunction } from '../ir/program.js';
import { blockNamed, edgesOf, instructionsOf, mapBlocks, terminatorOperands, updated } from '../ir/traverse.js';
import { obtain } from '../support/collections.js';
import { keepingParameters } from './replace-values.js';
import type { FunctionPass } from './pass.js';

export const removeDeadCode: FunctionPass = {
  scope: 'function',
  name: 'remove-dead-code',
  run(fn, program) {
    // A call is compared with all the memory that it touches, even that which it only writes.
    const { reads, writes } = footprintOfCalls(program, fn.blocks);
    return { fn: withoutDeadCode(fn, new Set(fn.locals.filter((local) => !reads.has(local) && !writes.has(local)))) };
  },
};

/** `scratch` names the objects whose contents matter only to the reads of this function. */
export function withoutDeadCode(fn: SsaFunction, scratch: ReadonlySet<string> = new Set()): SsaFunction {
  const { values, instructions } = findLive(fn, scratch);
  const swept = mapBlocks(fn, (block) => {
    const kept = block.instructions.filter((instruction) => instructions.has(instruction));
    return updated(block, { instructions: kept.length < block.instructions.length ? kept : block.instructions });
  });
  return keepingParameters(swept, ({ name }) => values.has(name));
}

function findLive(
  fn: SsaFunction,
  scratch: ReadonlySet<string>,
): { values: ReadonlySet<string>; instructions: ReadonlySet<Instruction> } {
  const values = new Set<string>();
  const instructions = new Set<Instruction>();
  const definitions = new Map<string, Instruction>();
  const argumentsOf = new Map<string, Operand[]>();
  const unreadWrites = new Map<string, Instruction[]>();
  const pending: (Operand | Instruction)[] = [];

  for (const instruction of instructionsOf(fn)) {
    const result = resultOf(instruction);
    if (result) definitions.set(result.name, instruction);
    if (neverHappens(instruction)) continue;
    if (isEvent(instruction)) pending.push(instruction);
    else if (instruction.kind === 'write')
      (scratch.has(instruction.object) ? obtain(unreadWrites, instruction.object, () => []) : pending).push(
        instruction,
      );
  }
  for (const { terminator } of fn.blocks) {
    if (terminator.kind !== 'branch') pending.push(...terminatorOperands(terminator));
    else for (const { condition } of terminator.cases) pending.push(condition);
    for (const { target, args } of edgesOf(terminator))
      blockNamed(fn, target).parameters.forEach(({ name }, at) => obtain(argumentsOf, name, () => []).push(args[at]));
  }

  for (let item = pending.pop(); item; item = pending.pop()) {
    if (item.kind === 'constant' || item.kind === 'symbol') continue;
    if (item.kind === 'value') {
      if (values.has(item.name)) continue;
      values.add(item.name);
      const definition = definitions.get(item.name);
      for (const source of definition ? [definition] : (argumentsOf.get(item.name) ?? [])) pending.push(source);
    } else if (!instructions.has(item)) {
      instructions.add(item);
      for (const operand of operandsOf(item)) pending.push(operand);
      // A volatile write shows its whole object.
      if (item.kind !== 'read' && !(item.kind === 'write' && item.volatile)) continue;
      for (const write of unreadWrites.get(item.object) ?? []) pending.push(write);
      unreadWrites.delete(item.object);
    }
  }
  return { values, instructions };
}

function neverHappens(instruction: Instruction): boolean {
  if (instruction.kind === 'write' && !instruction.volatile && isConstant(instruction.mask, 0n)) return true;
  return 'predicate' in instruction && isConstant(instruction.predicate, 0n);
}
