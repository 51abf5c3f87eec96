/** The edges that enter each block, and the blocks at which cycles close. */
import { flowGraphOf } from '../ir/flow-graph.js';
import type { Edge, SsaFunction } from '../ir/program.js';
import { edgesOf } from '../ir/traverse.js';
import { memoize } from '../support/collections.js';

interface IncomingEdge {
  /** The number of the block that it leaves. */
  readonly source: number;
  /** Its place among the edges of that block. */
  readonly position: number;
  readonly edge: Edge;
}

/** By the block numbers of the flow graph. Two edges from one block count as two. */
export const incomingEdgesOf = memoize((fn: SsaFunction): readonly (readonly IncomingEdge[])[] => {
  const graph = flowGraphOf(fn);
  const incoming = graph.blocks.map((): IncomingEdge[] => []);
  graph.blocks.forEach((block, source) => {
    edgesOf(block.terminator).forEach((edge, position) => {
      incoming[graph.numberOf(edge.target)].push({ source, position, edge });
    });
  });
  return incoming;
});

/** The names of the blocks that a retreating edge enters. Every cycle holds one, an irreducible cycle too. */
export const cycleHeadersOf = memoize((fn: SsaFunction): ReadonlySet<string> => {
  const { blocks, predecessors } = flowGraphOf(fn);
  const headers = blocks.filter((_, block) => predecessors[block].some((source) => source >= block));
  return new Set(headers.map(({ name }) => name));
});
