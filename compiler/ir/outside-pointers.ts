import { readBytes } from '../support/bits.js';
import { type DataType, holdsPointer, sizeOf } from './data-type.js';
import type { MemoryObject } from './memory-object.js';
import type { SsaFunction } from './program.js';

/** For a parameter of the top function. The callers of an accelerator are C, which may pass an address as any type. */
export function mayPointOutside({ signature, attributes }: SsaFunction, position: number): boolean {
  const type = signature.parameters.at(position)?.type;
  return attributes.includes('hwcall') || (type !== undefined && holdsPointer(type));
}

/**
 * The offsets at which an object may hold a pointer to outside memory before any code has run: where the
 * initialiser casts a number to a pointer, as in `int *port = (int *)0x4000`, and wherever the host may write one.
 */
export function outsidePointersIn(object: MemoryObject): number[] {
  const offsets: number[] = [];
  const relocated = new Set(object.relocations.map(({ offset }) => offset));
  const visit = (type: DataType, offset: number): void => {
    if (type.kind === 'pointer') {
      if (object.open || (!relocated.has(offset) && readBytes(object.initial, offset, 4) !== 0n)) offsets.push(offset);
    } else if (type.kind === 'record') {
      for (const field of type.fields) visit(field.type, offset + field.bitOffset / 8);
    } else if (type.kind === 'array' && holdsPointer(type)) {
      for (let index = 0; index < type.length; index++) visit(type.element, offset + index * sizeOf(type.element));
    }
  };
  visit(object.type, 0);
  return offsets;
}
