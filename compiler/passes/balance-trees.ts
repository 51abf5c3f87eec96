/**
 * Regroups chains of `add` and `sub`, or of one bitwise operator, so that the result comes soonest: the two
 * earliest operands are always combined first, as in Huffman's algorithm. An operand that a loop carries around to
 * the result counts as latest of all, since that cycle limits how often an iteration can start.
 *
 *     %sum.1 = add (add (add %sum, %a), %b), %c        ⟹        %sum.1 = add (add (add %a, %b), %c), %sum
 */
import { delayOf } from '../analysis/costs.js';
import { definitionsOf, useCountsOf } from '../analysis/uses.js';
import type { Emitter } from '../ir/emitter.js';
import { type Compute, operandsOf, resultOf } from '../ir/instruction.js';
import { type Operand, operandKey } from '../ir/operand.js';
import type { Operator } from '../ir/operators.js';
import type { Block, SsaFunction } from '../ir/program.js';
import { edgesOf } from '../ir/traverse.js';
import { expandOperations } from './expand-operations.js';
import type { FunctionPass } from './pass.js';
import { withoutDeadCode } from './remove-dead-code.js';

export const balanceTrees: FunctionPass = {
  scope: 'function',
  name: 'balance-trees',
  run(fn) {
    const trees = new Map(fn.blocks.flatMap((block) => [...betterTrees(fn, block)]));
    if (trees.size === 0) return { fn };
    const balanced = expandOperations(fn, (compute, emitter) => {
      const tree = trees.get(compute);
      return tree && emitTree(tree, familyOf(compute), emitter);
    });
    return { fn: withoutDeadCode(balanced) };
  },
};

/** `time` is when the value is ready, in nanoseconds. Where `negative`, it is to be subtracted. */
type Tree = { readonly time: number; readonly negative: boolean } & (
  { readonly operand: Operand } | { readonly parts: readonly [Tree, Tree] }
);

/** A read gives its word in the next cycle. */
const MEMORY_DELAY = 10;
/** Added to the time of an operand that is on a recurrence; longer than any real path. */
const CARRIED = 1e6;
const LEAST_GAIN = 0.1;
const ASSOCIATIVE: readonly Operator[] = ['add', 'and', 'or', 'xor'];

function familyOf({ operator }: Compute): Operator {
  return operator === 'sub' ? 'add' : operator;
}

/** For each chain that can be made faster, by its last operation, the better grouping. */
function betterTrees(fn: SsaFunction, block: Block): Map<Compute, Tree> {
  const links = linksOf(fn, block);
  const isCarried = recurrencesOf(block);
  const times = new Map<string, number>();
  const timeOf = (operand: Operand): number => times.get(operandKey(operand)) ?? 0;
  const trees = new Map<Compute, Tree>();
  for (const instruction of block.instructions) {
    const result = resultOf(instruction);
    if (!result) continue;
    const start = operandsOf(instruction).reduce((latest, operand) => Math.max(latest, timeOf(operand)), 0);
    times.set(operandKey(result), start + (instruction.kind === 'compute' ? delayOf(fn, instruction) : MEMORY_DELAY));
    if (instruction.kind !== 'compute' || links.has(instruction) || !ASSOCIATIVE.includes(familyOf(instruction)))
      continue;

    const step = delayOf(fn, { ...instruction, args: [result, result] });
    const leaves: Tree[] = [];
    let present = 0;
    const pending: { operand: Operand; negative: boolean; depth: number }[] = [
      { operand: result, negative: false, depth: 0 },
    ];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const { operand, negative, depth } = next;
      const link = definitionsOf(fn)(operand);
      if (link && (link === instruction || links.has(link))) {
        pending.push({ operand: link.args[1], negative: negative !== (link.operator === 'sub'), depth: depth + 1 });
        pending.push({ operand: link.args[0], negative, depth: depth + 1 });
        continue;
      }
      const time = timeOf(operand) + (isCarried(operand, result) ? CARRIED : 0);
      leaves.push({ operand, negative, time });
      present = Math.max(present, time + depth * step);
    }
    const tree = earliestFirst(leaves, step);
    if (tree.time > present - LEAST_GAIN) continue;
    trees.set(instruction, tree);
    if (tree.time < CARRIED) times.set(operandKey(result), tree.time);
  }
  return trees;
}

/** The operations inside chains: those whose only use is by one of their own family in the same block. */
function linksOf(fn: SsaFunction, block: Block): Set<Compute> {
  const own = new Set(block.instructions);
  // A bitwise operation with a constant is only wiring or inverters, and may be what keeps a value narrow.
  const chains = (compute: Compute): boolean => delayOf(fn, compute) > 0;
  const links = new Set<Compute>();
  for (const user of block.instructions) {
    if (user.kind !== 'compute' || !chains(user)) continue;
    for (const link of user.args.flatMap((arg) => definitionsOf(fn)(arg) ?? []))
      if (
        own.has(link) &&
        chains(link) &&
        familyOf(link) === familyOf(user) &&
        useCountsOf(fn).get(link.result.name) === 1
      )
        links.add(link);
  }
  return links;
}

/** In a block that is a whole loop: whether `operand` comes from a parameter that `result` goes back to. */
function recurrencesOf(block: Block): (operand: Operand, result: Operand) => boolean {
  const around = edgesOf(block.terminator).filter(({ target }) => target === block.name);
  if (around.length === 0) return () => false;
  // Sets of parameters, as bits.
  const [sources, sinks] = [new Map<string, bigint>(), new Map<string, bigint>()];
  const setOf = (sets: Map<string, bigint>, operand: Operand): bigint => sets.get(operandKey(operand)) ?? 0n;
  const include = (sets: Map<string, bigint>, operand: Operand, more: bigint): unknown =>
    sets.set(operandKey(operand), setOf(sets, operand) | more);
  block.parameters.forEach((parameter, position) => {
    include(sources, parameter, 1n << BigInt(position));
    for (const { args } of around) include(sinks, args[position], 1n << BigInt(position));
  });
  const flows = block.instructions.flatMap((instruction) => {
    const result = resultOf(instruction);
    return result ? operandsOf(instruction).map((operand) => ({ operand, result })) : [];
  });
  for (const { operand, result } of flows) include(sources, result, setOf(sources, operand));
  for (const { operand, result } of flows.toReversed()) include(sinks, operand, setOf(sinks, result));
  return (operand, result) => (setOf(sources, operand) & setOf(sinks, result)) !== 0n;
}

/** Combinations are made in order of time, so a second queue does the work of a heap. */
function earliestFirst(leaves: readonly Tree[], step: number): Tree {
  const sorted = leaves.toSorted((a, b) => a.time - b.time);
  const combined: Tree[] = [];
  let [leaf, pair] = [0, 0];
  const take = (): Tree =>
    pair === combined.length || (leaf < sorted.length && sorted[leaf].time <= combined[pair].time)
      ? sorted[leaf++]
      : combined[pair++];
  while (combined.length < leaves.length - 1) {
    const [a, b] = [take(), take()];
    combined.push({ parts: [a, b], negative: a.negative && b.negative, time: Math.max(a.time, b.time) + step });
  }
  return combined[combined.length - 1];
}

function emitTree(tree: Tree, operator: Operator, emitter: Emitter): Operand {
  if ('operand' in tree) return tree.operand;
  const [a, b] = tree.parts;
  const swaps = a.negative === b.negative ? 'operand' in a && a.operand.kind === 'constant' : a.negative;
  const [left, right] = (swaps ? [b, a] : [a, b]).map((part) => emitTree(part, operator, emitter));
  return emitter.binary(a.negative === b.negative ? operator : 'sub', left, right);
}
