/**
 * Moves the place at which a loop starts. The head is the blocks from the old header up to the new one; it stays in
 * front of the loop, and the back edges go to a copy of it, which thereby becomes the end of each trip.
 */
import type { Loop } from '../analysis/loops.js';
import type { Formula } from '../fsmd/hints.js';
import type { Block, SsaFunction } from '../ir/program.js';
import { mapEdges, namesFor, updated } from '../ir/traverse.js';
import { lookup } from '../support/collections.js';
import { definedBy, mendSsa } from './mend-ssa.js';
import type { FunctionResult } from './pass.js';

export interface Head {
  readonly loop: Loop;
  /** The header and the other blocks of the loop that the new header does not dominate. No two heads share one. */
  readonly blocks: readonly Block[];
}

export function peelHeads(fn: SsaFunction, heads: readonly Head[]): FunctionResult {
  if (heads.length === 0) return { fn };
  const names = namesFor(fn);
  const copies = new Map(
    heads.flatMap(({ loop, blocks }) => blocks.map(({ name }) => [name, { loop, name: names.fresh(name) }] as const)),
  );
  const redirected = (block: Block, isCopy: boolean): Block => {
    const terminator = mapEdges(block.terminator, (edge) => {
      const copy = copies.get(edge.target);
      const isBackEdge = copy?.loop.header.name === edge.target && copy.loop.contains(block.name);
      const staysInCopy = isCopy && copy?.loop === lookup(copies, block.name).loop;
      return copy && (isBackEdge || staysInCopy) ? { ...edge, target: copy.name } : edge;
    });
    return updated(block, { terminator });
  };
  const blocks = fn.blocks.flatMap((block): Block[] => {
    const copy = copies.get(block.name);
    return copy
      ? [redirected(block, false), { ...redirected(block, true), name: copy.name }]
      : [redirected(block, false)];
  });
  // The copies define the same names again, and every version of one equals the old value of that name.
  const variables = heads.flatMap((head) => head.blocks.flatMap(definedBy));
  const mended = mendSsa({ ...fn, blocks }, new Map<string, Formula>(variables.map((old) => [old.name, old])));
  return { fn: mended.fn, hints: { invariants: mended.invariants } };
}
