/** Taking values out of a function without losing the names that the C gave them. */
import { resultOf } from '../ir/instruction.js';
import type { Operand, Value } from '../ir/operand.js';
import type { Block, SsaFunction } from '../ir/program.js';
import { blockNamed, mapBlocks, mapEdges, mapKeeping, mapUses, resolve, substitute, updated } from '../ir/traverse.js';
import { memoize } from '../support/collections.js';

/** Drops the other block parameters, and the arguments that edges pass to them. */
export function keepingParameters(fn: SsaFunction, keeps: (parameter: Value) => boolean): SsaFunction {
  const keptOf = memoize((block: Block) => block.parameters.map((parameter) => keeps(parameter)));
  const thinned = <T>(items: readonly T[], block: Block): readonly T[] =>
    keptOf(block).includes(false) ? items.filter((_, position) => keptOf(block)[position]) : items;
  return mapBlocks(fn, (block) =>
    updated(block, {
      parameters: thinned(block.parameters, block),
      terminator: mapEdges(block.terminator, (edge) =>
        updated(edge, { args: thinned(edge.args, blockNamed(fn, edge.target)) }),
      ),
    }),
  );
}

/**
 * Removes the definitions of the replaced values, and redirects their uses. A nameless result that replaces a named
 * value of its own block inherits the name: when `%x = copy %t` goes, `%t` becomes `%x`, and so does its wire.
 */
export function replaceValues(fn: SsaFunction, replacements: ReadonlyMap<string, Operand>): SsaFunction {
  if (replacements.size === 0) return fn;
  const isKept = (value?: Value): boolean => !value || !replacements.has(value.name);
  const inherited = new Map<string, Value>();
  const thinned = mapBlocks(fn, (block) => {
    const results = block.instructions.flatMap((instruction) => resultOf(instruction) ?? []);
    if (results.every(isKept)) return block;
    const nameless = new Set(results.map(({ name }) => name).filter(isTemporary));
    for (const result of results) {
      const heir = resolve(result, replacements);
      if (heir.kind === 'value' && !isTemporary(result.name) && nameless.delete(heir.name))
        inherited.set(heir.name, result);
    }
    return { ...block, instructions: block.instructions.filter((instruction) => isKept(resultOf(instruction))) };
  });
  return renamed(substitute(keepingParameters(thinned, isKept), replacements), inherited);
}

/** Whether the name is one that the compiler made up, perhaps with the prefix of an inlined call before it. */
function isTemporary(name: string): boolean {
  return /(^|\W)t(\.\d+)?$/.test(name);
}

function renamed(fn: SsaFunction, names: ReadonlyMap<string, Value>): SsaFunction {
  if (names.size === 0) return fn;
  const defined = mapBlocks(fn, (block) =>
    updated(block, {
      instructions: mapKeeping(block.instructions, (instruction) => {
        if (!('result' in instruction) || !instruction.result) return instruction;
        const result = names.get(instruction.result.name);
        return result ? { ...instruction, result } : instruction;
      }),
    }),
  );
  return mapUses(defined, (operand) => (operand.kind === 'value' && names.get(operand.name)) || operand);
}
