/** Gives two programs one memory: the same words for the globals that they share, and an array for what lies outside. */
import { holdsPointer } from '../../ir/data-type.js';
import type { Instruction, Load, Store } from '../../ir/instruction.js';
import { type MemoryObject, OUTSIDE } from '../../ir/memory-object.js';
import type { Program } from '../../ir/program.js';
import { functionNamed, instructionsOf, mapBlocks } from '../../ir/traverse.js';
import { byName } from '../../support/collections.js';
import { both, type Both, SIDES } from '../relation/relation.js';
import { Unproved } from '../unproved.js';

export const OUTSIDE_ARRAY = 'outside memory';

export function isPointerAccess(instruction: Instruction): instruction is Load | Store {
  return instruction.kind === 'load' || instruction.kind === 'store';
}

export function sizeOfAccess(access: Load | Store): number {
  return (access.kind === 'load' ? access.result.width : access.value.width) / 8;
}

export function withCommonMemory(programs: Both<Program>): Both<Program> {
  checkAddresses(programs);
  const instructions = SIDES.flatMap((side) => programs[side].functions.flatMap(instructionsOf));
  const outside = instructions.filter(isPointerAccess).filter(({ targets }) => targets.includes(OUTSIDE));
  // A device register may be any address, so beside one all outside accesses stay events, and keep their order.
  const asArray = outside.length > 0 && !outside.some((access) => access.volatile);
  const wordBytes = outside.reduce((widest, access) => Math.max(widest, sizeOfAccess(access)), 1);

  // Accesses through pointers mean the same whatever the size of a word; accesses to words do not.
  const fixed = new Set(instructions.flatMap((instruction) => ('object' in instruction ? [instruction.object] : [])));
  const objects = both((side) => byName(programs[side].objects));
  const widened = (object: MemoryObject): MemoryObject => {
    const widest = Math.max(...SIDES.map((side) => objects[side].get(object.name)?.wordBytes ?? 1));
    return object.open && !fixed.has(object.name) && widest <= object.size ? { ...object, wordBytes: widest } : object;
  };
  return both((side) => {
    const program = { ...programs[side], objects: programs[side].objects.map(widened) };
    return asArray ? withOutsideArray(program, wordBytes) : program;
  });
}

/** Equal bits are equal pointers only where both sides put their globals in the same places. */
function checkAddresses({ before, after }: Both<Program>): void {
  const open = before.objects.filter((object) => object.open);
  const types = [functionNamed(before, before.top).signature.result, ...open.map(({ type }) => type)];
  const others = byName(after.objects);
  const moved = open.find(({ name, address }) => others.get(name)?.address !== address);
  if (moved && types.some(holdsPointer))
    throw new Unproved(`pointers are compared, and '${moved.name}' has another address on each side`, moved.location);
}

function withOutsideArray(program: Program, wordBytes: number): Program {
  const array: MemoryObject = {
    name: OUTSIDE_ARRAY,
    type: { kind: 'void' },
    size: 2 ** 32,
    storage: 'global',
    readOnly: false,
    open: true,
    initial: new Uint8Array(),
    relocations: [],
    address: 0,
    wordBytes,
  };
  const retarget = (instruction: Instruction): Instruction =>
    isPointerAccess(instruction)
      ? { ...instruction, targets: instruction.targets.map((target) => (target === OUTSIDE ? OUTSIDE_ARRAY : target)) }
      : instruction;
  const functions = program.functions.map((fn) =>
    mapBlocks(fn, (block) => ({ ...block, instructions: block.instructions.map(retarget) })),
  );
  return { ...program, functions, objects: [...program.objects, array] };
}
