/** Giving variables and literals their initial values. */
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import type * as Ast from '../syntax/ast.js';
import type { Checker } from './checker.js';
import { evaluate, isReadOnly } from './constants.js';
import { describe } from './describe.js';
import { checkInitializer } from './initializers.js';
import { constantOf, stringLiteral } from './literals.js';
import { placeOf } from './places.js';
import type { Expression, InitializedPart, Initializer, Place, Variable } from './tree.js';
import { type CType, isComplete, isLongDouble, widthOf } from './types.js';

/** What is written after `=`, or an expression of the variable's own type. */
export type InitialValue = Ast.Initializer | { readonly checked: Expression };

export function initialize(checker: Checker, variable: Variable, given: InitialValue): void {
  if (variable.type.kind !== 'array') requireComplete(variable);
  const { type, initializer } =
    'checked' in given
      ? { type: variable.type, initializer: only(given.checked) }
      : checkInitializer(checker, variable.type, given);
  variable.type = type;
  variable.initializer = variable.storage === 'automatic' ? initializer : initializer.flatMap(constantParts);
}

function only(value: Expression): Initializer {
  return [{ type: value.type, bitOffset: 0, value }];
}

export function requireComplete({ name, type, location }: Variable): void {
  if (isComplete(type)) return;
  const advice = type.kind === 'array' ? 'give it a length or an initialiser' : undefined;
  throw new InputError(`'${name}' has the incomplete type ${describe(type)}`, location, advice);
}

/** A struct that is copied from a literal or a constant is replaced by that one's own parts. */
function constantParts(part: InitializedPart): Initializer {
  const { value, type } = part;
  if (isLongDouble(type) || evaluate(value)) return [part];
  const place = value.kind === 'read' ? value.place : undefined;
  const source = place?.kind === 'literal' ? place.variable : place?.kind === 'entity' ? place.entity : undefined;
  if (source?.kind !== 'variable' || !source.initializer || !(source.literal || isReadOnly(source)))
    throw new InputError(
      'the initialiser of a static object must be constant',
      value.location,
      'assign it in a function',
    );
  return source.initializer.flatMap((inner) =>
    constantParts({ ...inner, bitOffset: part.bitOffset + inner.bitOffset }),
  );
}

export function stringObject(checker: Checker, pieces: readonly string[], location: SourceLocation): Place {
  const { element, units } = stringLiteral(pieces, location);
  const key = `${element.name} ${units.join()}`;
  const variable = checker.strings.get(key) ?? {
    kind: 'variable',
    name: 'string',
    storage: 'static',
    literal: 'string',
    defined: true,
    type: { kind: 'array', element, length: units.length + 1 },
    initializer: [...units, 0].map((unit, index) => ({
      type: element,
      bitOffset: index * widthOf(element),
      value: constantOf(unit, element, location),
    })),
    location,
  };
  checker.strings.set(key, variable);
  return placeOf(variable, location);
}

export function compoundLiteral(
  checker: Checker,
  type: CType,
  list: Ast.InitializerList,
  location: SourceLocation,
): Place {
  const storage = checker.function ? 'automatic' : 'static';
  const variable: Variable = {
    kind: 'variable',
    name: 'literal',
    storage,
    literal: 'compound',
    defined: true,
    type,
    location,
  };
  initialize(checker, variable, list);
  return storage === 'static'
    ? placeOf(variable)
    : { kind: 'literal', variable, isLvalue: true, type: variable.type, location };
}

/** An unnamed object of `type` that starts with `value`: a struct that is not an object needs one to have members. */
export function temporary(value: Expression, type = value.type): Place {
  const { location } = value;
  const variable: Variable = {
    kind: 'variable',
    name: 'temporary',
    storage: 'automatic',
    defined: true,
    type,
    initializer: only(value),
    location,
  };
  return { kind: 'literal', variable, isLvalue: false, type, location };
}
