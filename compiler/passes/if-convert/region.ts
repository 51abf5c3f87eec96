/** An acyclic piece of control flow with one way in. Its blocks are known by their places in it, the head being 0. */
import { loopsOf } from '../../analysis/loops.js';
import { flowGraphOf } from '../../ir/flow-graph.js';
import type { Block, Edge, SsaFunction } from '../../ir/program.js';
import { edgesOf } from '../../ir/traverse.js';

/** An edge, with the place of its block in the region and its own among that block's edges. */
export interface Arc {
  readonly source: number;
  readonly position: number;
  readonly edge: Edge;
}

export class Region {
  /** By block. None enters the head: an edge back to it is an exit. */
  readonly incoming: readonly Arc[][];
  readonly exits: readonly Arc[];
  readonly dominator: readonly number[];
  /** Sets of blocks, as bits: those that can run before each block, and those sure to run once it has. */
  private readonly ancestors: readonly bigint[];
  private readonly inevitable: readonly bigint[];

  /** Each block comes after its predecessors. */
  constructor(
    fn: SsaFunction,
    readonly blocks: readonly Block[],
  ) {
    const graph = flowGraphOf(fn);
    const places = new Map(blocks.map(({ name }, place) => [name, place]));
    const placeOf = (name: string): number => places.get(name) ?? 0;
    const arcs = blocks.map(({ terminator }, source) =>
      edgesOf(terminator).map((edge, position) => ({ source, position, edge })),
    );
    const incoming = blocks.map((): Arc[] => []);
    for (const arc of arcs.flat()) incoming[placeOf(arc.edge.target)].push(arc);
    this.exits = incoming[0];
    this.incoming = incoming.with(0, []);
    this.dominator = blocks.map(({ name }) =>
      placeOf(graph.blocks[graph.immediateDominator[graph.numberOf(name)]].name),
    );

    const ancestors = blocks.map((_, place) => bit(place));
    this.incoming.forEach((entering, place) => {
      for (const { source } of entering) ancestors[place] |= ancestors[source];
    });
    const inevitable = blocks.map(() => 0n);
    for (let place = blocks.length - 1; place >= 0; place--) {
      const beyond = arcs[place].map(({ edge }) => inevitable[placeOf(edge.target)]);
      inevitable[place] = bit(place) | (beyond.length > 0 ? beyond.reduce((a, b) => a & b) : 0n);
    }
    this.ancestors = ancestors;
    this.inevitable = inevitable;
  }

  /** Whether one run can pass `earlier` and then `later`, which may be the same block. */
  mayPrecede(earlier: number, later: number): boolean {
    return (this.ancestors[later] & bit(earlier)) !== 0n;
  }

  alwaysFollows(earlier: number, later: number): boolean {
    return (this.inevitable[earlier] & bit(later)) !== 0n;
  }
}

function bit(place: number): bigint {
  return 1n << BigInt(place);
}

/** The largest region that `head` begins within its own loop, leaving out the blocks that are `barred`. */
export function growRegion(fn: SsaFunction, head: number, barred: ReadonlySet<Block>, mostBlocks: number): Region {
  const graph = flowGraphOf(fn);
  const forest = loopsOf(fn);
  const loop = forest.innermostAt(graph.blocks[head].name);
  const members = new Set([head]);
  const admits = (number: number): boolean => {
    const block = graph.blocks[number];
    if (barred.has(block) || block.terminator.kind !== 'branch' || forest.innermostAt(block.name) !== loop)
      return false;
    if (block.instructions.some(({ kind }) => kind === 'call' || kind === 'indirect-call')) return false;
    return graph.predecessors[number].every((source) => members.has(source));
  };
  for (const member of members)
    for (const next of graph.successors[member]) if (members.size < mostBlocks && admits(next)) members.add(next);
  const blocks = [...members].sort((a, b) => a - b).map((number) => graph.blocks[number]);
  return new Region(fn, blocks);
}
