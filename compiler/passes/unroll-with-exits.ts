/**
 * Unrolls by a pragma's factor where `unroll-partly` cannot: the trip count is unknown, or no multiple of the factor.
 * Every copy keeps its test, and `if-convert` then makes one block of them.
 *
 *     loop(%i): use %i                           loop(%i): use %i; branch %i + 1 < %n → loop.1(%i + 1), done
 *       branch %i + 1 < %n → loop(%i + 1)   ⟹    loop.1(%j): use %j; branch %j + 1 < %n → loop(%j + 1), done
 */
import { wantedUnrolling } from '../analysis/directives.js';
import { type Loop, loopsOf } from '../analysis/loops.js';
import type { Formula } from '../fsmd/hints.js';
import type { Block } from '../ir/program.js';
import { mapEdges, namesFor } from '../ir/traverse.js';
import { lookup, range } from '../support/collections.js';
import type { NameSupply } from '../support/names.js';
import { definedBy, mendSsa } from './mend-ssa.js';
import type { FunctionPass } from './pass.js';
import { obstacleToUnrolling, unrollsFully } from './unroll-limits.js';
import { unrollsEvenly } from './unroll-partly.js';

export const unrollWithExits: FunctionPass = {
  scope: 'function',
  name: 'unroll-with-exits',
  run(fn, _program, goals) {
    const chosen = loopsOf(fn).loops.flatMap((loop) => {
      const factor = wantedUnrolling(loop, goals) ?? 1;
      const isPossible = factor > 1 && !unrollsFully(fn, loop, factor) && !obstacleToUnrolling(fn, loop, factor);
      return isPossible && !unrollsEvenly(fn, loop, factor) ? { loop, factor } : [];
    });
    if (chosen.length === 0) return { fn };
    const names = namesFor(fn);
    const copies = new Map(chosen.map(({ loop, factor }) => [loop, copiesOf(loop, factor, names)]));
    const blocks = fn.blocks.flatMap((block) => {
      const loop = loopsOf(fn).innermostAt(block.name);
      if (!loop || !copies.has(loop)) return block;
      return block.name === loop.header.name ? lookup(copies, loop) : [];
    });
    const variables = chosen.flatMap(({ loop }) => loop.blocks.flatMap(definedBy));
    const mended = mendSsa({ ...fn, blocks }, new Map<string, Formula>(variables.map((old) => [old.name, old])));
    const unrolled = new Map(chosen.map(({ loop, factor }) => [loop.header.name, factor]));
    return { fn: mended.fn, hints: { unrolled, invariants: mended.invariants } };
  },
};

/** The first copy keeps the names of the blocks. The back edges of each lead to the next. */
function copiesOf({ header, blocks }: Loop, factor: number, names: NameSupply): Block[] {
  const renamings = range(factor).map(
    (copy) => new Map(blocks.map(({ name }) => [name, copy === 0 ? name : names.fresh(name)])),
  );
  return renamings.flatMap((own, copy) =>
    blocks.map((block) => ({
      ...block,
      name: lookup(own, block.name),
      terminator: mapEdges(block.terminator, (edge) => {
        const renaming = edge.target === header.name ? renamings[(copy + 1) % factor] : own;
        return { ...edge, target: renaming.get(edge.target) ?? edge.target };
      }),
    })),
  );
}
