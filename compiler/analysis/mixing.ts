/** Recurrences like a hash's, in which carries move bits up and shifts move them down, until each depends on all. */
import type { Compute } from '../ir/instruction.js';
import type { Operand } from '../ir/operand.js';
import { edgesOf } from '../ir/traverse.js';
import type { Loop } from './loops.js';

export function mixesBits({ blocks }: Loop): boolean {
  const computes = blocks.flatMap((block) => block.instructions).filter((step) => step.kind === 'compute');
  const sources = new Map<string, readonly Operand[]>(computes.map(({ result, args }) => [result.name, args]));
  const edges = blocks.flatMap((block) => edgesOf(block.terminator));
  for (const { name, parameters } of blocks) {
    const entering = edges.filter(({ target }) => target === name);
    parameters.forEach((parameter, at) =>
      sources.set(
        parameter.name,
        entering.map(({ args }) => args[at]),
      ),
    );
  }
  const namesIn = (operands: readonly Operand[] = []): string[] =>
    operands.flatMap((operand) => (operand.kind === 'value' ? operand.name : []));
  const feedsOnSums = (shift: Compute): boolean => {
    const behind = new Set(namesIn([shift.args[0]]));
    for (const name of behind) for (const source of namesIn(sources.get(name))) behind.add(source);
    const isSum = ({ operator, result }: Compute): boolean =>
      ['add', 'sub'].includes(operator) && behind.has(result.name);
    return behind.has(shift.result.name) && computes.some(isSum);
  };
  return computes.filter(({ operator }) => operator === 'lshr' || operator === 'ashr').some(feedsOnSums);
}
