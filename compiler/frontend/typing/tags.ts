/** Structs, unions and enumerations. */
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import type * as Ast from '../syntax/ast.js';
import { hasAttribute, refuseUnsupported, requestedAlignment, withMode } from './attributes.js';
import type { Checker } from './checker.js';
import { requireInteger } from './constants.js';
import { describe } from './describe.js';
import { type DeclaredMember, layOut } from './layout.js';
import { memberNames } from './places.js';
import * as types from './types.js';
import { type CType, type IntegerType, integerOfSize, type RecordType } from './types.js';

export function checkStaticAssertion(checker: Checker, { condition, message, location }: Ast.StaticAssertion): void {
  if (requireInteger(checker.value(condition), 'the condition of a static assertion') === 0n)
    throw new InputError(`static assertion failed${message && `: ${message}`}`, location);
}

/** `declaresAnew`: a body, or `struct s;` alone, names a type of this scope even where an outer one has the tag. */
export function recordType(checker: Checker, syntax: Ast.RecordSpecifier, declaresAnew = false): RecordType {
  const { kind, tag, members, attributes, pack } = syntax;
  const earlier = tag && (members || declaresAnew ? checker.tags.findInnermost(tag.text) : checker.tags.find(tag.text));
  if (tag && earlier && (earlier.kind !== 'record' || earlier.record.keyword !== kind))
    throw new InputError(`'${tag.text}' is the tag of ${describe(earlier)}, not of a ${kind}`, tag.location);
  const type: RecordType =
    earlier?.kind === 'record' ? earlier : { kind: 'record', record: { keyword: kind, tag: tag?.text } };
  if (tag && !earlier) checker.tags.declare(tag.text, type);
  if (!members) return type;
  refuseUnsupported(attributes);
  const declared = declaredMembers(checker, members, hasAttribute(attributes, 'packed'));
  if (type.record.layout) throw new InputError(`redefinition of ${describe(type)}`, tag?.location);
  type.record.layout = layOut(declared, {
    isUnion: kind === 'union',
    aligned: requestedAlignment(checker, attributes),
    pack,
  });
  return type;
}

function declaredMembers(
  checker: Checker,
  syntax: NonNullable<Ast.RecordSpecifier['members']>,
  packed: boolean,
): DeclaredMember[] {
  const members: DeclaredMember[] = [];
  const names = new Set<string>();
  let flexible: SourceLocation | undefined;
  for (const declaration of syntax) {
    if (declaration.kind === 'static-assertion') {
      checkStaticAssertion(checker, declaration);
      continue;
    }
    const { specifiers } = declaration;
    const base = checker.specifiedType(specifiers);
    const isAnonymous =
      (specifiers.named?.kind === 'struct' || specifiers.named?.kind === 'union') && !specifiers.named.tag;
    for (const declarator of declaration.declarators) {
      const { name, location } = declarator;
      if (name === undefined && !declarator.bitWidth && !isAnonymous) continue;
      if (flexible) throw new InputError('an array without a length must be the last member', flexible);
      const attributes = [...specifiers.attributes, ...declarator.attributes];
      const type = checker.declaredType(base, declarator);
      if (types.hasVariableSize(type)) throw new InputError('the length of a member must be constant', location);
      if (type.kind === 'array' && type.length === undefined) flexible = location;
      else if (!types.isComplete(type))
        throw new InputError(
          `the member '${name}' has the incomplete type ${describe(type)}`,
          location,
          'use a pointer to it',
        );
      for (const visible of name !== undefined ? [name] : type.kind === 'record' ? memberNames(type) : []) {
        if (names.has(visible)) throw new InputError(`duplicate member '${visible}'`, location);
        names.add(visible);
      }
      members.push({
        name,
        type,
        bitWidth: declarator.bitWidth && bitWidthOf(checker, declarator.bitWidth, type, name !== undefined),
        packed: packed || hasAttribute(attributes, 'packed'),
        aligned: requestedAlignment(checker, attributes),
      });
    }
  }
  return members;
}

function bitWidthOf(checker: Checker, syntax: Ast.Expression, type: CType, isNamed: boolean): number {
  const width = requireInteger(checker.value(syntax), 'the width of a bit-field');
  if (type.kind !== 'integer') throw new InputError(`a bit-field cannot have type ${describe(type)}`, syntax.location);
  const [least, most] = [Number(isNamed), types.isBool(type) ? 1 : types.widthOf(type)];
  if (width < least || width > most)
    throw new InputError(
      `a bit-field of type ${describe(type)} has ${least} to ${most} bits, not ${width}`,
      syntax.location,
    );
  return Number(width);
}

/** As in gcc: unsigned unless a value is negative, and no narrower than `int` unless packed. */
export function enumType(checker: Checker, { tag, enumerators, attributes }: Ast.EnumSpecifier): CType {
  const earlier = tag && (enumerators ? checker.tags.findInnermost(tag.text) : checker.tags.find(tag.text));
  if (tag && earlier && (earlier.kind !== 'integer' || (enumerators && earlier.enumeration?.complete)))
    throw new InputError(`redefinition of ${describe(earlier)}`, tag.location);
  const type: IntegerType =
    earlier?.kind === 'integer' ? earlier : { ...types.UNSIGNED, enumeration: { tag: tag?.text } };
  if (tag && !earlier) checker.tags.declare(tag.text, type);
  if (!enumerators) return type;
  let [next, least, greatest] = [0n, 0n, 0n];
  const declare = (name: Ast.Name, value: bigint, wider: IntegerType): void =>
    checker.names.declare(name.text, { kind: 'enumerator', value, type: holds(types.INT, value) ? types.INT : wider });
  const values = enumerators.map(({ name, value: syntax }) => {
    const value = syntax ? requireInteger(checker.value(syntax), 'the value of an enumerator') : next;
    if (checker.names.findInnermost(name.text)) throw new InputError(`redefinition of '${name.text}'`, name.location);
    declare(name, value, narrowest(value, value, 4));
    [next, least, greatest] = [value + 1n, value < least ? value : least, value > greatest ? value : greatest];
    return value;
  });
  // In place, since a typedef may have named the type before its definition.
  Object.assign(type, withMode(narrowest(least, greatest, hasAttribute(attributes, 'packed') ? 1 : 4), attributes));
  if (type.enumeration) type.enumeration.complete = true;
  enumerators.forEach(({ name }, position) => declare(name, values[position], type));
  return type;
}

function holds(type: IntegerType, value: bigint): boolean {
  return (type.signed ? BigInt.asIntN(8 * type.size, value) : BigInt.asUintN(8 * type.size, value)) === value;
}

function narrowest(least: bigint, greatest: bigint, size: number): IntegerType {
  const type = integerOfSize(size, least < 0n);
  return size === 8 || (holds(type, least) && holds(type, greatest)) ? type : narrowest(least, greatest, 2 * size);
}
