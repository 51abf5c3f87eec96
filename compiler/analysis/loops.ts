/**
 * The forest of natural loops. A loop is a header and all that reaches one of its back edges without passing the
 * header again. A cycle with several ways in has no such header and is no loop here: passes leave it as it is, and
 * a loop that holds one says so.
 */
import { type FlowGraph, flowGraphOf } from '../ir/flow-graph.js';
import type { Block, SsaFunction } from '../ir/program.js';
import { successorsOf } from '../ir/traverse.js';
import { memoize, range } from '../support/collections.js';

export interface Loop {
  readonly header: Block;
  /** In reverse postorder, so the header first; with those of the inner loops. */
  readonly blocks: readonly Block[];
  /** The predecessors of the header inside the loop. */
  readonly latches: readonly Block[];
  /** The predecessors of the header outside the loop. */
  readonly entries: readonly Block[];
  readonly parent?: Loop;
  readonly children: readonly Loop[];
  /** 1 for an outermost loop. */
  readonly depth: number;
  /** Whether every cycle in the loop passes its header: it holds no inner loop, natural or not. */
  readonly isInnermost: boolean;
  contains(block: string): boolean;
}

interface LoopForest {
  /** Each before the loops inside it. */
  readonly loops: readonly Loop[];
  innermostAt(block: string): Loop | undefined;
}

export const loopsOf = memoize((fn: SsaFunction): LoopForest => {
  const graph = flowGraphOf(fn);
  const innermost = new Map<string, Loop & { children: Loop[] }>();
  const loops: Loop[] = [];
  for (const header of range(graph.blocks.length)) {
    const members = bodyOf(graph, header);
    if (!members) continue;
    const blocks = [...members].sort((a, b) => a - b).map((block) => graph.blocks[block]);
    const names = new Set(blocks.map(({ name }) => name));
    const predecessors = graph.predecessors[header].map((block) => graph.blocks[block]);
    const parent = innermost.get(blocks[0].name);
    const children: Loop[] = [];
    const loop = {
      header: blocks[0],
      blocks,
      latches: predecessors.filter(({ name }) => names.has(name)),
      entries: predecessors.filter(({ name }) => !names.has(name)),
      parent,
      children,
      depth: (parent?.depth ?? 0) + 1,
      isInnermost: [...members].every((block) => block === header || graph.predecessors[block].every((p) => p < block)),
      contains: (block: string) => names.has(block),
    };
    parent?.children.push(loop);
    for (const name of names) innermost.set(name, loop);
    loops.push(loop);
  }
  return { loops, innermostAt: (block) => innermost.get(block) };
});

function bodyOf(graph: FlowGraph, header: number): Set<number> | undefined {
  const members = new Set(graph.predecessors[header].filter((source) => graph.dominates(header, source)));
  if (members.size === 0) return undefined;
  for (const block of members)
    if (block !== header) for (const source of graph.predecessors[block]) members.add(source);
  return members.add(header);
}

export function leavesLoop(block: Block, loop: Loop): boolean {
  return successorsOf(block).some((target) => !loop.contains(target));
}

/** Whether no trip around the loop can avoid the block. */
export function isOnEveryTrip(fn: SsaFunction, loop: Loop, block: Block): boolean {
  const graph = flowGraphOf(fn);
  return loop.latches.every((latch) => graph.dominates(graph.numberOf(block.name), graph.numberOf(latch.name)));
}
