/** The programs that the campaign makes and transforms: loop nests with affine bounds and subscripts. */

/** A multiple of each name, and under the empty name a constant. None is zero. */
export type Linear = Readonly<Record<string, number>>;

/** A scalar has no subscripts. */
export interface Cell {
  readonly kind: 'cell';
  readonly name: string;
  subscripts: Linear[];
}

export interface Binary {
  readonly kind: 'binary';
  /** One of C's, or `MIN` or `MAX`. */
  readonly operator: string;
  readonly left: Expression;
  readonly right: Expression;
}

export type Expression =
  | Cell
  | Binary
  | { readonly kind: 'linear'; readonly value: Linear }
  | { readonly kind: 'cast'; readonly type: string; readonly value: Expression };

export interface Assignment {
  readonly kind: 'assignment';
  target: Cell;
  value: Expression;
}

/** The counter runs from the greatest of `lowers` to below the least of `uppers`, or back if the step is −1. */
export interface Loop {
  readonly kind: 'loop';
  readonly counter: string;
  lowers: Linear[];
  uppers: Linear[];
  step: number;
  body: Statement[];
  /** A second loop, which goes on by single steps from where this one stopped. */
  remainder?: { uppers: Linear[]; body: Statement[] };
}

export type Statement = Assignment | Loop | { readonly kind: 'if'; test: Expression; body: Statement[] };

export interface Variable {
  readonly name: string;
  readonly type: string;
  readonly dimensions: number;
  readonly storage: 'global' | 'local' | 'static';
}

/** A function `f(n, m, k)`, in which `n` and `m` bound the loops and `k` is data. */
export interface Nests {
  readonly variables: readonly Variable[];
  readonly counterType: string;
  /** C that keeps `n` and `m` between 0 and `MOST_TRIPS`. */
  readonly prologue: string;
  readonly body: Statement[];
  readonly result: Expression;
}

export const MOST_TRIPS = 100;
/** Subscripts keep so far from the ends of their arrays, so that no slip leaves one. */
export const MARGIN = 5;

export function sum(...parts: readonly (Linear | string | number)[]): Linear {
  const total: Record<string, number> = {};
  for (const part of parts) {
    const linear = typeof part === 'object' ? part : typeof part === 'string' ? { [part]: 1 } : { '': part };
    for (const [name, factor] of Object.entries(linear)) total[name] = (total[name] ?? 0) + factor;
  }
  return Object.fromEntries(Object.entries(total).filter(([, factor]) => factor !== 0));
}

export function times(linear: Linear | string, factor: number): Linear {
  return sum(Object.fromEntries(Object.entries(sum(linear)).map(([name, own]) => [name, own * factor])));
}

/** `a − b`, if that is a constant. */
export function distance(a: Linear, b: Linear): number | undefined {
  const difference = sum(a, times(b, -1));
  return Object.keys(difference).every((name) => name === '') ? (difference[''] ?? 0) : undefined;
}

export function linear(...parts: readonly (Linear | string | number)[]): Expression {
  return { kind: 'linear', value: sum(...parts) };
}

export function binary(left: Expression, operator: string, right: Expression): Binary {
  return { kind: 'binary', operator, left, right };
}

/** Rebuilds an expression from the leaves up. */
export function rewritten(expression: Expression, change: (part: Expression) => Expression): Expression {
  if (expression.kind === 'cast') return change({ ...expression, value: rewritten(expression.value, change) });
  if (expression.kind !== 'binary') return change(expression);
  return change(binary(rewritten(expression.left, change), expression.operator, rewritten(expression.right, change)));
}

export function partsOf(expression: Expression): Expression[] {
  if (expression.kind === 'binary') return [expression, ...partsOf(expression.left), ...partsOf(expression.right)];
  return expression.kind === 'cast' ? [expression, ...partsOf(expression.value)] : [expression];
}

/** Replaces some names in all bounds and subscripts at once. What it is given stays whole. */
export class Substitution {
  constructor(private readonly values: Readonly<Record<string, Linear>>) {}

  linear = (old: Linear): Linear =>
    sum(...Object.entries(old).map(([name, factor]) => times(this.values[name] ?? name, factor)));

  cell = (old: Cell): Cell => ({ ...old, subscripts: old.subscripts.map(this.linear) });

  expression = (old: Expression): Expression =>
    rewritten(old, (part) =>
      part.kind === 'cell' ? this.cell(part) : part.kind === 'linear' ? linear(this.linear(part.value)) : part,
    );

  body = (statements: readonly Statement[]): Statement[] =>
    statements.map((old) => {
      if (old.kind === 'assignment')
        return { ...old, target: this.cell(old.target), value: this.expression(old.value) };
      const body = this.body(old.body);
      if (old.kind === 'if') return { ...old, test: this.expression(old.test), body };
      const remainder = old.remainder && {
        uppers: old.remainder.uppers.map(this.linear),
        body: this.body(old.remainder.body),
      };
      return { ...old, lowers: old.lowers.map(this.linear), uppers: old.uppers.map(this.linear), body, remainder };
    });
}

/** A statement, in the list that holds it. */
export interface Site<Kind extends Statement = Statement> {
  readonly statement: Kind;
  readonly list: Statement[];
  readonly position: number;
}

export function sitesIn(list: Statement[]): Site[] {
  return list.flatMap((statement, position) => [
    { statement, list, position },
    ...(statement.kind === 'assignment' ? [] : sitesIn(statement.body)),
    ...(statement.kind === 'loop' ? sitesIn(statement.remainder?.body ?? []) : []),
  ]);
}

export function assignmentsIn(list: Statement[]): Site<Assignment>[] {
  return sitesIn(list).filter((site): site is Site<Assignment> => site.statement.kind === 'assignment');
}

/** Less those that have been unrolled. */
export function loopsIn(list: Statement[]): Site<Loop>[] {
  return sitesIn(list).filter(
    (site): site is Site<Loop> => site.statement.kind === 'loop' && !site.statement.remainder,
  );
}
