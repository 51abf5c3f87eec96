/** What the branches that led to a place say about one-bit values there. */
import { isConstant, type Operand, type Value } from '../ir/operand.js';
import type { Operator } from '../ir/operators.js';
import type { Terminator } from '../ir/program.js';
import type { Definitions } from './uses.js';

interface Assumption {
  readonly condition: Operand;
  readonly holds: boolean;
}

/** The latest last. Old ones are forgotten, so that a long chain of branches takes linear time. */
export type Assumptions = readonly (Assumption & { readonly condition: Value })[];

const REMEMBERED = 24;

/** The comparison that is true exactly when the given one is false, once its operands are swapped. */
export const OPPOSITE: Partial<Record<Operator, Operator>> = {
  eq: 'ne',
  ne: 'eq',
  ult: 'ule',
  ule: 'ult',
  slt: 'sle',
  sle: 'slt',
};

export function truthOf(known: Assumptions, condition: Operand): boolean | undefined {
  if (condition.kind === 'constant') return condition.value === 1n;
  return known.find((assumption) => assumption.condition.name === condition.name)?.holds;
}

/** What holds whichever of two ways was taken. */
export function common(a: Assumptions, b: Assumptions): Assumptions {
  return a.filter(({ condition, holds }) => truthOf(b, condition) === holds);
}

/** Looks through one level of `not`, `and` or `or` as well. */
function evaluate(known: Assumptions, condition: Operand, definitions: Definitions): boolean | undefined {
  const direct = truthOf(known, condition);
  const definition = definitions(condition);
  if (direct !== undefined || !definition || !['and', 'or', 'xor'].includes(definition.operator)) return direct;
  const [a, b] = definition.args.map((arg) => truthOf(known, arg));
  if (definition.operator === 'xor') return a === undefined || b === undefined ? undefined : a !== b;
  const decisive = definition.operator === 'or';
  return a === decisive || b === decisive ? decisive : a === b ? a : undefined;
}

/** Adds an assumption, and what follows from it by unit propagation through `and`, `or` and `not`. */
export function assuming(known: Assumptions, first: Assumption, definitions: Definitions): Assumptions {
  const all = [...known];
  const pending = [first];
  for (let next = pending.pop(); next && all.length < 2 * REMEMBERED; next = pending.pop()) {
    const { condition, holds } = next;
    if (condition.kind !== 'value' || truthOf(all, condition) !== undefined) continue;
    all.push({ condition, holds });
    for (const assumption of all) pending.push(...consequences(assumption, all, definitions));
  }
  return all.slice(-REMEMBERED);
}

function consequences({ condition, holds }: Assumption, known: Assumptions, definitions: Definitions): Assumption[] {
  const definition = definitions(condition);
  if (!definition) return [];
  const [a, b] = definition.args;
  if (definition.operator === 'xor' && isConstant(b, 1n)) return [{ condition: a, holds: !holds }];
  if (definition.operator !== 'and' && definition.operator !== 'or') return [];
  if (holds === (definition.operator === 'and')) return [a, b].map((part) => ({ condition: part, holds }));
  if (evaluate(known, a, definitions) === !holds) return [{ condition: b, holds }];
  return evaluate(known, b, definitions) === !holds ? [{ condition: a, holds }] : [];
}

/** What is known once the edge at `position` is taken: its own condition holds, and those before it do not. */
export function assumingEdge(
  known: Assumptions,
  terminator: Terminator,
  position: number,
  definitions: Definitions,
): Assumptions {
  if (terminator.kind !== 'branch') return known;
  const first = Math.max(0, position - 3);
  return terminator.cases
    .slice(first, position + 1)
    .reduce(
      (sofar, { condition }, offset) => assuming(sofar, { condition, holds: first + offset === position }, definitions),
      known,
    );
}
