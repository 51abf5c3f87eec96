/**
 * A struct is passed as one wide value, which suits a small one. A bulky one would take thousands of flip-flops, so it
 * stays in memory wherever hwcc sees every call of the function. The callee copies each such argument on entry, and
 * writes such a result to an object that its caller provides.
 *
 *     struct m f(struct m a);  x = f(y);      ⇒      void f(struct m *a, struct m *__result);  f(&y, &t);  x = t;
 */
import type { Signature } from '../../ir/data-type.js';
import type { Operand } from '../../ir/operand.js';
import type { Entity, Expression, Place } from '../typing/tree.js';
import { alignmentOf, type CType, type FunctionType, pointerTo, sizeOf, unqualified, VOID } from '../typing/types.js';
import { dataTypeOf, signatureOf } from './data-types.js';
import type { Lowerer } from './lowerer.js';
import { addressIn, type Memory } from './memory.js';
import { memoryAt, scratchObject, unitFor, write } from './places.js';
import type { Symbols } from './symbols.js';

/** A value may be as large as the greater of these. */
const MOST_BYTES = 128;
const MOST_WORDS = 64;

export const RESULT_PARAMETER = '__result';

export function isBulky(type: CType): boolean {
  return type.kind === 'record' && sizeOf(type) > Math.max(MOST_BYTES, MOST_WORDS * unitFor(type, alignmentOf(type)));
}

/** Whether an argument or the result of the function, of this type, goes by its address. */
export function goesByAddress(symbols: Symbols, fn: Entity | undefined, type: CType | undefined): boolean {
  return fn !== undefined && type !== undefined && isBulky(type) && symbols.isOnlyCalledByName(fn);
}

export function loweredSignature(symbols: Symbols, fn: Entity, type: FunctionType): Signature {
  const parameters = type.parameters.map((parameter) =>
    goesByAddress(symbols, fn, parameter.type) ? { ...parameter, type: pointerTo(parameter.type) } : parameter,
  );
  if (!goesByAddress(symbols, fn, type.result)) return signatureOf({ ...type, parameters });
  const signature = signatureOf({ ...type, parameters, result: VOID });
  const place = { name: RESULT_PARAMETER, type: dataTypeOf(pointerTo(type.result)) };
  return { ...signature, parameters: [...signature.parameters, place] };
}

/** How the callee sees an address that it was given. */
export function passedObject(address: Operand, type: CType): Memory {
  return memoryAt(address, unqualified(type), alignmentOf(type));
}

/** The argument's own address will do, unless the callee could not read it plainly or the `later` ones may change it. */
export function addressOfArgument(lowerer: Lowerer, arg: Expression, later: readonly Expression[]): Operand {
  const source = lowerer.valueOrMemory(arg);
  if (source.kind === 'memory') {
    const isPlain = !source.volatile && source.unit >= passedObject(source.base, arg.type).unit;
    if (isPlain && later.every(writesNothing)) return addressIn(lowerer.out, source);
  }
  const copy = scratchObject(lowerer, 'argument', arg.type);
  write(lowerer, copy, arg.type, source);
  return copy.base;
}

function writesNothing(node: Expression | Place): boolean {
  switch (node.kind) {
    case 'constant':
    case 'entity':
      return true;
    case 'read':
    case 'address':
      return writesNothing(node.place);
    case 'member':
      return writesNothing(node.record);
    case 'dereference':
      return writesNothing(node.pointer);
    case 'convert':
    case 'unary':
      return writesNothing(node.operand);
    case 'binary':
      return writesNothing(node.left) && writesNothing(node.right);
    case 'offset':
      return writesNothing(node.pointer) && writesNothing(node.index);
    default:
      return false;
  }
}
