import { InputError } from '../../../support/diagnostics.js';
import type { Block, Expression, Initializer, TypeName } from '../ast.js';
import type { SyntaxNode } from '../tree-sitter.js';
import type { Aside, Note } from '../words.js';

/** Turns tree-sitter's nodes, and the notes on their words, into the AST. */
export abstract class Builder {
  constructor(private readonly asides: readonly SyntaxNode[]) {}

  abstract expression(node: SyntaxNode): Expression;
  abstract initializer(node: SyntaxNode): Initializer;
  abstract block(node: SyntaxNode): Block;
  abstract typeName(node: SyntaxNode): TypeName;

  blockAside(aside: Aside): Block {
    return this.block(this.asides[aside]);
  }

  expressionAside(aside: Aside): Expression {
    return this.expression(this.asides[aside].children[1].children[0]);
  }

  typeAside(aside: Aside): TypeName {
    return this.typeName(this.asides[aside].children[1]);
  }
}

export function noteOn<Kind extends Note['kind']>(node: SyntaxNode, kind: Kind): Extract<Note, { kind: Kind }> {
  const isWanted = (note?: Note): note is Extract<Note, { kind: Kind }> => note?.kind === kind;
  return isWanted(node.word.note) ? node.word.note : unexpected(node);
}

/** What stands between a node's brackets, without the commas. */
export function itemsOf(node: SyntaxNode): SyntaxNode[] {
  return node.children.slice(1, -1).filter(({ type }) => type !== ',');
}

/** The grammar takes more than C does. */
export function unexpected({ word }: SyntaxNode): never {
  throw new InputError(`syntax error at '${word.token.text}'`, word.token.location);
}
