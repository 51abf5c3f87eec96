/**
 * Conditional constant propagation, after Wegman and Zadeck: an edge counts only once some path can take it, so a
 * value that changes only on a dead path is found constant. Then copies go, and so do block parameters that
 * receive just one value.
 *
 *     loop(%step, %n.1):                       loop:
 *       %big = ult 8, %step                      %x = add %n, 4
 *       %x = add %n.1, %step           ⟹         jump loop
 *       branch %big → grow, loop(4, %n.1)
 */
import { incomingEdgesOf } from '../analysis/incoming-edges.js';
import { fold } from '../ir/emitter.js';
import { flowGraphOf } from '../ir/flow-graph.js';
import { type Instruction, resultOf } from '../ir/instruction.js';
import { constant, isConstant, type Operand, sameOperand, type Value } from '../ir/operand.js';
import type { Edge, Program, SsaFunction, Terminator } from '../ir/program.js';
import { instructionsOf, mapBlocks, resolve, updated, withoutUnreachableBlocks } from '../ir/traverse.js';
import { hintVanishedLoops, pruneCases } from './branches.js';
import { foldRead } from './constant-reads.js';
import type { FunctionPass } from './pass.js';
import { withoutDeadCode } from './remove-dead-code.js';
import { replaceValues } from './replace-values.js';

export const propagateConstants: FunctionPass = {
  scope: 'function',
  name: 'propagate-constants',
  run(fn, program) {
    const folded = replaceValues(fn, findConstants(fn, program));
    const decided = mapBlocks(folded, (block) => updated(block, { terminator: pruneCases(block.terminator) }));
    const result = withoutCopies(withoutUnreachableBlocks(decided));
    return result === fn ? { fn } : { fn: withoutDeadCode(result), hints: hintVanishedLoops(fn, result) };
  },
};

/**
 * Sweeps the reached blocks until nothing changes. A value starts without an entry, may become a constant, and
 * stands for itself once it has been seen to vary.
 */
function findConstants(fn: SsaFunction, program: Program): Map<string, Operand> {
  const graph = flowGraphOf(fn);
  const known = new Map<string, Operand>();
  const current = (operand: Operand): Operand => (operand.kind === 'value' && known.get(operand.name)) || operand;
  const reached = new Set([0]);
  const stale = new Set<'sweep'>(['sweep']);
  const meet = (value: Value, seen: Operand | undefined): void => {
    const old = known.get(value.name);
    if (old && (old.kind === 'value' || (seen && sameOperand(old, seen)))) return;
    known.set(value.name, !old && seen?.kind === 'constant' ? seen : value);
    stale.add('sweep');
  };

  while (stale.delete('sweep')) {
    graph.blocks.forEach((block, number) => {
      if (!reached.has(number)) return;
      for (const instruction of block.instructions) {
        const result = resultOf(instruction);
        if (result && known.get(result.name)?.kind !== 'value') meet(result, evaluate(instruction, current, program));
      }
      for (const { target, args } of possibleEdges(block.terminator, current)) {
        const next = graph.numberOf(target);
        reached.add(next);
        graph.blocks[next].parameters.forEach((parameter, position) => {
          meet(parameter, current(args[position]));
        });
      }
    });
  }
  return new Map([...known].filter(([, value]) => value.kind === 'constant'));
}

function evaluate(
  instruction: Instruction,
  current: (operand: Operand) => Operand,
  program: Program,
): Operand | undefined {
  if (instruction.kind === 'read') return foldRead(instruction, current(instruction.index), program);
  if (instruction.kind === 'load' && isConstant(instruction.predicate, 0n))
    return constant(0, instruction.result.width);
  if (instruction.kind !== 'compute') return undefined;
  const args = instruction.args.map(current);
  switch (instruction.operator) {
    case 'select':
      if (args[0].kind === 'constant') return args[0].value ? args[1] : args[2];
      return sameOperand(args[1], args[2]) ? args[1] : undefined;
    case 'and':
    case 'mul':
      return args.find((arg) => isConstant(arg, 0n)) ?? fold(instruction.operator, args, instruction.result.width);
    case 'or':
      return args.find((arg) => isConstant(arg, -1n)) ?? fold('or', args, instruction.result.width);
    default:
      return fold(instruction.operator, args, instruction.result.width);
  }
}

function possibleEdges(terminator: Terminator, current: (operand: Operand) => Operand): Edge[] {
  if (terminator.kind !== 'branch') return [];
  const edges: Edge[] = [];
  for (const { condition, edge } of terminator.cases) {
    if (isConstant(current(condition), 1n)) return [...edges, edge];
    if (!isConstant(current(condition), 0n)) edges.push(edge);
  }
  return [...edges, terminator.otherwise];
}

/** Removes copies, and block parameters whose every argument is one value or the parameter itself. */
export function withoutCopies(fn: SsaFunction): SsaFunction {
  const replacements = new Map<string, Operand>();
  for (const instruction of instructionsOf(fn))
    if (instruction.kind === 'compute' && instruction.operator === 'copy')
      replacements.set(instruction.result.name, resolve(instruction.args[0], replacements));

  const incoming = incomingEdgesOf(fn);
  for (let found = -1; found < replacements.size;) {
    found = replacements.size;
    flowGraphOf(fn).blocks.forEach((block, number) => {
      block.parameters.forEach((parameter, position) => {
        if (replacements.has(parameter.name)) return;
        const sources = incoming[number]
          .map(({ edge }) => resolve(edge.args[position], replacements))
          .filter((source) => !sameOperand(source, parameter));
        if (sources.every((source) => sameOperand(source, sources[0]))) replacements.set(parameter.name, sources[0]);
      });
    });
  }
  return replaceValues(fn, replacements);
}
