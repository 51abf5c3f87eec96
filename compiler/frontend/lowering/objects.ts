/** Variables that live in memory, and the bytes that static ones start with. */
import { type MemoryObject, USUAL_ALIGNMENT } from '../../ir/memory-object.js';
import { ceilLog2, ones, readBytes, writeBytes } from '../../support/bits.js';
import { InputError } from '../../support/diagnostics.js';
import { MAX_OBJECT_BYTES, MOST_VALUES } from '../../support/limits.js';
import { evaluate, isReadOnly } from '../typing/constants.js';
import { scalarSizes } from '../typing/places.js';
import type { Variable } from '../typing/tree.js';
import { alignmentOf, sizeOf } from '../typing/types.js';
import { nonEmptyDataType } from './data-types.js';
import type { Symbols } from './symbols.js';

export const LONG_DOUBLE = ["'long double' is not supported", "use 'double'"] as const;

function requireRoom({ name, type, location }: Variable): void {
  if (sizeOf(type) > MAX_OBJECT_BYTES)
    throw new InputError(
      `'${name}' takes ${sizeOf(type)} bytes, more than the 64 MiB that an object may`,
      location,
      'keep it outside the design, and pass a pointer to it',
    );
}

export function memoryObjectOf(variable: Variable, symbols: Symbols): MemoryObject {
  requireRoom(variable);
  const { storage, type, location } = variable;
  const contents =
    storage === 'automatic' ? { initial: new Uint8Array(), relocations: [] } : contentsOf(variable, symbols);
  const alignment = wantedAlignment(variable);
  return {
    name: symbols.nameOf(variable),
    type: nonEmptyDataType(type),
    // The initialiser of a flexible array member reaches beyond `sizeof`.
    size: Math.max(1, sizeOf(type), contents.initial.length, sizeForAlignment(variable)),
    ...(alignment > USUAL_ALIGNMENT && { alignment }),
    storage: storage === 'external' ? 'global' : storage,
    readOnly: storage !== 'automatic' && isReadOnly(variable),
    ...contents,
    address: 0,
    wordBytes: 1,
    location,
  };
}

function wantedAlignment({ type, alignment = 0 }: Variable): number {
  return Math.min(MAX_OBJECT_BYTES, Math.max(alignment, alignmentOf(type)));
}

/** An object is aligned to its size, rounded up to a power of two; so one that must be aligned further grows. */
function sizeForAlignment(variable: Variable): number {
  const wanted = wantedAlignment(variable);
  return variable.addressTaken && wanted > 2 ** ceilLog2(sizeOf(variable.type)) ? wanted : 0;
}

function contentsOf(
  { name, type: whole, location, initializer = [] }: Variable,
  symbols: Symbols,
): Pick<MemoryObject, 'initial' | 'relocations'> {
  const end = initializer.reduce(
    (last, part) => Math.max(last, part.bitOffset + (part.bitWidth ?? 8 * sizeOf(part.type))),
    0,
  );
  // The Verilog spells out every word up to the last that is given.
  if (end / 8 > MOST_VALUES * Math.max(1, ...scalarSizes(whole)))
    throw new InputError(
      `the initialiser of '${name}' reaches beyond ${MOST_VALUES.toLocaleString('en-US')} values`,
      location,
      'assign the far ones in a function',
    );
  const initial = new Uint8Array(Math.ceil(end / 8));
  const relocations = new Map<number, string>();
  for (const { bitOffset, bitWidth, type, value } of initializer) {
    const known = evaluate(value);
    if (!known) throw new InputError(LONG_DOUBLE[0], value.location, LONG_DOUBLE[1]);
    const offset = Math.floor(bitOffset / 8);
    if (bitWidth === undefined) {
      writeBytes(initial, offset, sizeOf(type), known.bits);
      if (known.base) relocations.set(offset, symbols.nameOf(known.base));
      else relocations.delete(offset);
    } else {
      if (known.base) throw new InputError('an address cannot initialise a bit-field', value.location);
      const [shift, size] = [BigInt(bitOffset % 8), Math.ceil(((bitOffset % 8) + bitWidth) / 8)];
      const others = readBytes(initial, offset, size) & ~(ones(bitWidth) << shift);
      writeBytes(initial, offset, size, others | ((known.bits & ones(bitWidth)) << shift));
    }
  }
  return { initial, relocations: [...relocations].map(([offset, symbol]) => ({ offset, symbol })) };
}
