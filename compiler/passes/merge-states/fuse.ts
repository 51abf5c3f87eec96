/** Makes one block of each pair of twins. An input that differs between the two becomes a parameter. */
import { mapOperands } from '../../ir/instruction.js';
import { type Operand, sameOperand, value, type Value } from '../../ir/operand.js';
import type { Block, Edge, SsaFunction } from '../../ir/program.js';
import { mapEdges, mapTerminatorOperands, namesFor, updated } from '../../ir/traverse.js';
import { lookup } from '../../support/collections.js';
import { beforeEdge, type Pair, pairKey, parametersOf, type Twins } from './twins.js';

/** The inputs that must be passed to the merged block: all but the values from before it that both twins use alike. */
export function passedTo({ blocks, inputs }: Twins): Pair[] {
  const isOwn = (operand: Operand): boolean =>
    operand.kind === 'value' && blocks.some((block) => parametersOf(block).has(operand.name));
  return [...inputs.values()].filter((pair) => !sameOperand(...pair) || isOwn(pair[0]));
}

export function fuse(fn: SsaFunction, all: readonly Twins[]): SsaFunction {
  const names = namesFor(fn);
  const twinsOf = new Map(all.flatMap((twins) => twins.blocks.map(({ name }) => [name, twins] as const)));
  const passed = new Map(all.map((twins) => [twins, passedTo(twins)]));

  /** The same step in terms of the merged blocks, with arguments still in terms of the old source. */
  const redirect = (edge: Edge): Edge => {
    const twins = twinsOf.get(edge.target);
    if (!twins) return edge;
    const side = twins.blocks.findIndex(({ name }) => name === edge.target);
    const args = lookup(passed, twins).map((pair) => beforeEdge(fn, edge, pair[side]));
    return { target: twins.blocks[0].name, args };
  };

  const merge = (twins: Twins): Block => {
    const [kept] = twins.blocks;
    // Later blocks know a parameter by its name, so that goes to the input which both twins take from that parameter.
    const lasting = lookup(passed, twins).flatMap((pair) =>
      sameOperand(...pair) && pair[0].kind === 'value' ? pair[0].name : [],
    );
    const unused = new Set([...parametersOf(kept).keys()].filter((name) => !lasting.includes(name)));
    const parameters = new Map(
      lookup(passed, twins).map((pair): [string, Value] => {
        const wish = pair.find((operand) => operand.kind === 'value')?.name ?? 't';
        const isFree = sameOperand(...pair) || unused.delete(wish);
        return [pairKey(pair), value(isFree ? wish : names.fresh(wish), pair[0].width)];
      }),
    );
    const [ours, theirs] = twins.blocks.map((block) => ({
      ...block,
      terminator: mapEdges(block.terminator, redirect),
    }));
    // The twins' operands come in one order, so walking over one block's steps through the other's too.
    const others: Operand[] = [];
    const note = (operand: Operand): Operand => (others.push(operand), operand);
    for (const instruction of theirs.instructions) mapOperands(instruction, note);
    mapTerminatorOperands(theirs.terminator, note);
    let place = 0;
    const fused = (operand: Operand): Operand => parameters.get(pairKey([operand, others[place++]])) ?? operand;
    return {
      name: kept.name,
      parameters: [...parameters.values()],
      instructions: ours.instructions.map((instruction) => mapOperands(instruction, fused)),
      terminator: mapTerminatorOperands(ours.terminator, fused),
    };
  };

  const blocks = fn.blocks.flatMap((block): Block[] => {
    const twins = twinsOf.get(block.name);
    if (twins) return twins.blocks[0] === block ? [merge(twins)] : [];
    return [updated(block, { terminator: mapEdges(block.terminator, redirect) })];
  });
  return { ...fn, blocks };
}
