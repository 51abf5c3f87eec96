/** Where each value comes from, and how often it is used. */
import { flowGraphOf } from '../ir/flow-graph.js';
import { type Compute, operandsOf, resultOf } from '../ir/instruction.js';
import type { Operand } from '../ir/operand.js';
import type { Block, SsaFunction } from '../ir/program.js';
import { instructionsOf, terminatorOperands } from '../ir/traverse.js';
import { memoize } from '../support/collections.js';

/** The operation that computes an operand; nothing for a constant, a parameter or what memory or a call gave. */
export type Definitions = (operand: Operand) => Compute | undefined;

export const definitionsOf = memoize((fn: SsaFunction): Definitions => {
  const computes = new Map<string, Compute>();
  for (const instruction of instructionsOf(fn))
    if (instruction.kind === 'compute') computes.set(instruction.result.name, instruction);
  return (operand) => (operand.kind === 'value' ? computes.get(operand.name) : undefined);
});

/** The number, in the flow graph, of the block that defines each value; the function's parameters have no entry. */
export const homesOf = memoize((fn: SsaFunction): ReadonlyMap<string, number> => {
  const homes = new Map<string, number>();
  flowGraphOf(fn).blocks.forEach((block, here) => {
    for (const defined of [...block.parameters, ...block.instructions.map(resultOf)])
      if (defined) homes.set(defined.name, here);
  });
  return homes;
});

/** The names of the values that the block uses, once for each use. */
export function usesIn(block: Block): string[] {
  const names: string[] = [];
  for (const operands of [...block.instructions.map(operandsOf), terminatorOperands(block.terminator)])
    for (const operand of operands) if (operand.kind === 'value') names.push(operand.name);
  return names;
}

/** A value that is never used has no entry. */
export const useCountsOf = memoize((fn: SsaFunction): ReadonlyMap<string, number> => {
  const counts = new Map<string, number>();
  for (const block of fn.blocks) for (const name of usesIn(block)) counts.set(name, (counts.get(name) ?? 0) + 1);
  return counts;
});
