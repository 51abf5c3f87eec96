/**
 * Calls. Arguments are evaluated from right to left, as gcc does. A call that saw no prototype is fitted to the
 * definition, and the unnamed arguments of a variadic function go into a block of words whose address is passed last.
 */
import { constant, type Operand } from '../../ir/operand.js';
import { alignUp } from '../../support/bits.js';
import { formatLocation } from '../../support/diagnostics.js';
import { symbolOf } from '../linker.js';
import { emitConversion } from '../typing/arithmetic.js';
import { describe } from '../typing/describe.js';
import type { Expression, ExpressionOf, FunctionEntity } from '../typing/tree.js';
import { type CType, type FunctionType, isScalar, sizeOf, UNSIGNED, widthOf } from '../typing/types.js';
import { addressOfArgument, goesByAddress } from './bulky-structs.js';
import { intrinsicNamed } from './intrinsics.js';
import type { Lowerer } from './lowerer.js';
import { type Memory, store } from './memory.js';
import { fitsInValue, scratchObject } from './places.js';
import { checkStringFormat } from './string-formats.js';

interface Argument {
  readonly operand: Operand;
  readonly type: CType;
}

function directCallee(callee: Expression): FunctionEntity | undefined {
  if (callee.kind !== 'address') return undefined;
  const { place } = callee;
  if (place.kind === 'dereference') return directCallee(place.pointer);
  return place.kind === 'entity' && place.entity.kind === 'function' ? place.entity : undefined;
}

export function lowerCall(lowerer: Lowerer, call: ExpressionOf<'call'>, isUsed: boolean): Operand | Memory {
  const { out, symbols } = lowerer;
  const declared = directCallee(call.callee);
  const isLibrary = declared !== undefined && !symbols.linker.isDefinedByUser(declared);
  if (isLibrary) checkStringFormat(lowerer, symbolOf(declared), call.args);
  const intrinsic = isLibrary ? intrinsicNamed(symbolOf(declared)) : undefined;
  if (declared && intrinsic) {
    if (call.args.length < intrinsic.arity) return lowerer.refuse(call.type, `too few arguments to '${declared.name}'`);
    const result = intrinsic.lower(lowerer, call.args);
    if (result || !isUsed) return out.resize(result ?? constant(0, 32), widthOf(call.type));
    return lowerer.refuse(
      call.type,
      `the result of '${declared.name}' cannot be used`,
      'printing happens in simulation only',
    );
  }
  if (!fitsInValue(lowerer, call.type)) return constant(0, 8);
  const pointer = declared ? undefined : lowerer.value(call.callee);
  const callee = declared && symbols.linker.resolve(declared);
  if (callee?.kind === 'variable')
    return lowerer.refuse(
      call.type,
      `'${callee.name}' is not a function`,
      `it is defined at ${formatLocation(callee.location)}`,
    );
  const signature = callee?.definition?.type ?? callee?.type ?? call.signature;
  const given: Argument[] = [];
  for (const [position, arg] of [...call.args.entries()].reverse()) {
    const byAddress =
      arg.type.kind === 'record' && goesByAddress(symbols, callee, signature.parameters.at(position)?.type);
    if (byAddress) fitsInValue(lowerer, arg.type);
    const operand = byAddress ? addressOfArgument(lowerer, arg, call.args.slice(0, position)) : lowerer.value(arg);
    given[position] = { operand, type: arg.type };
  }
  const args =
    signature.prototyped || callee?.definition
      ? fitArguments(lowerer, given, signature)
      : given.map(({ operand }) => operand);
  const object = goesByAddress(symbols, callee, signature.result)
    ? scratchObject(lowerer, 'result', signature.result)
    : undefined;
  if (object) args.push(object.base);
  const result = object || signature.result.kind === 'void' ? undefined : out.fresh(widthOf(signature.result));
  if (callee) out.emit({ kind: 'call', result, callee: symbols.nameOf(callee), args });
  else if (pointer) out.emit({ kind: 'indirect-call', result, pointer, args });
  if (isUsed && object) return fitUnconverted(lowerer, object, signature.result, call.type);
  if (!result || !isUsed) return constant(0, widthOf(call.type));
  return fit(lowerer, { operand: result, type: signature.result }, call.type);
}

function fit(lowerer: Lowerer, { operand, type }: Argument, wanted: CType): Operand {
  if (isScalar(type) && isScalar(wanted) && (type.kind === 'float') === (wanted.kind === 'float')) {
    const converted = emitConversion(lowerer.out, operand, type, wanted);
    const makesPointer = type.kind === 'integer' && wanted.kind === 'pointer' && converted.kind !== 'constant';
    return makesPointer ? lowerer.out.compute('inttoptr', [converted], 32) : converted;
  }
  return fitUnconverted(lowerer, operand, type, wanted);
}

function fitUnconverted<T>(lowerer: Lowerer, value: T, type: CType, wanted: CType): T | Operand {
  if (type.kind === wanted.kind && sizeOf(type) === sizeOf(wanted)) return value;
  const message = `this call and the function's definition disagree: ${describe(type)} is taken for ${describe(wanted)}`;
  return lowerer.refuse(wanted, message, 'declare the function with its prototype before the call');
}

function fitArguments(lowerer: Lowerer, given: readonly Argument[], { parameters, variadic }: FunctionType): Operand[] {
  const named = parameters.map(({ type }, position) =>
    position < given.length
      ? fit(lowerer, given[position], type)
      : lowerer.refuse(type, `too few arguments: the function takes ${parameters.length}, not ${given.length}`),
  );
  return variadic ? [...named, argumentBlock(lowerer, given.slice(parameters.length))] : named;
}

function argumentBlock(lowerer: Lowerer, args: readonly Argument[]): Operand {
  const { out } = lowerer;
  const sizes = args.map(({ type }) => alignUp(sizeOf(type), 4));
  const length = sizes.reduce((sum, size) => sum + size / 4, 0);
  if (length === 0) return constant(0, 32);
  const block = scratchObject(lowerer, 'arguments', { kind: 'array', element: UNSIGNED, length });
  let offset = 0;
  sizes.forEach((size, position) => {
    if (size > 0) store(out, { ...block, offset }, size, out.resize(args[position].operand, 8 * size));
    offset += size;
  });
  return block.base;
}
