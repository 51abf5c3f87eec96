/** What remains of C's types after lowering: enough to name ports, and to read and print values as the C would. */

export type DataType =
  | { readonly kind: 'void' }
  | { readonly kind: 'bool' }
  | { readonly kind: 'integer'; readonly size: number; readonly signed: boolean }
  | { readonly kind: 'float'; readonly size: number }
  | PointerType
  | { readonly kind: 'array'; readonly element: DataType; readonly length: number }
  | { readonly kind: 'record'; readonly size: number; readonly isUnion: boolean; readonly fields: readonly Field[] }
  | { readonly kind: 'function' };

export interface PointerType {
  readonly kind: 'pointer';
  /** `void` where the type would otherwise contain itself. */
  readonly pointee: DataType;
  readonly restrict?: boolean;
  /** The bound of a parameter that was declared as an array. */
  readonly length?: number;
}

export interface Field {
  readonly name: string;
  readonly type: DataType;
  readonly bitOffset: number;
  readonly bitWidth: number;
}

export interface Signature {
  readonly parameters: readonly { readonly name: string; readonly type: DataType }[];
  readonly result: DataType;
}

/** In bytes. A value of the type has eight times as many bits; so `_Bool` has 8. */
export function sizeOf(type: DataType): number {
  switch (type.kind) {
    case 'void':
    case 'function':
      return 0;
    case 'bool':
      return 1;
    case 'pointer':
      return 4;
    case 'array':
      return type.length * sizeOf(type.element);
    case 'integer':
    case 'float':
    case 'record':
      return type.size;
  }
}

/** The size of the scalars that an object is made of; 1 for a record. */
export function elementSize(type: DataType): number {
  if (type.kind === 'array') return elementSize(type.element);
  return type.kind !== 'record' && [2, 4, 8].includes(sizeOf(type)) ? sizeOf(type) : 1;
}

export function holdsPointer(type: DataType): boolean {
  if (type.kind === 'array') return holdsPointer(type.element);
  return type.kind === 'record' ? type.fields.some((field) => holdsPointer(field.type)) : type.kind === 'pointer';
}
