/**
 * Makes pruned SSA (Cytron et al.) of a function in which names are used as variables: defined many times, or where
 * the definition does not dominate a use. So a pass may copy blocks or assign freely, and mend the form afterwards.
 *
 *     entry: %x = copy 0                 entry: %x = copy 0; jump loop(%x)
 *     loop:  %x = add %x, 1       ⇒      loop(%x.1): %x.2 = add %x.1, 1
 *
 * Of the definitions of a name, the first in the order of `fn.blocks` keeps it. A use that none reaches gets zero.
 */
import { lookup, obtain } from '../support/collections.js';
import type { Adjacency } from '../support/graph.js';
import { type FlowGraph, flowGraphOf } from './flow-graph.js';
import { type Instruction, mapOperands, operandsOf, resultOf } from './instruction.js';
import { constant, type Operand, value, type Value } from './operand.js';
import type { Block, SsaFunction } from './program.js';
import {
  mapBlocks,
  mapEdges,
  mapTerminatorOperands,
  namesFor,
  terminatorOperands,
  withoutUnreachableBlocks,
} from './traverse.js';

interface Occurrences {
  readonly variable: Value;
  /** The block of each definition. */
  readonly definitions: number[];
  /** The blocks that use the name before they define it. */
  readonly exposedUses: number[];
}

export function constructSsa(input: SsaFunction): SsaFunction {
  const fn = withoutUnreachableBlocks(input);
  const graph = flowGraphOf(fn);
  const variables = occurrencesIn(fn, graph).filter((occurrences) => !isInSsaForm(occurrences, graph));
  if (variables.length === 0) return fn;
  const frontiers = graph.dominanceFrontiers();
  const merged = graph.blocks.map((): Value[] => []);
  for (const occurrences of variables)
    for (const block of mergePoints(occurrences, graph, frontiers)) merged[block].push(occurrences.variable);
  return rename(fn, graph, variables, merged);
}

function occurrencesIn(fn: SsaFunction, graph: FlowGraph): Occurrences[] {
  const found = new Map<string, Occurrences>();
  const of = (variable: Value): Occurrences =>
    obtain(found, variable.name, () => ({ variable, definitions: [], exposedUses: [] }));
  for (const parameter of fn.parameters) of(parameter).definitions.push(0);
  for (const block of fn.blocks) {
    const here = graph.numberOf(block.name);
    const use = (operand: Operand): void => {
      if (operand.kind !== 'value') return;
      const { definitions, exposedUses } = of(operand);
      if (definitions.at(-1) !== here && exposedUses.at(-1) !== here) exposedUses.push(here);
    };
    for (const parameter of block.parameters) of(parameter).definitions.push(here);
    for (const instruction of block.instructions) {
      operandsOf(instruction).forEach(use);
      const result = resultOf(instruction);
      if (result) of(result).definitions.push(here);
    }
    terminatorOperands(block.terminator).forEach(use);
  }
  return [...found.values()];
}

function isInSsaForm({ definitions, exposedUses }: Occurrences, graph: FlowGraph): boolean {
  const [home] = definitions;
  return definitions.length === 1 && exposedUses.every((block) => block !== home && graph.dominates(home, block));
}

/** The iterated dominance frontier of the definitions, as far as the variable is live on entry. */
function mergePoints({ definitions, exposedUses }: Occurrences, graph: FlowGraph, frontiers: Adjacency): number[] {
  const defining = new Set(definitions);
  const live = new Set(exposedUses);
  for (const block of live) for (const source of graph.predecessors[block]) if (!defining.has(source)) live.add(source);
  const merges = new Set<number>();
  for (const block of defining) {
    for (const join of frontiers[block]) {
      if (!live.has(join)) continue;
      merges.add(join);
      defining.add(join);
    }
  }
  return [...merges];
}

function rename(
  fn: SsaFunction,
  graph: FlowGraph,
  variables: readonly Occurrences[],
  merged: readonly (readonly Value[])[],
): SsaFunction {
  const names = namesFor(fn);
  const versions = new Map(variables.map(({ variable }): [string, Value[]] => [variable.name, []]));
  const nameKeepers = new Map(variables.map(({ variable, definitions }) => [variable.name, definitions.at(0)]));
  const definedIn = graph.blocks.map((): Value[][] => []);
  const renamed: Block[] = [];

  const current = (operand: Operand): Operand => {
    const stack = operand.kind === 'value' ? versions.get(operand.name) : undefined;
    return stack ? (stack.at(-1) ?? constant(0, operand.width)) : operand;
  };
  const define = (variable: Value, block: number, isMerge = false): Value => {
    if (!versions.has(variable.name)) return variable;
    const keepsName = !isMerge && nameKeepers.get(variable.name) === block && nameKeepers.delete(variable.name);
    const version = keepsName ? variable : value(names.fresh(variable.name), variable.width);
    const stack = lookup(versions, variable.name);
    stack.push(version);
    definedIn[block].push(stack);
    return version;
  };
  const enter = (here: number): void => {
    const block = graph.blocks[here];
    if (here === 0) for (const parameter of fn.parameters) define(parameter, here);
    const parameters = [
      ...block.parameters.map((parameter) => define(parameter, here)),
      ...merged[here].map((variable) => define(variable, here, true)),
    ];
    const instructions = block.instructions.map((old): Instruction => {
      const instruction = mapOperands(old, current);
      return 'result' in instruction && instruction.result
        ? { ...instruction, result: define(instruction.result, here) }
        : instruction;
    });
    const terminator = mapEdges(mapTerminatorOperands(block.terminator, current), ({ target, args }) => ({
      target,
      args: [...args, ...merged[graph.numberOf(target)].map(current)],
    }));
    renamed[here] = { ...block, parameters, instructions, terminator };
  };
  graph.walkDominatorTree(enter, (block) => definedIn[block].forEach((stack) => stack.pop()));
  return mapBlocks(fn, (block) => renamed[graph.numberOf(block.name)]);
}
