import type * as Ast from '../ast.js';
import type { SyntaxNode } from '../tree-sitter.js';
import type { AttributeNote, SpecifiersNote } from '../words.js';
import { type Builder, itemsOf, noteOn, unexpected } from './builder.js';

export function buildDeclaration(builder: Builder, node: SyntaxNode): Ast.Declaration | Ast.StaticAssertion {
  const { note, token } = node.word;
  const { location } = token;
  if (note?.kind === 'static-assertion')
    return { kind: note.kind, condition: builder.expressionAside(note.condition), message: note.message, location };
  const specifiers = buildSpecifiers(builder, node.children[0]);
  const declarators: Ast.Declarator[] = [];
  for (const item of itemsOf(node)) {
    const [first, second, third] = item.children;
    if (item.type === 'bitfield_clause')
      declarators.push({ ...(declarators.pop() ?? unexpected(item)), bitWidth: builder.expression(second) });
    else if (item.type === 'init_declarator')
      declarators.push({ ...buildDeclarator(builder, first), initializer: builder.initializer(third) });
    else declarators.push(buildDeclarator(builder, item));
  }
  return { kind: 'declaration', specifiers, declarators, location };
}

export function buildTypeName(builder: Builder, { children }: SyntaxNode): Ast.TypeName {
  return { specifiers: buildSpecifiers(builder, children[0]), declarator: buildDeclarator(builder, children[1]) };
}

export function buildFunction(builder: Builder, node: SyntaxNode): Ast.FunctionDefinition {
  let name = node.children[1];
  for (let inner = innerDeclarator(name); inner; inner = innerDeclarator(name)) name = inner;
  const { parameterDeclarations } = noteOn(name, 'name');
  return {
    kind: 'function',
    ...buildTypeName(builder, node),
    parameterDeclarations:
      parameterDeclarations === undefined ? [] : builder.blockAside(parameterDeclarations).statements,
    body: builder.block(node.children[2]),
    pragmas: node.word.pragmas ?? [],
  };
}

function buildSpecifiers(builder: Builder, node: SyntaxNode): Ast.Specifiers {
  const { keywords, attributes, named } = noteOn(node, 'specifiers');
  return {
    keywords,
    attributes: buildAttributes(builder, attributes),
    named: named && buildNamedType(builder, named, node.children.at(1)),
    location: node.word.token.location,
  };
}

function buildNamedType(
  builder: Builder,
  named: NonNullable<SpecifiersNote['named']>,
  body: SyntaxNode | undefined,
): Ast.NamedType {
  if (named.kind === 'typedef') return named;
  if (named.kind === 'typeof') return { kind: 'typeof', operand: builder.expressionAside(named.operand) };
  const { kind, tag, pack } = named;
  const attributes = buildAttributes(builder, named.attributes);
  const items = body && itemsOf(body);
  if (kind !== 'enum')
    return { kind, tag, attributes, pack, members: items?.map((item) => buildDeclaration(builder, item)) };
  const enumerators = items?.map(({ word, children }) => ({
    name: word.token,
    value: children.length > 1 ? builder.expression(children[2]) : undefined,
  }));
  return { kind, tag, attributes, enumerators };
}

function buildAttributes(builder: Builder, notes: readonly AttributeNote[]): Ast.Attribute[] {
  return notes.map((note) => ({
    ...note,
    argument: note.argument === undefined ? undefined : builder.expressionAside(note.argument),
  }));
}

function innerDeclarator({ type, children }: SyntaxNode): SyntaxNode | undefined {
  return children.at(type === 'pointer_declarator' || type === 'parenthesized_declarator' ? 1 : 0);
}

function buildDeclarator(builder: Builder, outermost: SyntaxNode): Ast.Declarator {
  const derivations: Ast.Derivation[] = [];
  let node = outermost;
  for (let inner = innerDeclarator(node); inner; node = inner, inner = innerDeclarator(node))
    if (node.type !== 'parenthesized_declarator') derivations.push(buildDerivation(builder, node));
  const { name, assemblerName, attributes } = noteOn(node, 'name');
  return {
    name,
    assemblerName,
    derivations,
    attributes: buildAttributes(builder, attributes),
    location: node.word.token.location,
  };
}

function buildDerivation(builder: Builder, node: SyntaxNode): Ast.Derivation {
  const [, suffix, length] = node.children;
  switch (node.type) {
    case 'pointer_declarator':
      return { kind: 'pointer', qualifiers: noteOn(node, 'qualifiers').qualifiers };
    case 'array_declarator': {
      const { qualifiers } = noteOn(suffix, 'qualifiers');
      return { kind: 'array', qualifiers, length: length.type === ']' ? undefined : builder.expression(length) };
    }
    case 'function_declarator': {
      const items = itemsOf(suffix);
      const variadic = items.at(-1)?.type === 'variadic_parameter';
      const parameters = (variadic ? items.slice(0, -1) : items).map((item) => buildTypeName(builder, item));
      return { kind: 'function', parameters, variadic, prototyped: suffix.word.note?.kind !== 'old-style' };
    }
    default:
      return unexpected(node);
  }
}
