/** Builds small systems by hand, so that the interpreter is tested apart from the rest of the compiler. */
import type { Action, Fsmd, State, System } from '../../compiler/fsmd/fsmd.js';
import { INSIDE_BASE, type MemoryObject } from '../../compiler/ir/memory-object.js';
import { TRUE, type Operand, type Value } from '../../compiler/ir/operand.js';
import type { Operator } from '../../compiler/ir/operators.js';

export function compute(result: Value, operator: Operator, ...args: Operand[]): Action {
  return { kind: 'compute', result, operator, args };
}

export function returning(name: string, actions: readonly Action[], value?: Operand): State {
  return { name, actions, next: { kind: 'return', value } };
}

export function goingTo(name: string, actions: readonly Action[], target: string): State {
  return { name, actions, next: { kind: 'choice', transitions: [{ guard: TRUE, updates: [], target }] } };
}

export function machine(name: string, parameters: Value[], states: State[], locals: string[] = []): Fsmd {
  const signature = { parameters: [], result: { kind: 'void' } } as const;
  return { name, signature, parameters, resultWidth: 32, locals, states };
}

export function system(machines: Fsmd[], objects: MemoryObject[] = []): System {
  return { top: machines[0].name, machines, objects, externals: [] };
}

export function array(name: string, length: number, wordBytes: number): MemoryObject {
  return {
    name,
    type: { kind: 'array', length, element: { kind: 'integer', size: wordBytes, signed: false } },
    size: length * wordBytes,
    storage: 'static',
    readOnly: false,
    initial: new Uint8Array(),
    relocations: [],
    address: INSIDE_BASE,
    wordBytes,
  };
}
