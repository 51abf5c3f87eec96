/** Where a place is, in a register or in memory, and how it is read, written and initialised. */
import { addressOf, constant, FALSE, type Operand, TRUE } from '../../ir/operand.js';
import { alignUp } from '../../support/bits.js';
import { memoize, obtain } from '../../support/collections.js';
import { wrapToBits } from '../typing/arithmetic.js';
import { alignmentAfter, alignmentOfPlace, scalarSizes } from '../typing/places.js';
import type { Entity, Place, Variable } from '../typing/tree.js';
import * as types from '../typing/types.js';
import { type CType, type Member, sizeOf } from '../typing/types.js';
import { type Lowerer, MAX_VALUE_BITS, type Register } from './lowerer.js';
import { type BitField, copy, load, loadBits, type Memory, store, storeBits } from './memory.js';

export type Storage = Register | Memory | BitField;

export function livesInRegister({ storage, type, addressTaken }: Variable): boolean {
  return storage === 'automatic' && types.isScalar(type) && !addressTaken && !type.volatile;
}

/** No access is wider than the scalars that the type is made of, so that its memory's words need not be. */
export function unitFor(type: CType, alignment: number): number {
  return Math.min(8, alignment, alignmentAfter(8, sizeOf(type)), Math.max(1, ...scalarSizes(type)));
}

function isVolatile(type: CType): boolean {
  const element = types.innermostElement(type);
  return element.volatile === true || (element.kind === 'record' && hasVolatileMember(element.record));
}

const hasVolatileMember = memoize(
  ({ layout }: types.RecordDefinition): boolean => layout?.members.some(({ type }) => isVolatile(type)) ?? false,
);

export function memoryAt(base: Operand, type: CType, alignment: number, offset = 0): Memory {
  return { kind: 'memory', base, offset, unit: unitFor(type, alignment), volatile: isVolatile(type) };
}

export function memoryOf(lowerer: Lowerer, entity: Entity): Memory {
  const object = (entity.kind === 'variable' && lowerer.standIns.get(entity)) || entity;
  return memoryAt(addressOf(lowerer.symbols.nameOf(object)), entity.type, types.alignmentOf(entity.type));
}

/** A local that the C does not name. */
export function scratchObject(lowerer: Lowerer, name: string, type: CType): Memory {
  const { location } = lowerer.out;
  if (!location) throw new Error(`'${name}' belongs to no expression`);
  return memoryOf(lowerer, {
    kind: 'variable',
    name,
    storage: 'automatic',
    defined: true,
    type: types.unqualified(type),
    location,
  });
}

export function storageOf(lowerer: Lowerer, entity: Entity): Register | Memory {
  if (entity.kind === 'function' || !livesInRegister(entity)) return memoryOf(lowerer, entity);
  const { out } = lowerer;
  const { name, type, initializer } = entity;
  return obtain(lowerer.registers, entity, (): Register => {
    const value = out.variable(types.widthOf(type), name);
    return { kind: 'register', name, value, unset: initializer ? undefined : out.variable(1, `${name}.unset`) };
  });
}

/** A pointer is aligned as its type says, unless the program makes such pointers into packed records. */
export function assumedAlignment({ symbols }: Lowerer): (pointee: CType) => number {
  const { misalignedSizes } = symbols.linker;
  return (pointee) =>
    misalignedSizes.size > 0 && scalarSizes(pointee).some((size) => size > 1 && misalignedSizes.has(size))
      ? 1
      : types.alignmentOf(pointee);
}

export function locate(lowerer: Lowerer, place: Place): Storage {
  switch (place.kind) {
    case 'entity':
      return storageOf(lowerer, place.entity);
    case 'literal':
      lowerer.statement({ kind: 'declare', variable: place.variable, location: place.location });
      return storageOf(lowerer, place.variable);
    case 'dereference':
      return memoryAt(lowerer.value(place.pointer), place.type, alignmentOfPlace(place, assumedAlignment(lowerer)));
    case 'member': {
      const { record, member, type } = place;
      const alignment = alignmentOfPlace(record, assumedAlignment(lowerer));
      return partOf(locateInMemory(lowerer, record), record.type, alignment, { ...member, type });
    }
  }
}

export function locateInMemory(lowerer: Lowerer, place: Place): Memory {
  const storage = locate(lowerer, place);
  if (storage.kind !== 'memory') throw new Error(`a ${storage.kind} has no address`);
  return storage;
}

/** A member of `whole`, or of something within it. */
export function partOf(whole: Memory, wholeType: CType, alignment: number, part: Member): Memory | BitField {
  const { type, bitOffset, bitWidth } = part;
  if (bitWidth === undefined)
    return memoryAt(whole.base, type, alignmentAfter(alignment, bitOffset / 8), whole.offset + bitOffset / 8);
  // The widest unit, up to the declared type's, that touches no ordinary member of the struct.
  const isStruct = wholeType.kind === 'record' && wholeType.record.keyword === 'struct';
  const neighbours = isStruct ? types.membersOf(wholeType).filter((member) => member.bitWidth === undefined) : [];
  for (let unit = Math.min(sizeOf(type), alignment, alignmentAfter(8, sizeOf(wholeType))); ; unit /= 2) {
    const [start, end] = [bitOffset - (bitOffset % (8 * unit)), alignUp(bitOffset + bitWidth, 8 * unit)];
    if (
      unit > 1 &&
      neighbours.some((other) => other.bitOffset < end && start < other.bitOffset + 8 * sizeOf(other.type))
    )
      continue;
    const memory = { ...whole, offset: whole.offset + start / 8, unit, volatile: type.volatile === true };
    return { kind: 'bit-field', memory, size: (end - start) / 8, low: bitOffset - start, width: bitWidth };
  }
}

export function read(lowerer: Lowerer, storage: Storage, type: CType): Operand {
  const { out } = lowerer;
  switch (storage.kind) {
    case 'register':
      if (storage.unset) out.emit({ kind: 'unset', variable: storage.name, predicate: storage.unset });
      return storage.value;
    case 'memory':
      return fitsInValue(lowerer, type) ? load(out, storage, type.kind === 'void' ? 0 : sizeOf(type)) : constant(0, 8);
    case 'bit-field':
      return wrapToBits(out, loadBits(out, storage), storage.width, type);
  }
}

export function fitsInValue(lowerer: Lowerer, type: CType): boolean {
  if (types.widthOf(type) <= MAX_VALUE_BITS) return true;
  lowerer.refuse(
    type,
    `a struct of ${sizeOf(type)} bytes is too large to be passed as a value`,
    'pass a pointer to it',
  );
  return false;
}

/** Gives what now holds the value, since an assignment to a register uses up its operand. */
export function write(lowerer: Lowerer, storage: Storage, type: CType, source: Operand | Memory): Operand | Memory {
  const { out } = lowerer;
  if (storage.kind === 'memory' && source.kind === 'memory') {
    copy(out, storage, source, sizeOf(type));
    return storage.volatile ? source : storage;
  }
  const operand = source.kind === 'memory' ? read(lowerer, source, type) : source;
  switch (storage.kind) {
    case 'register':
      out.assign(storage.value, operand);
      if (storage.unset) out.assign(storage.unset, FALSE);
      return storage.value;
    case 'memory':
      if (fitsInValue(lowerer, type)) store(out, storage, sizeOf(type), operand);
      return operand;
    case 'bit-field':
      storeBits(out, storage, operand);
      return operand;
  }
}

export function forget({ out }: Lowerer, { value, unset }: Register): void {
  out.assign(value, constant(0, value.width));
  if (unset) out.assign(unset, TRUE);
}
