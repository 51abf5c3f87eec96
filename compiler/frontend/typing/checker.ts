/** The state of checking one translation unit: its scopes, what it has declared, and the function that it is in. */
import type { SourceLocation, Warn } from '../../support/diagnostics.js';
import { Scopes } from '../scopes.js';
import type * as Ast from '../syntax/ast.js';
import { valueOf } from './conversions.js';
import type { Entity, Expression, FunctionEntity, Label, Place, Statement, SwitchCase, Variable } from './tree.js';
import type { CType, FunctionType, IntegerType, RecordType } from './types.js';

export type Meaning =
  | Entity
  | { readonly kind: 'typedef'; readonly type: CType }
  | { readonly kind: 'enumerator'; readonly value: bigint; readonly type: IntegerType };

export interface Environment {
  readonly warn: Warn;
  /** The type of a function of the C library, for a call that has no declaration in sight. */
  readonly libraryType: (name: string) => FunctionType | undefined;
}

export interface OpenSwitch {
  readonly type: CType;
  readonly cases: (SwitchCase & { readonly location: SourceLocation })[];
  otherwise?: Label;
}

export interface OpenFunction {
  readonly entity: FunctionEntity;
  readonly labels: Map<string, Label & { defined: boolean; readonly location: SourceLocation }>;
  /** What `break`, `continue` and `case` belong to. */
  enclosing: { readonly exit?: Label; readonly next?: Label; readonly switch?: OpenSwitch };
}

export abstract class Checker {
  readonly names = new Scopes<Meaning>();
  readonly tags = new Scopes<RecordType | IntegerType>();
  readonly entities = new Map<string, Entity>();
  readonly namedLocals: Variable[] = [];
  readonly misalignedSizes = new Set<number>();
  /** Equal string literals are one object. */
  readonly strings = new Map<string, Variable>();
  /** The evaluations of array lengths that are known only at run time, until `withLengths` gives them a place. */
  lengths: Expression[] = [];
  function?: OpenFunction;

  constructor(readonly environment: Environment) {}

  /** A place stays a place, as the operands of `&`, `sizeof` and `=` need. */
  abstract expression(syntax: Ast.Expression): Expression | Place;
  abstract typeName(syntax: Ast.TypeName): CType;
  abstract declaredType(base: CType, declarator: Ast.Declarator): CType;
  abstract specifiedType(syntax: Ast.Specifiers): CType;
  abstract statement(syntax: Ast.Statement): Statement;

  value(syntax: Ast.Expression): Expression {
    return valueOf(this.expression(syntax), this.misalignedSizes);
  }

  /** The type of an operand that is not evaluated, and may itself be a type. */
  typeOf(syntax: Ast.Expression): CType {
    return syntax.kind === 'type' ? this.typeName(syntax.type) : this.expression(syntax).type;
  }

  inScope<T>(action: () => T): T {
    return this.names.within(() => this.tags.within(action));
  }

  readonly warn = (message: string, location: SourceLocation, advice?: string): void => {
    this.environment.warn({ severity: 'warning', message, location, advice });
  };
}
