/** From specifiers and a declarator to a type. */
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import type * as Ast from '../syntax/ast.js';
import { TYPE_KEYWORDS } from '../syntax/keywords.js';
import { refuseUnsupported, withMode } from './attributes.js';
import type { Checker } from './checker.js';
import { evaluateInteger } from './constants.js';
import { describe } from './describe.js';
import { enumType, recordType } from './tags.js';
import * as types from './types.js';
import { type CType, type FunctionType, type Parameter, pointerTo, qualified, type Qualifiers } from './types.js';
import { holdLength, withLengths } from './variable-lengths.js';

function keyOf(keywords: readonly string[]): string {
  return keywords.toSorted().join(' ');
}

function spellings(type: CType, ...ways: string[]): [string, CType][] {
  return ways.map((way) => [keyOf(way.split(' ')), type]);
}

const BASIC_TYPES = new Map([
  ...spellings(types.VOID, 'void'),
  ...spellings(types.BOOL, '_Bool'),
  ...spellings(types.CHAR, 'char'),
  ...spellings(types.SIGNED_CHAR, 'signed char'),
  ...spellings(types.UNSIGNED_CHAR, 'unsigned char'),
  ...spellings(types.SHORT, 'short', 'short int', 'signed short', 'signed short int'),
  ...spellings(types.UNSIGNED_SHORT, 'unsigned short', 'unsigned short int'),
  ...spellings(types.INT, '', 'int', 'signed', 'signed int', '__auto_type'),
  ...spellings(types.UNSIGNED, 'unsigned', 'unsigned int'),
  ...spellings(types.LONG, 'long', 'long int', 'signed long', 'signed long int'),
  ...spellings(types.UNSIGNED_LONG, 'unsigned long', 'unsigned long int'),
  ...spellings(types.LONG_LONG, 'long long', 'long long int', 'signed long long', 'signed long long int'),
  ...spellings(types.UNSIGNED_LONG_LONG, 'unsigned long long', 'unsigned long long int'),
  ...spellings(types.FLOAT, 'float'),
  ...spellings(types.DOUBLE, 'double'),
  ...spellings(types.LONG_DOUBLE, 'long double'),
  ...spellings(pointerTo(types.CHAR), '__builtin_va_list'),
]);

const ALTERNATIVES = new Map([
  ['_Complex', 'use a struct of the real and imaginary parts'],
  ['__int128', "the widest integer is 'long long'; use two of them"],
]);

function qualifiersIn(keywords: readonly string[]): Qualifiers {
  return {
    const: keywords.includes('const'),
    volatile: keywords.includes('volatile'),
    restrict: keywords.includes('restrict'),
  };
}

export function specifiedType(checker: Checker, { keywords, named, attributes, location }: Ast.Specifiers): CType {
  refuseUnsupported(attributes);
  for (const [keyword, advice] of ALTERNATIVES)
    if (keywords.includes(keyword)) throw new InputError(`'${keyword}' is not supported`, location, advice);
  const basic = keywords.filter((keyword) => TYPE_KEYWORDS.has(keyword));
  if (named && basic.length > 0) throw new InputError('two types in one declaration', location, "is a ';' missing?");
  const type = named ? namedType(checker, named) : BASIC_TYPES.get(keyOf(basic));
  if (!type) throw new InputError(`'${basic.join(' ')}' is not a type`, location);
  return withMode(qualified(type, qualifiersIn(keywords)), attributes);
}

function namedType(checker: Checker, named: Ast.NamedType): CType {
  switch (named.kind) {
    case 'struct':
    case 'union':
      return recordType(checker, named);
    case 'enum':
      return enumType(checker, named);
    case 'typeof':
      return checker.typeOf(named.operand);
    case 'typedef': {
      const meaning = checker.names.find(named.name.text);
      if (meaning?.kind !== 'typedef') throw new InputError(`'${named.name.text}' is not a type`, named.name.location);
      return meaning.type;
    }
  }
}

export function declaredType(
  checker: Checker,
  base: CType,
  { derivations, attributes, location }: Ast.Declarator,
): CType {
  refuseUnsupported(attributes);
  const derived = derivations.reduce((type: CType, derivation): CType => {
    if (derivation.kind === 'pointer') return qualified(pointerTo(type), qualifiersIn(derivation.qualifiers));
    if (derivation.kind === 'array') return arrayType(checker, type, derivation, location);
    return functionType(checker, type, derivation, location);
  }, base);
  return withMode(derived, attributes);
}

function arrayType(
  checker: Checker,
  element: CType,
  { length: syntax, qualifiers }: Ast.Derivation & { readonly kind: 'array' },
  location: SourceLocation,
): CType {
  if (!types.isComplete(element))
    throw new InputError(`an array cannot have elements of type ${describe(element)}`, location);
  if (qualifiers.includes('*')) return { kind: 'array', element, variable: holdLength(checker, location) };
  if (!syntax) return { kind: 'array', element };
  const bound = checker.value(syntax);
  if (bound.type.kind !== 'integer') throw new InputError('the length of an array must be an integer', syntax.location);
  const length = evaluateInteger(bound);
  if (length === undefined) return { kind: 'array', element, variable: holdLength(checker, location, bound) };
  if (length < 0n) throw new InputError(`the length of the array is negative (${length})`, syntax.location);
  if (length * BigInt(Math.max(1, types.sizeOf(element))) >= 2 ** 31)
    throw new InputError('the array is too large', syntax.location, 'an object may take at most 64 MiB');
  return { kind: 'array', element, length: Number(length) };
}

function functionType(
  checker: Checker,
  result: CType,
  syntax: Ast.FunctionDerivation,
  location: SourceLocation,
): FunctionType {
  if (result.kind === 'array' || result.kind === 'function')
    throw new InputError(`a function cannot return ${describe(result)}`, location, 'return a pointer or a struct');
  const declare = ({ specifiers, declarator }: Ast.TypeName): Parameter =>
    declareParameter(checker, checker.specifiedType(specifiers), declarator);
  // The lengths in a prototype are never evaluated.
  const [parameters] = withLengths(checker, () => checker.inScope(() => syntax.parameters.map(declare)));
  const empty = parameters.findIndex(({ type }) => type.kind === 'void');
  if (empty >= 0 && (parameters.length > 1 || parameters[0].name))
    throw new InputError("a parameter cannot have type 'void'", syntax.parameters[empty].specifiers.location);
  return { ...syntax, result: types.unqualified(result), parameters: empty < 0 ? parameters : [] };
}

/** The name comes into scope for the sake of the parameters after it, as in `int n, int a[n]`. */
export function declareParameter(checker: Checker, base: CType, declarator: Ast.Declarator): Parameter {
  const { name, location } = declarator;
  const type = parameterType(checker, base, declarator);
  if (name === undefined) return { type };
  if (checker.names.findInnermost(name)) throw new InputError(`two parameters are named '${name}'`, location);
  checker.names.declare(name, { kind: 'variable', name, storage: 'automatic', type, location, defined: true });
  return { name: { text: name, location }, type };
}

export function parameterType(checker: Checker, base: CType, declarator: Ast.Declarator): CType {
  const declared = declaredType(checker, base, declarator);
  if (declared.kind !== 'array') return declared.kind === 'function' ? pointerTo(declared) : declared;
  const outermost = declarator.derivations.at(-1);
  const qualifiers = qualifiersIn(outermost?.kind === 'array' ? outermost.qualifiers : []);
  const length = types.hasVariableSize(declared) ? undefined : declared.length;
  return { ...pointerTo(declared.element), length, ...qualifiers };
}
