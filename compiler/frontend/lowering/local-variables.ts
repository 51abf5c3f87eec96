/** Remembers which SSA values were assignments to which C variable, for tools that show a run in the terms of the C. */
import type { DataType } from '../../ir/data-type.js';
import { type Instruction, resultOf } from '../../ir/instruction.js';
import { isConstant } from '../../ir/operand.js';
import type { SsaFunction } from '../../ir/program.js';
import { byName, lookup } from '../../support/collections.js';
import type { SourceLocation } from '../../support/diagnostics.js';
import { dataTypeOf } from './data-types.js';
import type { Lowerer } from './lowerer.js';

/** A parameter or local that is no object, as its address is never taken. */
export interface LocalVariable {
  readonly name: string;
  readonly function: string;
  readonly type: DataType;
  readonly location: SourceLocation;
  /** The values that it is given: a parameter of the function, and results of instructions. */
  readonly assignments: readonly { readonly value: string; readonly location?: SourceLocation }[];
}

/** `ssa` is the SSA form of `plain`, so it has the same instructions in the same places. */
export function localVariablesOf({ registers, out }: Lowerer, plain: SsaFunction, ssa: SsaFunction): LocalVariable[] {
  const parameters = byName(ssa.parameters);
  const variables = new Map(
    Array.from(registers, ([{ name, type, location }, { value }]) => {
      const assignments: LocalVariable['assignments'][number][] = [];
      if (parameters.has(value.name)) assignments.push({ value: value.name, location });
      return [value.name, { name, function: ssa.name, type: dataTypeOf(type), location, assignments }];
    }),
  );
  // A declaration without an initialiser clears its variable and sets the flag; the C sees no assignment there.
  const flags = new Set(Array.from(registers.values(), ({ unset }) => unset?.name));
  const setsFlag = (next: Instruction | undefined): boolean =>
    next?.kind === 'compute' && flags.has(next.result.name) && isConstant(next.args[0], 1n);
  const clearings = new Set(
    out.blocks.flatMap(({ instructions }) => instructions.filter((_, at) => setsFlag(instructions.at(at + 1)))),
  );
  const before = byName(plain.blocks);
  for (const block of ssa.blocks) {
    lookup(before, block.name).instructions.forEach((instruction, position) => {
      const [variable, version] = [instruction, block.instructions[position]].map(resultOf);
      if (variable && version && !clearings.has(instruction))
        variables.get(variable.name)?.assignments.push({ value: version.name, location: instruction.location });
    });
  }
  return [...variables.values()];
}
