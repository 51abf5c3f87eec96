/**
 * Blocks that do the same to different values. Two blocks are run side by side until their ways meet. Whatever they
 * use at one place must then be made at one place in both, or come from outside, and so be an input.
 */
import { livenessOf } from '../../analysis/liveness.js';
import { flowGraphOf } from '../../ir/flow-graph.js';
import { mapOperands, operandsOf, resultOf } from '../../ir/instruction.js';
import { type Operand, operandKey, sameOperand, value, type Value } from '../../ir/operand.js';
import type { Block, Edge, SsaFunction } from '../../ir/program.js';
import { printInstruction, printOperand } from '../../ir/text/printer.js';
import { blockNamed, edgesOf, terminatorOperands, valuesOf } from '../../ir/traverse.js';
import { byName, lookup, memoize, obtain } from '../../support/collections.js';

/** What the block that stays uses, and what the block that goes uses in its place. */
export type Pair = readonly [kept: Operand, dropped: Operand];

export interface Twins {
  readonly blocks: readonly [kept: Block, dropped: Block];
  /** By `pairKey`, what the two need on entry: their parameters, and values from before them. */
  readonly inputs: Map<string, Pair>;
}

export function pairKey([kept, dropped]: Pair): string {
  return `${operandKey(kept)} ${operandKey(dropped)}`;
}

/** The block without the names of its values, and without its targets and their arguments. */
export function shapeOf(block: Block): string {
  const places = placesOf(block);
  const anonymous = (operand: Operand): Operand =>
    operand.kind === 'value'
      ? value(`${places.get(operand.name) ?? 'input'}.${operand.width}`, operand.width)
      : operand;
  const lines = block.instructions.map((instruction) => {
    const result = resultOf(instruction);
    const named = mapOperands(instruction, anonymous);
    return printInstruction('result' in named && result ? { ...named, result: value('', result.width) } : named);
  });
  const { terminator } = block;
  const ending = terminator.kind === 'trap' ? terminator.reason : terminator.kind;
  return [...lines, ending, ...testedBy(block).map((operand) => printOperand(anonymous(operand)))].join('\n');
}

/** The place of the instruction that gives each result. */
const placesOf = memoize((block: Block): ReadonlyMap<string, number> => {
  const places = new Map<string, number>();
  block.instructions.forEach((instruction, place) => {
    const result = resultOf(instruction);
    if (result) places.set(result.name, place);
  });
  return places;
});

function testedBy({ terminator }: Block): Operand[] {
  return terminator.kind === 'branch' ? terminator.cases.map((arm) => arm.condition) : terminatorOperands(terminator);
}

/** What an operand at the start of an edge's target is at the end of the edge's source. */
export function beforeEdge(fn: SsaFunction, { target, args }: Edge, operand: Operand): Operand {
  const position = operand.kind === 'value' ? parametersOf(blockNamed(fn, target)).get(operand.name) : undefined;
  return position === undefined ? operand : args[position];
}

export const parametersOf = memoize(
  ({ parameters }: Block): ReadonlyMap<string, number> => new Map(parameters.map(({ name }, place) => [name, place])),
);

const valuesByName = memoize((fn: SsaFunction): ReadonlyMap<string, Value> => byName(valuesOf(fn)));

export interface Search {
  readonly fn: SsaFunction;
  /** Blocks that another merge has claimed. */
  readonly taken: ReadonlySet<Block>;
  /** How many more blocks and inputs may be looked at. */
  budget: number;
}

/**
 * For two blocks whose shapes are bisimilar: they and all the pairs after them, the first pair first. Nothing where
 * their values do not flow alike, or where a block would have two twins, as the copies in an unrolled loop would.
 */
export function twinsFrom(first: Twins['blocks'], search: Search): Twins[] | undefined {
  const { fn, taken } = search;
  const region = new Map<Block, Twins>([[first[0], { blocks: first, inputs: new Map() }]]);
  const paired = new Set(first);
  const entrances = new Map<Twins, { source: Twins; edges: readonly Edge[] }[]>();
  const uses: { twins: Twins; pair: Pair }[] = [];
  for (const twins of region.values()) {
    if (search.budget-- < 0 || twins.blocks.some((block) => taken.has(block))) return undefined;
    const [ours, theirs] = twins.blocks.map((block) => [...block.instructions.flatMap(operandsOf), ...testedBy(block)]);
    ours.forEach((operand, place) => uses.push({ twins, pair: [operand, theirs[place]] }));
    const [ways, otherWays] = twins.blocks.map(({ terminator }) => edgesOf(terminator));
    for (const [position, way] of ways.entries()) {
      const edges = [way, otherWays[position]];
      const [kept, dropped] = edges.map(({ target }) => blockNamed(fn, target));
      if (kept === dropped) {
        way.args.forEach((arg, place) => uses.push({ twins, pair: [arg, edges[1].args[place]] }));
        for (const name of livenessOf(fn).liveIn(kept.name)) {
          const shared = lookup(valuesByName(fn), name);
          uses.push({ twins, pair: [shared, shared] });
        }
        continue;
      }
      if (region.get(kept)?.blocks[1] !== dropped) {
        if (paired.has(kept) || paired.has(dropped)) return undefined;
        paired.add(kept).add(dropped);
        region.set(kept, { blocks: [kept, dropped], inputs: new Map() });
      }
      obtain(entrances, lookup(region, kept), () => []).push({ source: twins, edges });
    }
  }

  for (const { twins, pair } of uses) {
    const [ours, theirs] = pair.map((operand, side) =>
      operand.kind === 'value' ? placesOf(twins.blocks[side]).get(operand.name) : undefined,
    );
    if (ours !== theirs || search.budget-- < 0) return undefined;
    const isFixed = pair[0].kind !== 'value' && sameOperand(...pair);
    if (ours !== undefined || isFixed || twins.inputs.has(pairKey(pair))) continue;
    twins.inputs.set(pairKey(pair), pair);
    for (const { source, edges } of entrances.get(twins) ?? [])
      uses.push({ twins: source, pair: [beforeEdge(fn, edges[0], pair[0]), beforeEdge(fn, edges[1], pair[1])] });
  }
  return [...region.values()];
}

/** Whether some edge enters the twins from a block that is none of the region's. */
export function isEntrance(fn: SsaFunction, twins: Twins, region: ReadonlySet<Block>): boolean {
  const graph = flowGraphOf(fn);
  return twins.blocks.some(({ name }) =>
    graph.predecessors[graph.numberOf(name)].some((source) => !region.has(graph.blocks[source])),
  );
}
