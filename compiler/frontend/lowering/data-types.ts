/** What the IR keeps of C's types. */
import type { DataType, Signature } from '../../ir/data-type.js';
import { memoize } from '../../support/collections.js';
import {
  type CType,
  type FunctionType,
  hasVariableSize,
  innermostElement,
  isBool,
  type RecordDefinition,
  sizeOf,
} from '../typing/types.js';

/** A pointer in a record forgets any record that it points to, which keeps the type finite and small. */
export function dataTypeOf(type: CType, inRecord = false): DataType {
  switch (type.kind) {
    case 'void':
    case 'function':
      return { kind: type.kind };
    case 'integer':
      return isBool(type) ? { kind: 'bool' } : { kind: 'integer', size: type.size, signed: type.signed };
    case 'float':
      return { kind: 'float', size: type.size };
    case 'pointer': {
      const target = innermostElement(type.pointee);
      // Rows whose length varies are seen as their elements, one after another.
      const pointee = hasVariableSize(type.pointee) ? target : type.pointee;
      const isOpaque = target.kind === 'record' && (inRecord || !target.record.layout);
      return {
        kind: 'pointer',
        pointee: isOpaque ? { kind: 'void' } : dataTypeOf(pointee, inRecord),
        ...(type.restrict && { restrict: true }),
        ...(type.length !== undefined && { length: type.length }),
      };
    }
    case 'array':
      return { kind: 'array', element: dataTypeOf(type.element, inRecord), length: type.length ?? 0 };
    case 'record':
      return recordDataType(type.record);
  }
}

const recordDataType = memoize(({ keyword, layout }: RecordDefinition): DataType => ({
  kind: 'record',
  size: layout?.size ?? 0,
  isUnion: keyword === 'union',
  fields: (layout?.members ?? []).map(({ name = '', type, bitOffset, bitWidth }) => ({
    name,
    type: dataTypeOf(type, true),
    bitOffset,
    bitWidth: bitWidth ?? 8 * sizeOf(type),
  })),
}));

/** No value and no object is without bits, so what is empty takes a byte. */
export function nonEmptyDataType(type: CType): DataType {
  return sizeOf(type) === 0 ? { kind: 'integer', size: 1, signed: false } : dataTypeOf(type);
}

/** An empty struct is still a struct to those who give and show its value. */
function passedDataType(type: CType): DataType {
  const dataType = dataTypeOf(type);
  return dataType.kind === 'record' ? { ...dataType, size: Math.max(1, dataType.size) } : nonEmptyDataType(type);
}

/** The parameter through which a variadic function finds its unnamed arguments. */
export const VARIADIC_PARAMETER = '__arguments';

export function signatureOf({ parameters, variadic, result }: FunctionType): Signature {
  const named = parameters.map(({ name, type }, position) => ({
    name: name?.text ?? `unnamed${position}`,
    type: passedDataType(type),
  }));
  const block = { name: VARIADIC_PARAMETER, type: { kind: 'pointer', pointee: { kind: 'void' } } } as const;
  return { parameters: variadic ? [...named, block] : named, result: passedDataType(result) };
}
