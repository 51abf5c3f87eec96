/** From preprocessed tokens to the AST: respell them, let tree-sitter find their structure, and build our nodes. */
import type { Token } from '../preprocessor/token.js';
import type { Block, Expression, ExternalDeclaration, HlsPragma, Initializer, TypeName } from './ast.js';
import { Builder } from './build/builder.js';
import { buildDeclaration, buildFunction, buildTypeName } from './build/declarations.js';
import { buildExpression, buildInitializer } from './build/expressions.js';
import { buildBlock } from './build/statements.js';
import { respell } from './respell/index.js';
import type { SyntaxNode, WordParser } from './tree-sitter.js';

class UnitBuilder extends Builder {
  expression(node: SyntaxNode): Expression {
    return buildExpression(this, node);
  }

  initializer(node: SyntaxNode): Initializer {
    return buildInitializer(this, node);
  }

  block(node: SyntaxNode): Block {
    return buildBlock(this, node);
  }

  typeName(node: SyntaxNode): TypeName {
    return buildTypeName(this, node);
  }
}

export function parse(
  tokens: readonly Token[],
  file: string,
  treeSitter: WordParser,
  onStrayPragma?: (pragma: HlsPragma) => void,
): ExternalDeclaration[] {
  const { program, asides, strayPragmas } = respell(tokens, file);
  for (const pragma of strayPragmas) onStrayPragma?.(pragma);
  const builder = new UnitBuilder(treeSitter(asides.flat()));
  return treeSitter(program).map((node) =>
    node.type === 'function_definition' ? buildFunction(builder, node) : buildDeclaration(builder, node),
  );
}
