/** Transformations of values, which take no care over widths or over what is overwritten; and plain slips. */
import type { Transformation } from './reorder.js';
import {
  type Assignment,
  assignmentsIn,
  type Binary,
  binary,
  type Expression,
  type Linear,
  MARGIN,
  partsOf,
  rewritten,
  sitesIn,
  Substitution,
  sum,
} from './syntax.js';

const ASSOCIATIVE = ['+', '*', '^', '&', '|', 'MIN', 'MAX'];

/** Puts a temporary's one definition in the place of its reads, mostly with the conversion that the store made. */
export const removalOfTemporaries: Transformation = ({ variables, body }, random) =>
  variables.flatMap(({ name, type }) => {
    const [definition, ...others] = assignmentsIn(body).filter(({ statement }) => statement.target.name === name);
    if (!name.startsWith('t') || !definition || others.length > 0) return [];
    const { target, value } = definition.statement;
    const counters = target.subscripts.map((subscript) => Object.keys(sum(subscript, -MARGIN)));
    const isPlain = target.subscripts.every(
      (subscript, dimension) => counters[dimension].length === 1 && subscript[counters[dimension][0]] === 1,
    );
    // A definition that was moved away from its uses may name counters that they do not have.
    const isBeside = assignmentsIn(body).every(
      ({ statement, list }) => list === definition.list || !reads(statement, name),
    );
    if (!isPlain || (counters.length === 0 && !isBeside)) return [];
    return () => {
      const converted: Expression = random.chance(0.8) ? { kind: 'cast', type, value } : value;
      definition.list.splice(definition.position, 1);
      for (const { statement } of assignmentsIn(body))
        statement.value = rewritten(statement.value, (part) => {
          if (part.kind !== 'cell' || part.name !== name) return part;
          const trips = counters.map(([counter], dimension): [string, Linear] => [
            counter,
            sum(part.subscripts[dimension], -MARGIN),
          ]);
          return new Substitution(Object.fromEntries(trips)).expression(converted);
        });
    };
  });

export const commutation = byRule(({ left, operator, right }) =>
  [...ASSOCIATIVE, '-'].includes(operator) ? binary(right, operator, left) : undefined,
);

export const reassociation = byRule(({ left, operator, right }) => {
  if (![...ASSOCIATIVE, '-'].includes(operator)) return undefined;
  if (isOf(left, operator)) return binary(left.left, operator, binary(left.right, operator, right));
  return isOf(right, operator) ? binary(binary(left, operator, right.left), operator, right.right) : undefined;
});

export const distribution = byRule(({ left, operator, right }) => {
  const over = { '*': ['+', '-'], '&': ['^'], '>>': ['+', '^', '&'], '/': ['+'] }[operator] ?? [];
  if (isOf(left, ...over))
    return binary(binary(left.left, operator, right), left.operator, binary(left.right, operator, right));
  if (isOf(right, ...over))
    return binary(binary(left, operator, right.left), right.operator, binary(left, operator, right.right));
  return undefined;
});

export const slipInABound: Transformation = ({ body }, random) =>
  sitesIn(body).flatMap(({ statement: loop }) => {
    if (loop.kind !== 'loop') return [];
    return [loop.lowers, loop.uppers, loop.remainder?.uppers ?? []].flatMap((bounds) =>
      bounds.map((bound, position) => () => (bounds[position] = sum(bound, random.pick([-1, 1])))),
    );
  });

export const slipInASubscript: Transformation = ({ body }, random) =>
  assignmentsIn(body)
    .flatMap(({ statement: { target, value } }) => [target, ...partsOf(value)])
    .flatMap((cell) =>
      cell.kind === 'cell'
        ? cell.subscripts.map((old, dimension) => () => (cell.subscripts[dimension] = sum(old, random.pick([-1, 1]))))
        : [],
    );

function byRule(rule: (old: Binary) => Expression | undefined): Transformation {
  return ({ body }) =>
    assignmentsIn(body).flatMap(({ statement }) =>
      partsOf(statement.value).flatMap((old) => {
        const fresh = old.kind === 'binary' ? rule(old) : undefined;
        return fresh ? () => (statement.value = replaced(statement.value, old, fresh)) : [];
      }),
    );
}

function replaced(whole: Expression, old: Expression, fresh: Expression): Expression {
  if (whole === old) return fresh;
  if (whole.kind === 'cast') return { ...whole, value: replaced(whole.value, old, fresh) };
  if (whole.kind !== 'binary') return whole;
  return binary(replaced(whole.left, old, fresh), whole.operator, replaced(whole.right, old, fresh));
}

function isOf(expression: Expression, ...operators: string[]): expression is Binary {
  return expression.kind === 'binary' && operators.includes(expression.operator);
}

function reads({ value }: Assignment, name: string): boolean {
  return partsOf(value).some((part) => part.kind === 'cell' && part.name === name);
}
