/**
 * Pointers to arrays whose length is known only at run time, as in `void f(int n, int m, int a[n][m])`. They need no
 * allocation, only arithmetic. Each length is computed once, where control passes its declarator, and is held from there on.
 *
 *     int (*row)[m] = a;  row[i][j]      ⇒      let length = m;  *(row + 4 * (i * length) + 4 * j)
 */
import type { SourceLocation } from '../../support/diagnostics.js';
import type { Checker } from './checker.js';
import { convert, sequence } from './conversions.js';
import { constantOf } from './literals.js';
import type { Expression, Held } from './tree.js';
import { type CType, hasVariableSize, INT } from './types.js';

/** Gives what stands for the length in the array's type. Without a `bound`, as in `[*]`, it never gets a value. */
export function holdLength(checker: Checker, location: SourceLocation, bound?: Expression): Held {
  const held: Held = { kind: 'held', type: INT, location };
  if (bound) checker.lengths.push({ kind: 'let', held, value: convert(bound, INT), body: held, type: INT, location });
  return held;
}

/** Gives what `check` does, and the evaluations of the lengths that it met. */
export function withLengths<T>(checker: Checker, check: () => T): [T, Expression[]] {
  const outer = checker.lengths;
  checker.lengths = [];
  const [result, lengths] = [check(), checker.lengths];
  checker.lengths = outer;
  return [result, lengths];
}

/** For an expression that holds a type name. */
export function afterItsLengths(checker: Checker, check: () => Expression): Expression {
  const [result, lengths] = withLengths(checker, check);
  return lengths.reduceRight((body, length) => sequence(length, body), result);
}

/** A type of variable size is `count` times a `unit` of fixed size. */
export function unitsIn(type: CType, location: SourceLocation): { unit: CType; count?: Expression } {
  if (type.kind !== 'array' || !hasVariableSize(type)) return { unit: type };
  const { unit, count } = unitsIn(type.element, location);
  return { unit, count: times(type.variable ?? constantOf(type.length ?? 0, INT, location), count) };
}

export function times(left: Expression, right: Expression | undefined): Expression {
  return right ? { kind: 'binary', operator: '*', left, right, type: INT, location: left.location } : left;
}
