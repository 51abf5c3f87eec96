/** A machine as an `.fsmd` file spells it; docs/check.md describes the format. */
import type { SourceLocation } from '../../support/diagnostics.js';

export interface Name {
  readonly name: string;
  readonly location: SourceLocation;
}

/** A variable, or an element of an array. */
export interface Place extends Name {
  readonly kind: 'place';
  readonly subscripts: readonly Expression[];
}

export type Expression =
  | Place
  | { readonly kind: 'number'; readonly value: bigint }
  | { readonly kind: 'unary'; readonly operator: string; readonly operand: Expression }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Expression; readonly right: Expression };

export type Operation =
  | { readonly kind: 'assign'; readonly place: Place; readonly value: Expression }
  | { readonly kind: 'read'; readonly place: Place; readonly port: Name }
  | { readonly kind: 'write'; readonly port: Name; readonly value: Expression };

export interface TransitionText {
  /** Absent where the file has `-`. */
  readonly condition?: Expression;
  readonly operations: readonly Operation[];
  readonly target: Name;
  readonly location: SourceLocation;
}

export interface StateText extends Name {
  readonly transitions: readonly TransitionText[];
}

/** The first state is the reset state. */
export type MachineText = readonly StateText[];

/** The places whose values an expression uses, those in subscripts too. */
function placesIn(root: Expression): Place[] {
  const parts = [root];
  for (const part of parts) {
    if (part.kind === 'place') parts.push(...part.subscripts);
    else if (part.kind === 'unary') parts.push(part.operand);
    else if (part.kind === 'binary') parts.push(part.left, part.right);
  }
  return parts.filter((part) => part.kind === 'place');
}

export function placesUsedBy(operation: Operation): Place[] {
  const subscripts = operation.kind === 'write' ? [] : operation.place.subscripts;
  return [...subscripts, ...(operation.kind === 'read' ? [] : [operation.value])].flatMap(placesIn);
}

export function placesUsedOn({ condition, operations }: TransitionText): Place[] {
  return [...(condition ? placesIn(condition) : []), ...operations.flatMap(placesUsedBy)];
}

export function placesAssignedOn({ operations }: TransitionText): Place[] {
  return operations.flatMap((operation) => (operation.kind === 'write' ? [] : [operation.place]));
}

/** The file's order means nothing, except among the operations on one array or one port. */
export function inOrderOfEffect(operations: readonly Operation[]): Operation[] {
  const rank = (operation: Operation): string =>
    `${operation.kind} ${(operation.kind === 'assign' ? operation.place : operation.port).name}`;
  return operations.toSorted((a, b) => Number(rank(a) > rank(b)) - Number(rank(a) < rank(b)));
}

/** Whether a transition is plainly taken if none before it is. */
export function isSure({ condition }: TransitionText, previous?: TransitionText): boolean {
  const spell = (expression: Expression): string =>
    JSON.stringify(expression, (key, part: unknown) =>
      key === 'location' ? undefined : key === 'value' ? String(part) : part,
    );
  const negates = (a: Expression, b: Expression): boolean =>
    a.kind === 'unary' && a.operator === '!' && spell(a.operand) === spell(b);
  const other = previous?.condition;
  return !condition || (other !== undefined && (negates(condition, other) || negates(other, condition)));
}
