/** The type checker: from the AST of one translation unit to its typed entities. */
import { InputError } from '../../support/diagnostics.js';
import type * as Ast from '../syntax/ast.js';
import { Checker, type Environment } from './checker.js';
import { checkDeclaration } from './declarations.js';
import { declaredType, specifiedType } from './declarators.js';
import { checkExpression } from './expressions.js';
import { checkFunction } from './functions.js';
import { requireComplete } from './objects.js';
import { checkStatement } from './statements.js';
import { checkStaticAssertion } from './tags.js';
import type { Expression, Place, Statement, TranslationUnit } from './tree.js';
import type { CType } from './types.js';

class UnitChecker extends Checker {
  expression(syntax: Ast.Expression): Expression | Place {
    return checkExpression(this, syntax);
  }

  specifiedType(syntax: Ast.Specifiers): CType {
    return specifiedType(this, syntax);
  }

  declaredType(base: CType, declarator: Ast.Declarator): CType {
    return declaredType(this, base, declarator);
  }

  typeName({ specifiers, declarator }: Ast.TypeName): CType {
    return declaredType(this, specifiedType(this, specifiers), declarator);
  }

  statement(syntax: Ast.Statement): Statement {
    if (!this.function) throw new InputError('a statement must be inside a function', syntax.location);
    return checkStatement(this, this.function, syntax);
  }
}

export function checkUnit(declarations: readonly Ast.ExternalDeclaration[], environment: Environment): TranslationUnit {
  const checker = new UnitChecker(environment);
  for (const declaration of declarations) {
    if (declaration.kind === 'function') checkFunction(checker, declaration);
    else if (declaration.kind === 'declaration') checkDeclaration(checker, declaration);
    else checkStaticAssertion(checker, declaration);
  }
  for (const entity of checker.entities.values()) {
    if (entity.kind !== 'variable' || !entity.defined) continue;
    // A tentative definition that never learned its length has one element (C11 6.9.2).
    if (entity.type.kind === 'array') entity.type = { ...entity.type, length: entity.type.length ?? 1 };
    requireComplete(entity);
  }
  return { entities: checker.entities, namedLocals: checker.namedLocals, misalignedSizes: checker.misalignedSizes };
}
