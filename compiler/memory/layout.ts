/** Gives every function and object its address, and writes the addresses that initialisers hold. */
import { elementSize } from '../ir/data-type.js';
import { type MemoryObject, windowBits } from '../ir/memory-object.js';
import type { Program } from '../ir/program.js';
import { alignUp, readBytes, writeBytes } from '../support/bits.js';
import { byName, lookup } from '../support/collections.js';
import { InputError, type Warn } from '../support/diagnostics.js';

export const FUNCTION_BYTES = 4;

export interface Layout {
  readonly objects: readonly MemoryObject[];
  readonly functionAddresses: ReadonlyMap<string, number>;
  /** Of the objects and the functions together. */
  readonly addresses: ReadonlyMap<string, number>;
}

/** Small windows come first: little is lost to alignment, and most pointers differ only in their low bits. */
export function layOut(program: Program, wordBytes: ReadonlyMap<string, number>, base: number, warn: Warn): Layout {
  const functions = [...program.functions, ...program.externals.filter(({ kind }) => kind === 'function')];
  const functionAddresses = new Map(functions.map(({ name }, position) => [name, base + position * FUNCTION_BYTES]));
  const addresses = new Map(functionAddresses);
  // The host takes whole elements of an open object.
  const sized = program.objects.map((object) => ({
    ...object,
    wordBytes: Math.max(wordBytes.get(object.name) ?? 1, object.open ? elementSize(object.type) : 1),
  }));
  let next = base + functions.length * FUNCTION_BYTES;
  for (const object of sized.toSorted((a, b) => windowBits(a) - windowBits(b))) {
    const window = 2 ** windowBits(object);
    const address = alignUp(next, window);
    addresses.set(object.name, address);
    // A pointer just past the end of an object must not equal a pointer to its neighbour.
    next = address + Math.max(window, object.size + 1);
    if (next > 2 ** 32)
      throw new InputError(
        `'${object.name}' has ${object.size} bytes, and does not fit in the addresses inside the design`,
        object.location,
        'declare it extern, or pass a pointer to it, so that it lies in outside memory',
      );
  }
  const externals = byName(program.externals);
  const objects = sized.map((object): MemoryObject => {
    const addressOf = (symbol: string): number => {
      const external = externals.get(symbol);
      if (external?.kind !== 'object') return lookup(addresses, symbol);
      warn({
        severity: 'warning',
        message: `'${object.name}' holds the default address of '${symbol}', whatever the module's parameter says`,
        location: object.location,
        advice: 'assign the address in a function if the parameter may be set',
      });
      return external.defaultAddress;
    };
    return {
      ...object,
      address: lookup(addresses, object.name),
      initial: relocate(object, addressOf),
      relocations: [],
    };
  });
  return { objects, functionAddresses, addresses };
}

function relocate({ initial, relocations }: MemoryObject, addressOf: (symbol: string) => number): Uint8Array {
  if (relocations.length === 0) return initial;
  const bytes = new Uint8Array(relocations.reduce((end, { offset }) => Math.max(end, offset + 4), initial.length));
  bytes.set(initial);
  for (const { offset, symbol } of relocations)
    writeBytes(bytes, offset, 4, readBytes(bytes, offset, 4) + BigInt(addressOf(symbol)));
  return bytes;
}
