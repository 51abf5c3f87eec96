import type { SourceLocation } from '../../support/diagnostics.js';
import type * as Ast from '../syntax/ast.js';
import type { Checker } from './checker.js';
import type { Expression, Place } from './tree.js';

export interface Use {
  readonly checker: Checker;
  readonly args: readonly Ast.Expression[];
  readonly location: SourceLocation;
}

/** A function that the type checker itself expands. */
export interface Builtin {
  /** The least number of arguments. */
  readonly arity: number;
  readonly check: (use: Use) => Expression | Place;
}
