/**
 * The typed tree. Names are resolved, and all that C leaves unsaid is a node of its own: each conversion, each read of
 * an object, and the decay of each array. Lowering has no rule of the language left to apply.
 */
import type { FunctionAttribute } from '../../ir/program.js';
import type { SourceLocation } from '../../support/diagnostics.js';
import type { HlsPragma } from '../syntax/ast.js';
import type { CType, FunctionType, Member } from './types.js';

interface Located {
  readonly location: SourceLocation;
}

export type Entity = Variable | FunctionEntity;

/** String literals and compound literals are variables too. Later declarations fill in what earlier ones left open. */
export interface Variable {
  readonly kind: 'variable';
  readonly name: string;
  /** Where it has one, it is linked by this and not by `name`. */
  assemblerName?: string;
  readonly storage: 'external' | 'static' | 'automatic';
  type: CType;
  location: SourceLocation;
  defined: boolean;
  weak?: boolean;
  addressTaken?: boolean;
  /** What its attributes ask for. */
  alignment?: number;
  initializer?: Initializer;
  readonly literal?: 'string' | 'compound';
}

export interface FunctionEntity {
  readonly kind: 'function';
  readonly name: string;
  assemblerName?: string;
  storage: 'external' | 'static';
  type: FunctionType;
  location: SourceLocation;
  readonly attributes: Set<FunctionAttribute>;
  /** Known only from a call. */
  implicit?: boolean;
  /** For more than a call by its name. */
  addressTaken?: boolean;
  /** Gives way to a definition in another file. */
  weak?: boolean;
  definition?: FunctionBody;
}

export interface FunctionBody {
  /** How arguments arrive. An old-style definition takes them promoted, and converts them to its `parameters`. */
  readonly type: FunctionType;
  readonly parameters: readonly Variable[];
  readonly body: Statement;
  readonly pragmas: readonly Pragma[];
}

export interface Pragma extends HlsPragma {
  /** What its `variable=` or `port=` names. */
  readonly variable?: Variable;
}

/** The parts of an object that are given a value, each over those before it. The rest is zero. */
export type Initializer = readonly InitializedPart[];

export interface InitializedPart extends Member {
  readonly value: Expression;
}

export type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=';
export type BinaryOperator = '+' | '-' | '*' | '/' | '%' | '&' | '|' | '^' | '<<' | '>>' | Comparison;

interface Typed extends Located {
  readonly type: CType;
}

/** An expression that names an object or a function, and does not read it. */
export type Place = Typed &
  (
    | { readonly kind: 'entity'; readonly entity: Entity }
    | { readonly kind: 'dereference'; readonly pointer: Expression }
    | { readonly kind: 'member'; readonly record: Place; readonly member: Member }
    /** An automatic object that is initialised each time that control passes here. */
    | { readonly kind: 'literal'; readonly variable: Variable; readonly isLvalue: boolean }
  );

/** Stands for a value that was computed once, by the `let` or `assign` around it. */
export interface Held extends Typed {
  readonly kind: 'held';
}

export type Expression = Typed &
  (
    | Held
    | { readonly kind: 'constant'; readonly bits: bigint }
    | { readonly kind: 'read'; readonly place: Place }
    | { readonly kind: 'address'; readonly place: Place }
    | { readonly kind: 'convert'; readonly operand: Expression }
    | { readonly kind: 'unary'; readonly operator: UnaryOperator; readonly operand: Expression }
    /** Both operands have one type, but for a shift. */
    | {
        readonly kind: 'binary';
        readonly operator: BinaryOperator;
        readonly left: Expression;
        readonly right: Expression;
      }
    /** `pointer` plus `index` times `scale` bytes. */
    | { readonly kind: 'offset'; readonly pointer: Expression; readonly index: Expression; readonly scale: number }
    | {
        readonly kind: 'logical';
        readonly operator: '&&' | '||';
        readonly left: Expression;
        readonly right: Expression;
      }
    | {
        readonly kind: 'conditional';
        readonly condition: Expression;
        readonly ifTrue: Expression;
        readonly ifFalse: Expression;
      }
    /** In `value`, `old` is what the target held. */
    | {
        readonly kind: 'assign';
        readonly target: Place;
        readonly value: Expression;
        readonly old?: Held;
        readonly yieldsOld?: boolean;
      }
    /** Without `held`, the comma operator. */
    | { readonly kind: 'let'; readonly held?: Held; readonly value: Expression; readonly body: Expression }
    | {
        readonly kind: 'call';
        readonly callee: Expression;
        readonly signature: FunctionType;
        readonly args: readonly Expression[];
      }
    | { readonly kind: 'statements'; readonly body: Statement; readonly result?: Expression }
    /** Where the unnamed arguments of the current function lie. */
    | { readonly kind: 'variadic-arguments' }
    /** Good C that cannot become hardware: an error only if it is reached. */
    | { readonly kind: 'unsupported'; readonly message: string; readonly advice: string }
  );

export type UnaryOperator = '-' | '~' | '!' | 'fabs' | 'sqrt' | 'signbit';

export type ExpressionOf<Kind> = Expression & { readonly kind: Kind };

/** Known by its identity. */
export interface Label {
  readonly name: string;
}

export interface SwitchCase {
  readonly first: bigint;
  readonly last: bigint;
  readonly label: Label;
}

export type Statement = Located &
  (
    | { readonly kind: 'block'; readonly statements: readonly Statement[] }
    | { readonly kind: 'declare'; readonly variable: Variable }
    | { readonly kind: 'evaluate'; readonly value: Expression }
    | { readonly kind: 'return'; readonly value?: Expression }
    | { readonly kind: 'if'; readonly condition: Expression; readonly then: Statement; readonly otherwise?: Statement }
    | {
        readonly kind: 'loop';
        readonly keyword: 'for' | 'while' | 'do';
        readonly condition?: Expression;
        readonly step?: Expression;
        readonly body: Statement;
        readonly next: Label;
        readonly exit: Label;
      }
    | {
        readonly kind: 'switch';
        readonly value: Expression;
        readonly cases: readonly SwitchCase[];
        readonly otherwise: Label;
        readonly body: Statement;
        readonly exit: Label;
      }
    | { readonly kind: 'label'; readonly label: Label; readonly body: Statement }
    /** `break` and `continue` included. */
    | { readonly kind: 'goto'; readonly label: Label }
    | { readonly kind: 'pragmas'; readonly pragmas: readonly Pragma[]; readonly body: Statement }
  );

export type StatementOf<Kind> = Statement & { readonly kind: Kind };

export interface TranslationUnit {
  /** Everything with linkage, by name. */
  readonly entities: ReadonlyMap<string, Entity>;
  /** The `static` variables of functions that have an `assemblerName`, by which the rest of the unit can reach them. */
  readonly namedLocals: readonly Variable[];
  /** The sizes of the scalars in packed records to which the unit makes pointers. */
  readonly misalignedSizes: ReadonlySet<number>;
}
