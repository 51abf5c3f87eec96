/** The syntax of a translation unit. Nothing here has a type yet, and no name is resolved. */
import type { SourceLocation } from '../../support/diagnostics.js';

interface Located {
  readonly location: SourceLocation;
}

export interface Name extends Located {
  readonly text: string;
}

/** `#pragma HLS directive key=value flag…`, with the directive and the keys in lower case. A flag's value is ''. */
export interface HlsPragma extends Located {
  readonly directive: string;
  readonly options: ReadonlyMap<string, string>;
}

/** Named without its underscores. `_Alignas` is `aligned`, which alone keeps its argument. */
export interface Attribute extends Located {
  readonly name: string;
  readonly argument?: Expression;
}

export interface Specifiers extends Located {
  /** Storage classes, qualifiers and the keywords of basic types, in their standard spelling. */
  readonly keywords: readonly string[];
  readonly named?: NamedType;
  readonly attributes: readonly Attribute[];
}

export type NamedType =
  | { readonly kind: 'typedef'; readonly name: Name }
  | { readonly kind: 'typeof'; readonly operand: Expression }
  | RecordSpecifier
  | EnumSpecifier;

export interface RecordSpecifier {
  readonly kind: 'struct' | 'union';
  readonly tag?: Name;
  readonly members?: readonly (Declaration | StaticAssertion)[];
  readonly attributes: readonly Attribute[];
  /** The `#pragma pack` in force. */
  readonly pack?: number;
}

export interface EnumSpecifier {
  readonly kind: 'enum';
  readonly tag?: Name;
  readonly enumerators?: readonly { readonly name: Name; readonly value?: Expression }[];
  readonly attributes: readonly Attribute[];
}

export interface Declarator extends Located {
  readonly name?: string;
  /** The `y` of `int x asm("y")`. */
  readonly assemblerName?: string;
  /** In the order in which they apply to the specifiers' type: `*a[3]` is pointer, then array. */
  readonly derivations: readonly Derivation[];
  readonly attributes: readonly Attribute[];
  readonly bitWidth?: Expression;
  readonly initializer?: Initializer;
}

export type Derivation =
  | { readonly kind: 'pointer'; readonly qualifiers: readonly string[] }
  | { readonly kind: 'array'; readonly qualifiers: readonly string[]; readonly length?: Expression }
  | FunctionDerivation;

export interface FunctionDerivation {
  readonly kind: 'function';
  readonly parameters: readonly TypeName[];
  readonly variadic: boolean;
  /** False for `()` and for an old-style list of names. */
  readonly prototyped: boolean;
}

/** A type name, or a parameter. */
export interface TypeName {
  readonly specifiers: Specifiers;
  readonly declarator: Declarator;
}

/** One that declares only a tag or an anonymous member has a declarator without a name. */
export interface Declaration extends Located {
  readonly kind: 'declaration';
  readonly specifiers: Specifiers;
  readonly declarators: readonly Declarator[];
}

export interface StaticAssertion extends Located {
  readonly kind: 'static-assertion';
  readonly condition: Expression;
  readonly message: string;
}

export interface FunctionDefinition extends TypeName {
  readonly kind: 'function';
  /** What stands between an old-style list of names and the body. */
  readonly parameterDeclarations: readonly Statement[];
  readonly body: Block;
  readonly pragmas: readonly HlsPragma[];
}

export type ExternalDeclaration = Declaration | StaticAssertion | FunctionDefinition;

export type Initializer = Expression | InitializerList;

export interface InitializerList extends Located {
  readonly kind: 'list';
  readonly items: readonly { readonly designators: readonly Designator[]; readonly value: Initializer }[];
}

export type Designator =
  | { readonly kind: 'member'; readonly name: Name }
  | { readonly kind: 'index'; readonly first: Expression; readonly last?: Expression };

export type Expression = Located &
  (
    | { readonly kind: 'identifier' | 'number' | 'character'; readonly text: string }
    | { readonly kind: 'string'; readonly pieces: readonly string[] }
    /** The operand of `sizeof`, `typeof`, `_Generic` or a built-in function may be a type. */
    | { readonly kind: 'type'; readonly type: TypeName }
    | { readonly kind: 'prefix' | 'postfix'; readonly operator: string; readonly operand: Expression }
    /** Assignments and the comma included. */
    | { readonly kind: 'binary'; readonly operator: string; readonly left: Expression; readonly right: Expression }
    | {
        readonly kind: 'conditional';
        readonly condition: Expression;
        readonly ifTrue?: Expression;
        readonly ifFalse: Expression;
      }
    | { readonly kind: 'cast'; readonly type: TypeName; readonly operand: Expression }
    | { readonly kind: 'compound-literal'; readonly type: TypeName; readonly list: InitializerList }
    | { readonly kind: 'subscript'; readonly array: Expression; readonly index: Expression }
    | { readonly kind: 'member'; readonly record: Expression; readonly name: Name; readonly arrow: boolean }
    /** `_Generic(x, T: a, default: b)` is a call with the arguments `x, T, a, default, b`. */
    | { readonly kind: 'call'; readonly callee: Expression; readonly args: readonly Expression[] }
    | { readonly kind: 'statements'; readonly block: Block }
    | { readonly kind: 'unsupported'; readonly construct: 'inline assembly' | 'computed goto' }
  );

export type ExpressionOf<Kind> = Expression & { readonly kind: Kind };

export interface Block extends Located {
  readonly kind: 'block';
  readonly statements: readonly Statement[];
}

export type Statement = Located &
  (
    | Block
    | Declaration
    | StaticAssertion
    | { readonly kind: 'expression' | 'return'; readonly value?: Expression }
    | { readonly kind: 'if'; readonly condition: Expression; readonly then: Statement; readonly otherwise?: Statement }
    | { readonly kind: 'while' | 'do' | 'switch'; readonly condition: Expression; readonly body: Statement }
    | {
        readonly kind: 'for';
        readonly start?: Statement;
        readonly condition?: Expression;
        readonly step?: Expression;
        readonly body: Statement;
      }
    | { readonly kind: 'label'; readonly name: string; readonly body: Statement }
    /** `default` has no `first`. */
    | { readonly kind: 'case'; readonly first?: Expression; readonly last?: Expression; readonly body: Statement }
    | { readonly kind: 'goto'; readonly label: string }
    | { readonly kind: 'break' | 'continue' }
    | { readonly kind: 'pragmas'; readonly pragmas: readonly HlsPragma[]; readonly body: Statement }
  );

export type StatementOf<Kind> = Statement & { readonly kind: Kind };
