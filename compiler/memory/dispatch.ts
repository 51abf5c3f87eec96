/**
 * Turns a call through a pointer into a choice among direct calls.
 *
 *     %r = indirect-call %p(%x)    ⇒    %is.f = eq %p, @f; branch %is.f -> call.f, else stray
 *                                       call.f:  %r.1 = call @f(%x); jump called(%r.1)
 *                                       stray:   trap bus-error 0
 *                                       called(%r): …
 */
import type { IndirectCall, Instruction } from '../ir/instruction.js';
import { addressOf, constant, value } from '../ir/operand.js';
import type { Block, SsaFunction } from '../ir/program.js';
import { instructionsOf, jump, namesFor, withoutUnreachableBlocks } from '../ir/traverse.js';
import type { NameSupply } from '../support/names.js';

/** Where the pointer holds the address of `symbol`, the call goes to `callee`: that function, or a copy of it. */
export interface Arm {
  readonly symbol: string;
  readonly callee: string;
}

export function dispatchCalls(fn: SsaFunction, armsOf: (call: IndirectCall) => readonly Arm[]): SsaFunction {
  if (!instructionsOf(fn).some(({ kind }) => kind === 'indirect-call')) return fn;
  const names = namesFor(fn);
  const blocks: Block[] = [];
  for (const block of fn.blocks) {
    let head: Pick<Block, 'name' | 'parameters'> = block;
    let instructions: Instruction[] = [];
    for (const instruction of block.instructions) {
      if (instruction.kind !== 'indirect-call') {
        instructions.push(instruction);
        continue;
      }
      const rest = { name: names.fresh('called'), parameters: instruction.result ? [instruction.result] : [] };
      const start = { name: head.name, parameters: head.parameters, instructions };
      for (const piece of dispatch(start, instruction, armsOf(instruction), rest.name, names)) blocks.push(piece);
      [head, instructions] = [rest, []];
    }
    blocks.push({ name: head.name, parameters: head.parameters, instructions, terminator: block.terminator });
  }
  return withoutUnreachableBlocks({ ...fn, blocks });
}

function dispatch(
  start: Omit<Block, 'terminator'>,
  { pointer, args, result, location }: IndirectCall,
  arms: readonly Arm[],
  rest: string,
  names: NameSupply,
): Block[] {
  const tests = arms.map(({ symbol }) => ({
    kind: 'compute' as const,
    result: value(names.fresh(`is.${symbol}`), 1),
    operator: 'eq' as const,
    args: [pointer, addressOf(symbol)],
    location,
  }));
  const calls = arms.map(({ symbol, callee }): Block => {
    const returned = result && value(names.fresh(result.name), result.width);
    return {
      name: names.fresh(`call.${symbol}`),
      parameters: [],
      instructions: [{ kind: 'call', result: returned, callee, args, location }],
      terminator: jump(rest, returned ? [returned] : []),
    };
  });
  const stray: Block = {
    name: names.fresh('stray'),
    parameters: [],
    instructions: [],
    terminator: { kind: 'trap', reason: 'bus-error', code: constant(0, 32), location },
  };
  const cases = calls.map(({ name }, arm) => ({ condition: tests[arm].result, edge: { target: name, args: [] } }));
  const terminator = { ...jump(stray.name), cases, location };
  return [{ ...start, instructions: [...start.instructions, ...tests], terminator }, ...calls, stray];
}
