/**
 * Value numbering over the dominator tree: an operation that repeats one above it takes that one's result, and a
 * condition that a branch above has decided becomes a constant.
 *
 *     %a = add %x, %y                 %a = add %x, %y
 *     %c = slt %a, %n                 %c = slt %a, %n
 *     %b = add %y, %x        ⟹        %d = xor %c, 1
 *     %d = sle %n, %b
 */
import { type Assumptions, assumingEdge, OPPOSITE, truthOf } from '../analysis/conditions.js';
import { isConstantObject } from '../analysis/footprint.js';
import { cycleHeadersOf, incomingEdgesOf } from '../analysis/incoming-edges.js';
import { type Definitions, definitionsOf } from '../analysis/uses.js';
import { fold } from '../ir/emitter.js';
import { flowGraphOf } from '../ir/flow-graph.js';
import { type Compute, type Instruction, mapOperands } from '../ir/instruction.js';
import { FALSE, type Operand, operandKey, TRUE, type Value } from '../ir/operand.js';
import { type Operator, OPERATORS } from '../ir/operators.js';
import type { Block, Program, SsaFunction } from '../ir/program.js';
import { mapBlocks, mapKeeping, mapTerminatorOperands, resolve, updated } from '../ir/traverse.js';
import { lookup } from '../support/collections.js';
import type { FunctionPass } from './pass.js';
import { withoutDeadCode } from './remove-dead-code.js';
import { replaceValues } from './replace-values.js';

export const numberValues: FunctionPass = {
  scope: 'function',
  name: 'number-values',
  run(fn, program) {
    const result = withValuesNumbered(fn, program);
    return { fn: result === fn ? fn : withoutDeadCode(result) };
  },
};

export function withValuesNumbered(fn: SsaFunction, program: Program): SsaFunction {
  return new Numbering(fn, program).run();
}

/** How many operations deep the arguments of two block parameters are compared. */
const ARGUMENT_DEPTH = 3;

class Numbering {
  private readonly replacements = new Map<string, Operand>();
  /** By key, the values computed in the blocks that dominate the current one. */
  private readonly available = new Map<string, Value>();
  private readonly keysOf: string[][] = [];
  private readonly assumptions: Assumptions[] = [];
  private readonly computes = new Map<string, Compute>();
  private readonly definitions: Definitions = (operand) => this.computes.get(operandKey(operand));
  /** For each block, the number of the last loop header up to it. */
  private readonly lastHeader: number[] = [];

  constructor(
    private readonly fn: SsaFunction,
    private readonly program: Program,
  ) {
    flowGraphOf(fn).blocks.forEach(({ name }, block) => {
      this.lastHeader.push(block === 0 || cycleHeadersOf(fn).has(name) ? block : this.lastHeader[block - 1]);
    });
  }

  run(): SsaFunction {
    const graph = flowGraphOf(this.fn);
    const visited = new Map<string, Block>();
    graph.walkDominatorTree(
      (block) => {
        this.keysOf[block] = [];
        this.assumptions[block] = this.assumptionsAt(block, visited);
        this.mergeParameters(block);
        visited.set(graph.blocks[block].name, this.visit(block));
      },
      (block) => {
        for (const key of this.keysOf[block]) this.available.delete(key);
      },
    );
    return replaceValues(
      mapBlocks(this.fn, ({ name }) => lookup(visited, name)),
      this.replacements,
    );
  }

  /** Nothing is carried past a loop: a proof starts afresh at each header. */
  private assumptionsAt(block: number, visited: ReadonlyMap<string, Block>): Assumptions {
    const graph = flowGraphOf(this.fn);
    const incoming = incomingEdgesOf(this.fn)[block];
    const parent = graph.immediateDominator[block];
    if (incoming.length !== 1) return block > 0 && this.lastHeader[block] <= parent ? this.assumptions[parent] : [];
    const { terminator } = lookup(visited, graph.blocks[parent].name);
    return assumingEdge(this.assumptions[parent], terminator, incoming[0].position, this.definitions);
  }

  /** Two counters are equal if they start equal and each takes the same step from itself. */
  private mergeParameters(block: number): void {
    const { parameters } = flowGraphOf(this.fn).blocks[block];
    if (parameters.length < 2) return;
    const seen = new Map<string, Value>();
    parameters.forEach((parameter, position) => {
      const spell = (operand: Operand, depth: number): string => {
        const source = resolve(operand, this.replacements);
        if (source.kind === 'value' && source.name === parameter.name) return 'self';
        const definition = depth > 0 ? definitionsOf(this.fn)(source) : undefined;
        if (!definition) return operandKey(source);
        return `(${definition.operator}:${source.width} ${definition.args.map((arg) => spell(arg, depth - 1)).join()})`;
      };
      const key = incomingEdgesOf(this.fn)[block].map(({ edge }) => spell(edge.args[position], ARGUMENT_DEPTH));
      const twin = seen.get(key.join());
      if (twin) this.replacements.set(parameter.name, twin);
      else seen.set(key.join(), parameter);
    });
  }

  private visit(number: number): Block {
    const block = flowGraphOf(this.fn).blocks[number];
    const current = (operand: Operand): Operand => {
      const source = resolve(operand, this.replacements);
      const truth =
        source.width === 1 && source.kind === 'value' ? truthOf(this.assumptions[number], source) : undefined;
      return truth === undefined ? source : truth ? TRUE : FALSE;
    };
    // Reads of a variable object repeat each other only within a block, and between the writes and calls in it.
    const versions = new Map<string, number>();
    let calls = 0;
    const instructions = mapKeeping(block.instructions, (original): Instruction => {
      const instruction = mapOperands(original, current);
      if (instruction.kind === 'compute') return this.numberCompute(instruction, number);
      if (instruction.kind === 'call') calls++;
      if (instruction.kind !== 'read' && instruction.kind !== 'write') return instruction;
      const { object, index } = instruction;
      const version = versions.get(object) ?? 0;
      if (instruction.kind === 'write' || instruction.volatile) versions.set(object, version + 1);
      else {
        const moment = isConstantObject(this.program, object) ? '' : `${number}.${calls}.${version}`;
        this.share(`${object}[${operandKey(index)}]${moment}`, instruction.result, number);
      }
      return instruction;
    });
    return updated(block, { instructions, terminator: mapTerminatorOperands(block.terminator, current) });
  }

  private numberCompute(original: Compute, block: number): Compute {
    const { operator, args, result } = original;
    const folded = fold(operator, args, result.width);
    if (folded) {
      this.replacements.set(result.name, folded);
      return original;
    }
    const key = operationKey(operator, args, result.width);
    const opposite = OPPOSITE[operator];
    const negated = opposite && this.available.get(operationKey(opposite, args.toReversed(), 1));
    const negates = negated && !this.available.has(key);
    const compute: Compute = negates ? { ...original, operator: 'xor', args: [negated, TRUE] } : original;
    this.computes.set(operandKey(result), compute);
    this.share(operationKey(compute.operator, compute.args, result.width), result, block);
    const truth = negates ? truthOf(this.assumptions[block], negated) : undefined;
    if (truth !== undefined) this.replacements.set(result.name, truth ? FALSE : TRUE);
    return compute;
  }

  private share(key: string, result: Value, block: number): void {
    const earlier = this.available.get(key);
    if (earlier) this.replacements.set(result.name, earlier);
    else {
      this.available.set(key, result);
      this.keysOf[block].push(key);
    }
  }
}

/** A string that two operations share only if they compute the same. */
export function operationKey(operator: Operator, args: readonly Operand[], width: number): string {
  const isShift = OPERATORS[operator].shape === 'shift';
  const keys = args.map((arg) => (isShift && arg.kind === 'constant' ? String(arg.value) : operandKey(arg)));
  return `${operator}:${width} ${(OPERATORS[operator].commutative ? keys.sort() : keys).join()}`;
}
