/**
 * The text that tree-sitter sees. Its grammar does not know which names are typedefs, and lacks parts of GNU C, so the
 * tokens are first respelled into a dialect with no ambiguity: every run of specifiers is `int`, every declared name is
 * `x`, and every operand is `0`.
 *
 *     static T *p = (T) -b * sizeof(T[2]);      ⇒      int * x = ( int ) - 0 * sizeof 0 ;  { int x ; }  { int x [ 0 ] ; }
 *
 * Each word remembers its token, and a note holds what the respelling left out. What the grammar has no room for in
 * place, such as a type name or the bounds of a case range, becomes an aside: a block of its own after the program.
 */
import type { SourceLocation } from '../../support/diagnostics.js';
import type { Token } from '../preprocessor/token.js';
import type { HlsPragma } from './ast.js';

export interface Word {
  readonly spelling: string;
  readonly token: Token;
  readonly note?: Note;
  /** Those before the statement or definition that this word starts. */
  pragmas?: readonly HlsPragma[];
}

/** A position in `Respelling.asides`. */
export type Aside = number;

export interface Respelling {
  readonly program: readonly Word[];
  readonly asides: readonly (readonly Word[])[];
  /** Those that stand before neither a statement nor the definition of a function. */
  readonly strayPragmas: readonly HlsPragma[];
}

export interface AttributeNote {
  readonly name: string;
  readonly location: SourceLocation;
  readonly argument?: Aside;
}

export interface SpecifiersNote {
  readonly kind: 'specifiers';
  readonly keywords: string[];
  readonly attributes: AttributeNote[];
  named?:
    { readonly kind: 'typedef'; readonly name: Token } | { readonly kind: 'typeof'; readonly operand: Aside } | TagNote;
}

export interface TagNote {
  readonly kind: 'struct' | 'union' | 'enum';
  readonly tag?: Token;
  readonly attributes: AttributeNote[];
  readonly pack?: number;
}

/** On the `x` of a declarator. Where the source has no name, one is made up. */
export interface NameNote {
  readonly kind: 'name';
  readonly name?: string;
  readonly attributes: AttributeNote[];
  assemblerName?: string;
  parameterDeclarations?: Aside;
}

export type Note =
  | SpecifiersNote
  | NameNote
  | { readonly kind: 'qualifiers'; readonly qualifiers: readonly string[] }
  | { readonly kind: 'old-style' }
  | { readonly kind: 'type'; readonly type: Aside }
  | { readonly kind: 'string'; readonly pieces: readonly string[] }
  | { readonly kind: 'case'; readonly first?: Aside; readonly last?: Aside }
  | { readonly kind: 'static-assertion'; readonly condition: Aside; readonly message: string }
  | { readonly kind: 'unsupported'; readonly construct: 'inline assembly' | 'computed goto' };
