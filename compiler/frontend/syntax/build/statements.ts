import type { Block, Expression, Statement } from '../ast.js';
import type { SyntaxNode } from '../tree-sitter.js';
import type { Aside } from '../words.js';
import { type Builder, itemsOf, unexpected } from './builder.js';
import { buildDeclaration } from './declarations.js';

export function buildBlock(builder: Builder, node: SyntaxNode): Block {
  const statements = itemsOf(node).map((item) => buildStatement(builder, item));
  return { kind: 'block', statements, location: node.word.token.location };
}

function buildStatement(builder: Builder, node: SyntaxNode): Statement {
  const body = buildBareStatement(builder, node);
  const { pragmas } = node.word;
  return pragmas ? { kind: 'pragmas', pragmas, body, location: body.location } : body;
}

function buildBareStatement(builder: Builder, node: SyntaxNode): Statement {
  const [first, second, third, fourth] = node.children;
  const { note, token } = node.word;
  const { location } = token;
  const build = (child: SyntaxNode): Statement => buildStatement(builder, child);
  const aside = (position?: Aside): Expression | undefined =>
    position === undefined ? undefined : builder.expressionAside(position);
  switch (node.type) {
    case 'compound_statement':
      return buildBlock(builder, node);
    case 'declaration':
      return buildDeclaration(builder, node);
    case 'expression_statement':
      return { kind: 'expression', value: second && builder.expression(first), location };
    case 'return_statement':
      return { kind: 'return', value: third && builder.expression(second), location };
    case 'if_statement': {
      const [condition, then] = [builder.expression(second), build(third)];
      return { kind: 'if', condition, then, otherwise: fourth && build(fourth.children[1]), location };
    }
    case 'while_statement': {
      const kind = token.text === 'switch' ? 'switch' : 'while';
      return { kind, condition: builder.expression(second), body: build(third), location };
    }
    case 'do_statement':
      return { kind: 'do', body: build(second), condition: builder.expression(fourth), location };
    case 'for_statement':
      return buildFor(builder, node);
    case 'labeled_statement':
      if (note?.kind !== 'case') return { kind: 'label', name: token.text, body: build(third), location };
      return { kind: 'case', first: aside(note.first), last: aside(note.last), body: build(third), location };
    case 'goto_statement':
      return { kind: 'goto', label: second.word.token.text, location: second.word.token.location };
    case 'break_statement':
      return { kind: 'break', location };
    case 'continue_statement':
      return { kind: 'continue', location };
    default:
      return unexpected(node);
  }
}

function buildFor(builder: Builder, { children, word }: SyntaxNode): Statement {
  const { location } = word.token;
  const head = children.slice(2, -1);
  const clause = (): Expression | undefined => {
    const [part] = head.splice(0, head[0].type === ';' || head[0].type === ')' ? 1 : 2).slice(0, -1);
    return part && builder.expression(part);
  };
  const start: Statement =
    head[0].type === 'declaration'
      ? buildDeclaration(builder, head.splice(0, 1)[0])
      : { kind: 'expression', value: clause(), location };
  const [condition, step] = [clause(), clause()];
  return {
    kind: 'for',
    start,
    condition,
    step,
    body: buildStatement(builder, children[children.length - 1]),
    location,
  };
}
