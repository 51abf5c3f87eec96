/**
 * Puts a callee's body in the place of a call. A call costs cycles of its own and keeps the loop around it from being
 * pipelined, while a copy costs area; `inline-policy.ts` weighs the two.
 *
 *     a: %y = call @f(%x)                 a:        %f$1.n = copy %x; jump f$1.entry
 *        …                       ⟹        f$1.entry: …; jump a.1(%f$1.result)
 *                                         a.1(%y):  …
 */
import type { InlinedCall } from '../fsmd/hints.js';
import { assign, type Call, type Instruction, mapOperands } from '../ir/instruction.js';
import { constant, type Operand, value, type Value } from '../ir/operand.js';
import type { Block, SsaFunction, Terminator } from '../ir/program.js';
import {
  functionNamed,
  jump,
  mapEdges,
  mapTerminatorOperands,
  namesFor,
  valuesOf,
  withoutUnreachableBlocks,
} from '../ir/traverse.js';
import { callsToInline } from './inline-policy.js';
import type { FunctionPass } from './pass.js';

export const inline: FunctionPass = {
  scope: 'function',
  name: 'inline',
  run(fn, program, goals) {
    const chosen = callsToInline(fn, program, goals);
    if (chosen.size === 0) return { fn };
    const names = namesFor(fn);
    const freshPrefix = prefixSupply(fn);
    const locals = new Set(fn.locals);
    const inlined: InlinedCall[] = [];
    const blocks: Block[] = [];
    for (const block of fn.blocks) {
      let head = { name: block.name, parameters: block.parameters };
      let instructions: Instruction[] = [];
      let calls = 0;
      for (const instruction of block.instructions) {
        const ordinal = instruction.kind === 'call' ? calls++ : 0;
        if (instruction.kind !== 'call' || !chosen.has(instruction)) {
          instructions.push(instruction);
          continue;
        }
        const callee = functionNamed(program, instruction.callee);
        const prefix = freshPrefix(callee.name);
        const rest = names.fresh(block.name);
        callee.parameters.forEach((parameter, position) =>
          instructions.push(assign(prefixed(parameter, prefix), instruction.args[position], instruction.location)),
        );
        blocks.push({ ...head, instructions, terminator: jump(prefix + callee.blocks[0].name) });
        for (const copied of callee.blocks) blocks.push(copyOf(copied, prefix, instruction, rest));
        for (const local of callee.locals) locals.add(local);
        inlined.push({ state: block.name, ordinal, prefix });
        head = { name: rest, parameters: instruction.result ? [instruction.result] : [] };
        instructions = [];
      }
      blocks.push({ ...head, instructions, terminator: block.terminator });
    }
    // What follows the call of a function that never returns is now unreachable.
    return { fn: withoutUnreachableBlocks({ ...fn, blocks, locals: [...locals] }), hints: { inlined } };
  },
};

/** Prefixes such as `f$1.`, with which no name of the function starts yet. */
function prefixSupply(fn: SsaFunction): (callee: string) => string {
  const numbers = [...valuesOf(fn), ...fn.blocks].flatMap(({ name }) => name.match(/(?<=\$)\d+(?=\.)/g) ?? []);
  const taken = new Set(numbers.map(Number));
  let counter = 0;
  return (callee) => {
    while (taken.has(++counter));
    return `${callee}$${counter}.`;
  };
}

function prefixed({ name, width }: Value, prefix: string): Value {
  return value(prefix + name, width);
}

function copyOf(block: Block, prefix: string, call: Call, rest: string): Block {
  const rename = (operand: Operand): Operand => (operand.kind === 'value' ? prefixed(operand, prefix) : operand);
  const instructions = block.instructions.map((old): Instruction => {
    const instruction = mapOperands(old, rename);
    if (!('result' in instruction) || !instruction.result) return instruction;
    return { ...instruction, result: prefixed(instruction.result, prefix) };
  });
  let terminator: Terminator = mapTerminatorOperands(block.terminator, rename);
  terminator = mapEdges(terminator, (edge) => ({ ...edge, target: prefix + edge.target }));
  if (terminator.kind === 'return') {
    const args = call.result ? [terminator.value ?? constant(0, call.result.width)] : [];
    terminator = { ...jump(rest, args), location: terminator.location };
  }
  const parameters = block.parameters.map((parameter) => prefixed(parameter, prefix));
  return { name: prefix + block.name, parameters, instructions, terminator };
}
