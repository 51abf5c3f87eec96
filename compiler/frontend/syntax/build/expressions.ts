import { InputError, type SourceLocation } from '../../../support/diagnostics.js';
import type { Designator, Expression, Initializer, InitializerList } from '../ast.js';
import type { SyntaxNode } from '../tree-sitter.js';
import { type Builder, itemsOf, noteOn, unexpected } from './builder.js';

/** An expression with an infix or postfix operator has the operator's place, where a caret is of most use. */
export function buildExpression(builder: Builder, node: SyntaxNode): Expression {
  const [first, second, third] = node.children;
  const { location, text } = node.word.token;
  const build = (child: SyntaxNode): Expression => buildExpression(builder, child);
  refuseLooseAssignment(node);
  switch (node.type) {
    case 'number_literal':
    case 'identifier':
      return buildOperand(builder, node);
    case 'parenthesized_expression':
      if (second.type === 'compound_statement') return { kind: 'statements', block: builder.block(second), location };
      return build(second);
    case 'binary_expression':
    case 'assignment_expression':
    case 'comma_expression':
      return { kind: 'binary', operator: second.type, left: build(first), right: build(third), ...placeOf(second) };
    case 'update_expression':
    case 'unary_expression':
    case 'pointer_expression':
    case 'sizeof_expression':
      return { kind: 'prefix', operator: text, operand: build(second), location };
    case 'conditional_expression': {
      const condition = build(first);
      const ifTrue = third.type === ':' ? undefined : build(third);
      const ifFalse = build(node.children[node.children.length - 1]);
      return { kind: 'conditional', condition, ifTrue, ifFalse, ...placeOf(second) };
    }
    case 'cast_expression':
    case 'compound_literal_expression': {
      const [type, operand] = [builder.typeAside(noteOn(node, 'type').type), node.children[3]];
      if (node.type === 'cast_expression') return { kind: 'cast', type, operand: build(operand), location };
      return { kind: 'compound-literal', type, list: buildList(builder, operand), location };
    }
    case 'subscript_expression':
      return { kind: 'subscript', array: build(first), index: build(third), location };
    case 'field_expression': {
      const operator = second.word.token.text;
      if (operator === '++' || operator === '--')
        return { kind: 'postfix', operator, operand: build(first), ...placeOf(second) };
      return { kind: 'member', record: build(first), name: third.word.token, arrow: operator === '->', location };
    }
    case 'call_expression':
      return { kind: 'call', callee: build(first), args: itemsOf(second).map(build), location };
    default:
      return unexpected(node);
  }
}

/** The grammar reads `a && b = c` as `a && (b = c)`, where C assigns to `a && b`. */
function refuseLooseAssignment({ type, children }: SyntaxNode): void {
  const last = children.at(-1);
  if (last?.type !== 'assignment_expression' || type === 'assignment_expression' || type === 'comma_expression') return;
  const { location } = placeOf(last.children[1]);
  throw new InputError(
    'cannot assign to a value that is not an object',
    location,
    "is '==' meant, or are parentheses missing?",
  );
}

function placeOf({ word }: SyntaxNode): { location: SourceLocation } {
  return { location: word.token.location };
}

function buildOperand(builder: Builder, node: SyntaxNode): Expression {
  const { note, token } = node.word;
  const { kind, text, location } = token;
  if (note?.kind === 'type') return { kind: 'type', type: builder.typeAside(note.type), location };
  if (note?.kind === 'string' || note?.kind === 'unsupported') return { ...note, location };
  if (kind === 'identifier' || kind === 'number' || kind === 'character') return { kind, text, location };
  return unexpected(node);
}

export function buildInitializer(builder: Builder, node: SyntaxNode): Initializer {
  return node.type === 'initializer_list' ? buildList(builder, node) : buildExpression(builder, node);
}

function buildList(builder: Builder, node: SyntaxNode): InitializerList {
  const items = itemsOf(node).map((item) => {
    if (item.type !== 'initializer_pair') return { designators: [], value: buildInitializer(builder, item) };
    return {
      designators: item.children.slice(0, -2).map((designator) => buildDesignator(builder, designator)),
      value: buildInitializer(builder, item.children[item.children.length - 1]),
    };
  });
  return { kind: 'list', items, ...placeOf(node) };
}

function buildDesignator(builder: Builder, { type, children }: SyntaxNode): Designator {
  if (type === 'field_designator') return { kind: 'member', name: children[1].word.token };
  const last = type === 'subscript_range_designator' ? buildExpression(builder, children[3]) : undefined;
  return { kind: 'index', first: buildExpression(builder, children[1]), last };
}
