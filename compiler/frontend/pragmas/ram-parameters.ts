/**
 * Gives each array parameter with `#pragma HLS interface` an open object, which the host fills before a call and reads
 * after it. This is part of what the program means, and rests on the promise that such arrays overlap nothing.
 *
 *     f(%a): %x = load %a      ⟹      f(%a): %x = load @a
 */
import { type DataType, sizeOf } from '../../ir/data-type.js';
import { operandsOf } from '../../ir/instruction.js';
import type { MemoryObject } from '../../ir/memory-object.js';
import { type Operand, addressOf } from '../../ir/operand.js';
import type { Program } from '../../ir/program.js';
import { functionNamed, instructionsOf, substitute, withFunction } from '../../ir/traverse.js';
import type { Pragmas } from '../../support/directives.js';
import type { InterfaceKind } from '../../support/goals.js';
import { NameSupply } from '../../support/names.js';
import { MAX_OBJECT_BYTES } from '../../support/limits.js';

export function withRamParameters(program: Program, pragmas: Pragmas, kind: InterfaceKind = 'minimal'): Program {
  if (pragmas.interfaces.length === 0) return program;
  const top = functionNamed(program, program.top);
  const names = new NameSupply(
    [...program.functions, ...program.objects, ...program.externals].map(({ name }) => name),
  );
  const objects: MemoryObject[] = [];
  const pointers = new Map<string, Operand>();
  for (const { function: owner, position, location } of pragmas.interfaces.toSorted(
    (a, b) => a.position - b.position,
  )) {
    const { name, type: declared } = functionNamed(program, owner).signature.parameters[position];
    const type: DataType | undefined =
      declared.kind === 'pointer' && declared.length
        ? { kind: 'array', element: declared.pointee, length: declared.length }
        : undefined;
    const obstacle = obstacleTo(program, owner, kind, type);
    if (obstacle || !type) {
      pragmas.faults.push({ message: `'${name}' gets no RAM ports: ${obstacle}`, location });
    } else if (!pointers.has(top.parameters[position].name)) {
      const contents = { initial: new Uint8Array(), relocations: [], address: 0, wordBytes: 1 };
      const access = { storage: 'static', readOnly: false, open: true, parameter: position } as const;
      const object = { name: names.fresh(name), type, size: sizeOf(type), ...access, ...contents, location };
      objects.push(object);
      pointers.set(top.parameters[position].name, addressOf(object.name));
    }
  }
  return { ...withFunction(program, substitute(top, pointers)), objects: [...program.objects, ...objects] };
}

function obstacleTo(program: Program, owner: string, kind: InterfaceKind, type?: DataType): string | undefined {
  if (owner !== program.top) return `'${owner}' is not the top function`;
  if (kind !== 'minimal') return 'under --interface wishbone it is reached over the bus';
  if (type?.kind !== 'array') return 'it is not declared with a size, as in int a[64]';
  if (type.length < 2) return 'it has only one element';
  if (sizeOf(type) > MAX_OBJECT_BYTES) return 'it has more than 64 MiB';
  return namesItsTop(program) ? `the program itself calls '${owner}', or takes its address` : undefined;
}

function namesItsTop({ top, functions, objects }: Program): boolean {
  const isTop = (operand: Operand): boolean => operand.kind === 'symbol' && operand.name === top;
  return (
    objects.some(({ relocations }) => relocations.some((relocation) => relocation.symbol === top)) ||
    functions.flatMap(instructionsOf).some((i) => (i.kind === 'call' && i.callee === top) || operandsOf(i).some(isTop))
  );
}
