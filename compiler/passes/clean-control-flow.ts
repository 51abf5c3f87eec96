/**
 * Takes out the blocks and branches that decide nothing, since each would cost a state. An edge skips a block whose
 * outcome it already fixes (jump threading), a block joins its only predecessor, and all returns become one.
 * No edge skips a loop header, so loops keep their shape and their names.
 *
 *     a:  jump test(1)
 *     test(%c):                       ⟹       a:  jump yes
 *       branch %c → yes, no
 */
import { cycleHeadersOf, incomingEdgesOf } from '../analysis/incoming-edges.js';
import { useCountsOf, usesIn } from '../analysis/uses.js';
import { Emitter, fold } from '../ir/emitter.js';
import { flowGraphOf } from '../ir/flow-graph.js';
import { resultOf } from '../ir/instruction.js';
import { constant, isConstant, type Operand, sameOperand, value } from '../ir/operand.js';
import type { Block, Edge, SsaFunction } from '../ir/program.js';
import {
  blockNamed,
  jump,
  mapBlocks,
  mapEdges,
  namesFor,
  resolve,
  updated,
  withoutUnreachableBlocks,
} from '../ir/traverse.js';
import { groupBy, memoize } from '../support/collections.js';
import { hintVanishedLoops, pruneCases } from './branches.js';
import type { FunctionPass } from './pass.js';
import { withoutCopies } from './propagate-constants.js';
import { withoutDeadCode } from './remove-dead-code.js';

export const cleanControlFlow: FunctionPass = {
  scope: 'function',
  name: 'clean-control-flow',
  run(fn) {
    const result = withCleanControlFlow(fn);
    return { fn: result, hints: hintVanishedLoops(fn, result) };
  },
};

export function withCleanControlFlow(fn: SsaFunction): SsaFunction {
  let current = mergeReturns(fn);
  for (;;) {
    const threaded = mergeChains(withoutCopies(threadJumps(current)));
    // Selects come last: a constant argument that has become one can no longer be threaded.
    const next = threaded === current ? selectArguments(current) : threaded;
    if (next === current) return current;
    current = withoutDeadCode(next);
  }
}

function mergeReturns(fn: SsaFunction): SsaFunction {
  const returns = fn.blocks.filter(({ terminator }) => terminator.kind === 'return');
  if (returns.length < 2) return fn;
  const names = namesFor(fn);
  const parameters = fn.resultWidth > 0 ? [value(names.fresh('result'), fn.resultWidth)] : [];
  const { location } = returns[returns.length - 1].terminator;
  const exit: Block = {
    name: names.fresh('return'),
    parameters,
    instructions: [],
    terminator: { kind: 'return', value: parameters.at(0), location },
  };
  const blocks = fn.blocks.map((block): Block => {
    const { terminator } = block;
    if (terminator.kind !== 'return') return block;
    const args = parameters.map(({ width }) => terminator.value ?? constant(0, width));
    return { ...block, terminator: { ...jump(exit.name, args), location: terminator.location } };
  });
  return { ...fn, blocks: [...blocks, exit] };
}

/** A block that takes more than this many operations to decide is not worth a look on every edge. */
const THREADING_LIMIT = 8;

function threadJumps(fn: SsaFunction): SsaFunction {
  const isSkippable = memoize((block: Block): boolean => {
    const { parameters, instructions } = block;
    if (cycleHeadersOf(fn).has(block.name) || instructions.length > THREADING_LIMIT) return false;
    if (!instructions.every(({ kind }) => kind === 'compute')) return false;
    const ownUses = groupBy(usesIn(block), (name) => name);
    const defined = [...parameters, ...instructions.flatMap((instruction) => resultOf(instruction) ?? [])];
    return defined.every(({ name }) => useCountsOf(fn).get(name) === ownUses.get(name)?.length);
  });
  // Nested `if`s end in a chain of empty blocks, which is walked once and not from each arm.
  const shortened: (block: Block) => Block = memoize((block: Block): Block => {
    const edge = soleJumpOf(block);
    const next = edge && blockNamed(fn, edge.target);
    const beyond = next && soleJumpOf(next) && isSkippable(next) && edgeBeyond(shortened(next), edge);
    return beyond ? { ...block, terminator: jump(beyond.target, beyond.args) } : block;
  });
  const follow = (first: Edge): Edge => {
    let edge = first;
    for (;;) {
      const block = blockNamed(fn, edge.target);
      const next = isSkippable(block) ? edgeBeyond(shortened(block), edge) : undefined;
      if (!next) return edge;
      edge = next;
    }
  };
  return withoutUnreachableBlocks(
    mapBlocks(fn, (block) => updated(block, { terminator: pruneCases(mapEdges(block.terminator, follow)) })),
  );
}

function soleJumpOf({ instructions, terminator }: Block): Edge | undefined {
  const onlyJumps = instructions.length === 0 && terminator.kind === 'branch' && terminator.cases.length === 0;
  return onlyJumps ? terminator.otherwise : undefined;
}

/** The edge by which control leaves the block when it enters by `edge`, if that takes no work to tell. */
function edgeBeyond({ parameters, instructions, terminator }: Block, edge: Edge): Edge | undefined {
  if (terminator.kind !== 'branch') return undefined;
  const known = new Map(parameters.map(({ name }, position) => [name, edge.args[position]]));
  const current = (operand: Operand): Operand => resolve(operand, known);
  const unknown = new Set<string>();
  for (const instruction of instructions) {
    if (instruction.kind !== 'compute') return undefined;
    const folded = fold(instruction.operator, instruction.args.map(current), instruction.result.width);
    if (folded) known.set(instruction.result.name, folded);
    else unknown.add(instruction.result.name);
  }
  const first = terminator.cases.find(({ condition }) => !isConstant(current(condition), 0n));
  if (first && !isConstant(current(first.condition), 1n)) return undefined;
  const taken = first?.edge ?? terminator.otherwise;
  const args = taken.args.map(current);
  return args.some((arg) => arg.kind === 'value' && unknown.has(arg.name)) ? undefined : { target: taken.target, args };
}

/** Appends to each block those that follow it and nothing else. Having one way in, they have no parameters. */
function mergeChains(fn: SsaFunction): SsaFunction {
  const graph = flowGraphOf(fn);
  const followerOf = ({ terminator }: Block): Block | undefined => {
    if (terminator.kind !== 'branch' || terminator.cases.length > 0) return undefined;
    const next = graph.numberOf(terminator.otherwise.target);
    return incomingEdgesOf(fn)[next].length === 1 ? graph.blocks[next] : undefined;
  };
  const followers = new Set(fn.blocks.flatMap((block) => followerOf(block) ?? []));
  if (followers.size === 0) return fn;
  const blocks = fn.blocks
    .filter((block) => !followers.has(block))
    .map((block): Block => {
      const chain = [block];
      for (let next = followerOf(block); next; next = followerOf(next)) chain.push(next);
      if (chain.length === 1) return block;
      const instructions = chain.flatMap((link) => link.instructions);
      return { ...block, instructions, terminator: chain[chain.length - 1].terminator };
    });
  return { ...fn, blocks };
}

/** A two-way branch whose edges differ only in their arguments becomes a jump with selected arguments. */
function selectArguments(fn: SsaFunction): SsaFunction {
  const emitter = new Emitter(namesFor(fn));
  return mapBlocks(fn, (block) => {
    const { terminator } = block;
    if (terminator.kind !== 'branch' || terminator.cases.length !== 1) return block;
    const [{ condition, edge }] = terminator.cases;
    if (edge.target !== terminator.otherwise.target) return block;
    emitter.location = terminator.location;
    const { parameters } = blockNamed(fn, edge.target);
    const args = terminator.otherwise.args.map((other, position) => {
      if (sameOperand(other, edge.args[position])) return other;
      const { name, width } = parameters[position];
      return emitter.compute('select', [condition, edge.args[position], other], width, name);
    });
    return {
      ...block,
      instructions: [...block.instructions, ...emitter.take()],
      terminator: { ...jump(edge.target, args), location: terminator.location },
    };
  });
}
