/** When two types are the same type to C (C11 6.2.7), and what two declarations of one thing say together. */
import { type CType, type FunctionType, isComplete, unqualified } from './types.js';

export function compatible(a: CType, b: CType): boolean {
  if (a === b) return true;
  if (!a.const !== !b.const || !a.volatile !== !b.volatile) return false;
  switch (a.kind) {
    case 'void':
      return b.kind === 'void';
    case 'integer':
      if (b.kind !== 'integer') return false;
      return a.name === b.name && (!a.enumeration || !b.enumeration || a.enumeration === b.enumeration);
    case 'float':
      return b.kind === 'float' && a.size === b.size;
    case 'pointer':
      return b.kind === 'pointer' && compatible(a.pointee, b.pointee);
    case 'array':
      if (b.kind !== 'array' || !compatible(a.element, b.element)) return false;
      return a.length === undefined || b.length === undefined || a.length === b.length;
    case 'record':
      return b.kind === 'record' && a.record === b.record;
    case 'function':
      return b.kind === 'function' && compatibleFunctions(a, b);
  }
}

export function compatibleUnqualified(a: CType, b: CType): boolean {
  return compatible(unqualified(a), unqualified(b));
}

function compatibleFunctions(a: FunctionType, b: FunctionType): boolean {
  if (!compatibleUnqualified(a.result, b.result)) return false;
  if (!a.prototyped || !b.prototyped) return true;
  return (
    a.variadic === b.variadic &&
    a.parameters.length === b.parameters.length &&
    a.parameters.every(({ type }, position) => compatibleUnqualified(type, b.parameters[position].type))
  );
}

/** All that two compatible types say together. */
export function composite<T extends CType>(earlier: T, later: T): T {
  if (earlier === later) return later;
  if (earlier.kind === 'pointer' && later.kind === 'pointer')
    return { ...later, pointee: composite(earlier.pointee, later.pointee) };
  if (earlier.kind === 'array' && later.kind === 'array')
    return { ...(isComplete(later) ? later : earlier), element: composite(earlier.element, later.element) };
  if (earlier.kind === 'function' && later.kind === 'function')
    return { ...(later.prototyped ? later : earlier), result: composite(earlier.result, later.result) };
  return later;
}
