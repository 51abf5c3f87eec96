/** A function's control flow, with blocks numbered in reverse postorder, and its dominator tree. */
import { lookup, memoize } from '../support/collections.js';
import { type Adjacency, predecessorsOf, reversePostorder } from '../support/graph.js';
import type { Block, SsaFunction } from './program.js';
import { successorsOf } from './traverse.js';

export class FlowGraph {
  /** The reachable blocks. Each comes after its dominators; the entry is number 0. */
  readonly blocks: readonly Block[];
  readonly successors: Adjacency;
  readonly predecessors: Adjacency;
  /** The entry is its own. */
  readonly immediateDominator: readonly number[];
  /** The children of each block in the dominator tree, in rising order. */
  readonly dominated: Adjacency;
  private readonly numbers: ReadonlyMap<string, number>;
  /** A block's subtree takes `size` places from `start` in a preorder of the dominator tree. */
  private readonly subtrees: readonly { start: number; size: number }[];

  constructor(blocks: readonly Block[]) {
    const positions = numbered(blocks);
    const targets = blocks.map((block) => successorsOf(block).map((name) => lookup(positions, name)));
    this.blocks = reversePostorder(0, (position) => targets[position]).map((position) => blocks[position]);
    this.numbers = numbered(this.blocks);
    this.successors = this.blocks.map((block) => successorsOf(block).map((name) => this.numberOf(name)));
    this.predecessors = predecessorsOf(this.successors);
    this.immediateDominator = immediateDominators(this.predecessors);
    this.dominated = predecessorsOf(this.immediateDominator.map((parent, block) => (block ? [parent] : [])));
    this.subtrees = subtreesOf(this.dominated);
  }

  numberOf(block: string): number {
    return lookup(this.numbers, block);
  }

  reaches(block: string): boolean {
    return this.numbers.has(block);
  }

  /** A block dominates itself. */
  dominates(above: number, below: number): boolean {
    const distance = this.subtrees[below].start - this.subtrees[above].start;
    return distance >= 0 && distance < this.subtrees[above].size;
  }

  /** Visits the dominator tree depth first; `leave` follows the visits to everything that the block dominates. */
  walkDominatorTree(enter: (block: number) => void, leave: (block: number) => void): void {
    const pending = [0];
    for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
      if (block < 0) {
        leave(~block);
        continue;
      }
      enter(block);
      pending.push(~block);
      for (const child of this.dominated[block].toReversed()) pending.push(child);
    }
  }

  dominanceFrontiers(): Adjacency {
    const frontiers = this.blocks.map((): number[] => []);
    this.predecessors.forEach((predecessors, join) => {
      for (let block of predecessors) {
        while (block !== this.immediateDominator[join] && frontiers[block].at(-1) !== join) {
          frontiers[block].push(join);
          block = this.immediateDominator[block];
        }
      }
    });
    return frontiers;
  }
}

const graphOfBlocks = memoize((blocks: readonly Block[]) => new FlowGraph(blocks));

export function flowGraphOf(fn: SsaFunction): FlowGraph {
  return graphOfBlocks(fn.blocks);
}

function numbered(blocks: readonly Block[]): Map<string, number> {
  return new Map(blocks.map((block, position) => [block.name, position]));
}

/** The iteration of Cooper, Harvey and Kennedy. */
function immediateDominators(predecessors: Adjacency): number[] {
  const parents = predecessors.map((_, block): number => (block ? -1 : 0));
  const meet = (a: number, b: number): number => {
    while (a !== b) {
      if (a > b) a = parents[a];
      else b = parents[b];
    }
    return a;
  };
  for (let changed = true; changed;) {
    changed = false;
    for (let block = 1; block < parents.length; block++) {
      const parent = predecessors[block].filter((source) => parents[source] >= 0).reduceRight(meet);
      changed ||= parent !== parents[block];
      parents[block] = parent;
    }
  }
  return parents;
}

function subtreesOf(children: Adjacency): { start: number; size: number }[] {
  const subtrees = children.map(() => ({ start: 0, size: 1 }));
  for (let block = children.length - 1; block >= 0; block--)
    for (const child of children[block]) subtrees[block].size += subtrees[child].size;
  children.forEach((below, block) => {
    let start = subtrees[block].start + 1;
    for (const child of below) {
      subtrees[child].start = start;
      start += subtrees[child].size;
    }
  });
  return subtrees;
}
