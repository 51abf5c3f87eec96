/**
 * Checks that the functions of the new program are copies of the old. From the top down, each calling context is
 * laid beside the function that serves it, and the two are compared instruction by instruction.
 */
import { type Call, type IndirectCall, type Instruction, mapOperands } from '../../ir/instruction.js';
import { addressOf, constant, type Operand, operandKey } from '../../ir/operand.js';
import type { Block, Program, SsaFunction } from '../../ir/program.js';
import { blockNamed, findFunction, functionNamed, mapTerminatorOperands, successorsOf } from '../../ir/traverse.js';
import { obtain } from '../../support/collections.js';
import { demand, demandSame } from '../certificate-fault.js';
import type { CallContext } from '../../ir/provenance.js';
import type { Claims } from './closure.js';

/** What a step may do besides choosing callees. */
export interface Rewrite {
  readonly operand: (operand: Operand) => Operand;
  /** What must stand for an instruction other than a call, its operands aside; `actual` is what does. */
  readonly instruction: (old: Instruction, actual: Instruction, context: CallContext) => Instruction;
}

type Enter = (call: Call | IndirectCall, origin: string, callee: string) => void;

/** Gives the names of the functions that it checked: all that the top of `after` can reach. */
export function checkCopies(
  before: Program,
  after: Program,
  top: CallContext,
  claims: Claims,
  rewrite: Rewrite,
): Set<string> {
  const served = new Map([[after.top, new Set([top])]]);
  const pending = [{ context: top, name: after.top }];
  for (const { context, name } of pending) {
    const enter: Enter = (call, origin, callee) => {
      const entered = claims.contextEntered(call, origin, context);
      demand(entered ? findFunction(after, callee) : callee === origin, `@${name} calls @${callee} for @${origin}`);
      if (!entered || served.get(callee)?.has(entered)) return;
      obtain(served, callee, () => new Set()).add(entered);
      pending.push({ context: entered, name: callee });
    };
    const copy = functionNamed(after, name);
    new Comparison(functionNamed(before, context.function), copy, context, claims, rewrite, enter).check();
  }
  return new Set(served.keys());
}

class Comparison {
  private readonly visited = new Set<Block>();
  private readonly fault: string;

  constructor(
    private readonly origin: SsaFunction,
    private readonly copy: SsaFunction,
    private readonly context: CallContext,
    private readonly claims: Claims,
    private readonly rewrite: Rewrite,
    private readonly enter: Enter,
  ) {
    this.fault = `@${copy.name} differs from @${origin.name}`;
  }

  check(): void {
    const { origin, copy, fault } = this;
    demandSame(copy, { ...origin, name: copy.name, blocks: copy.blocks }, `${fault} in its header`);
    demand(copy.blocks[0].name === origin.blocks[0].name, `${fault} in its entry`);
    const reached = new Set([origin.blocks[0].name]);
    for (const name of reached) {
      const block = blockNamed(origin, name);
      if (this.checkBlock(block)) for (const next of successorsOf(block)) reached.add(next);
    }
    demand(this.visited.size === copy.blocks.length, `${fault}: it has blocks of its own`);
  }

  private visit(name: string, parameters: Block['parameters']): Block {
    const block = blockNamed(this.copy, name);
    demand(!this.visited.has(block), `${this.fault}: block ${name} serves twice`);
    demandSame(block.parameters, parameters, `${this.fault} in the parameters of block ${name}`);
    this.visited.add(block);
    return block;
  }

  /** Says whether the end of the block can be reached. */
  private checkBlock(old: Block): boolean {
    const fault = `${this.fault} in block ${old.name}`;
    let block = this.visit(old.name, old.parameters);
    let position = 0;
    for (const instruction of old.instructions) {
      if (instruction.kind === 'indirect-call') {
        const rest = this.checkDispatch(instruction, block, position);
        if (rest === undefined) return false;
        [block, position] = [this.visit(rest, instruction.result ? [instruction.result] : []), 0];
        continue;
      }
      const actual = block.instructions.at(position++);
      demand(actual, fault);
      let expected: Instruction;
      if (instruction.kind === 'call' && actual.kind === 'call') {
        this.enter(instruction, instruction.callee, actual.callee);
        expected = { ...instruction, callee: actual.callee };
      } else expected = this.rewrite.instruction(instruction, actual, this.context);
      demandSame(actual, mapOperands(expected, this.rewrite.operand), fault);
    }
    demand(position === block.instructions.length, fault);
    demandSame(block.terminator, mapTerminatorOperands(old.terminator, this.rewrite.operand), fault);
    return true;
  }

  /**
   * The rest of `block` must compare the pointer with some addresses, and branch to a call for each, or else to a
   * trap. A copy may serve other contexts too, so that some arms are never taken in this one. Gives the block at
   * which the calls meet, if there are any.
   */
  private checkDispatch(call: IndirectCall, { instructions, terminator }: Block, start: number): string | undefined {
    const fault = `${this.fault} in a call through a pointer`;
    const { operand } = this.rewrite;
    const tests = instructions.slice(start);
    demand(terminator.kind === 'branch' && terminator.cases.length === tests.length, fault);
    const stray = this.visit(terminator.otherwise.target, []);
    const trap = { kind: 'trap', reason: 'bus-error', code: constant(0, 32), location: call.location };
    demand(stray.instructions.length === 0, fault);
    demandSame(stray.terminator, trap, fault);

    const calleeAt = new Map<string, string>();
    const joins = new Set<string>();
    terminator.cases.forEach(({ condition, edge }, arm) => {
      const test = tests[arm];
      demand(test.kind === 'compute' && test.operator === 'eq' && test.args[1].kind !== 'value', fault);
      demandSame(test.args[0], operand(call.pointer), fault);
      demandSame(test.result, condition, fault);
      const { instructions: body, terminator: exit } = this.visit(edge.target, []);
      const direct = body.at(0);
      demand(body.length === 1 && direct?.kind === 'call' && exit.kind === 'branch' && exit.cases.length === 0, fault);
      demandSame(direct.args, call.args.map(operand), fault);
      demandSame(exit.otherwise.args, direct.result ? [direct.result] : [], fault);
      demand(!calleeAt.has(operandKey(test.args[1])), fault);
      calleeAt.set(operandKey(test.args[1]), direct.callee);
      joins.add(exit.otherwise.target);
    });
    for (const origin of this.claims.calleesOf(call, this.context)) {
      const callee = calleeAt.get(operandKey(operand(addressOf(origin))));
      demand(callee !== undefined, `${fault}, which cannot reach @${origin}`);
      this.enter(call, origin, callee);
    }
    demand(joins.size <= 1, fault);
    return [...joins].at(0);
  }
}
