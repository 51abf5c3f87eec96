/** Calls: with a prototype, without one, and of a name that nothing has declared. */
import { obtain } from '../../support/collections.js';
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import type * as Ast from '../syntax/ast.js';
import { checkBuiltin } from './builtins.js';
import type { Checker } from './checker.js';
import { convertForAssignment, promoteArgument } from './conversions.js';
import { describe } from './describe.js';
import { foldCall } from './fold-calls.js';
import { constantOf } from './literals.js';
import type { Entity, Expression, FunctionEntity, Place } from './tree.js';
import { type FunctionType, INT, isComplete, pointerTo } from './types.js';

const IMPLICIT_TYPE: FunctionType = {
  kind: 'function',
  result: INT,
  parameters: [],
  variadic: false,
  prototyped: false,
};

export function checkCall(checker: Checker, syntax: Ast.ExpressionOf<'call'>): Expression | Place {
  const { location } = syntax;
  const name = syntax.callee.kind === 'identifier' ? syntax.callee.text : undefined;
  const builtin = name && checkBuiltin(name, { checker, args: syntax.args, location });
  if (builtin) return builtin;
  const named = name ? (checker.names.find(name) ?? undeclared(checker, name, location)) : undefined;
  const callee = named?.kind === 'function' ? calleeFor(named, syntax.callee.location) : checker.value(syntax.callee);
  const signature = callee.type.kind === 'pointer' ? callee.type.pointee : callee.type;
  if (signature.kind !== 'function')
    throw new InputError(`cannot call a value of type ${describe(callee.type)}`, location);
  const { parameters, prototyped, variadic, result } = signature;
  const what = name ? `'${name}'` : 'the function';
  const [given, expected] = [syntax.args.length, parameters.length];
  if (prototyped && (given < expected || (given > expected && !variadic)))
    throw new InputError(
      `too ${given < expected ? 'few' : 'many'} arguments: ${what} takes ${expected}, not ${given}`,
      location,
    );
  if (result.kind === 'record' && !isComplete(result))
    throw new InputError(`${what} returns the incomplete type ${describe(result)}`, location);
  const args = syntax.args.map((arg, position) => {
    const value = checker.value(arg);
    if (value.type.kind === 'void') throw new InputError("an argument cannot have type 'void'", arg.location);
    if (!prototyped || position >= expected) return promoteArgument(value);
    return convertForAssignment(value, parameters[position].type, `argument ${position + 1} of ${what}`, checker.warn);
  });
  const folded = name && prototyped ? foldCall(name, args) : undefined;
  if (folded !== undefined) return constantOf(folded, result, location);
  return { kind: 'call', callee, signature, args, type: result, location };
}

/** As in gcc, a function of the library has its proper type even so. */
function undeclared(checker: Checker, name: string, location: SourceLocation): Entity {
  return obtain(checker.entities, name, (): FunctionEntity => {
    if (!name.startsWith('__builtin_'))
      checker.warn(`implicit declaration of the function '${name}'`, location, 'declare it, or include its header');
    const type = checker.environment.libraryType(name) ?? IMPLICIT_TYPE;
    return { kind: 'function', name, storage: 'external', type, location, attributes: new Set(), implicit: true };
  });
}

/** Unlike any other mention of a function, a call by its name does not hand out its address. */
function calleeFor(entity: FunctionEntity, location: SourceLocation): Expression {
  const { type } = entity;
  return { kind: 'address', place: { kind: 'entity', entity, type, location }, type: pointerTo(type), location };
}
