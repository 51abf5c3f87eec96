/** Questions about one place in a function, given the conditions that lead to it. */
import { type Assumptions, assuming, OPPOSITE, truthOf } from '../../analysis/conditions.js';
import { comparisonsIn, decide, lineageOf } from '../../analysis/orders.js';
import type { Definitions } from '../../analysis/uses.js';
import { type Operand, operandKey, sameOperand } from '../../ir/operand.js';
import type { Operator } from '../../ir/operators.js';

/** How many levels of `and`, `or` and `not` are looked through. */
const LOGIC_DEPTH = 3;
/** An answer rests on at most so many comparisons: those that lie nearest to the question. */
const MOST_FACTS = 6;

export class Knowledge {
  constructor(private readonly definitions: Definitions) {}

  given(known: Assumptions, condition: Operand, holds: boolean): Assumptions {
    return assuming(known, { condition, holds }, this.definitions);
  }

  truthOf(known: Assumptions, condition: Operand, depth = LOGIC_DEPTH): boolean | undefined {
    const direct = truthOf(known, condition);
    const definition = this.definitions(condition);
    if (direct !== undefined || !definition || known.length === 0) return direct;
    const { operator, args } = definition;
    if (OPPOSITE[operator]) return this.compare(known, operator, args);
    if (depth === 0 || !['and', 'or', 'xor'].includes(operator)) return undefined;
    const [a, b] = args.map((arg) => this.truthOf(known, arg, depth - 1));
    if (operator === 'xor') return a === undefined || b === undefined ? undefined : a !== b;
    const decisive = operator === 'or';
    return a === decisive || b === decisive ? decisive : a === b ? a : undefined;
  }

  areEqual(known: Assumptions, a: Operand, b: Operand): boolean {
    if (sameOperand(a, b)) return true;
    const truth = a.width === 1 ? truthOf(known, a) : undefined;
    return truth === undefined ? this.compare(known, 'eq', [a, b]) === true : truth === truthOf(known, b);
  }

  /** Nearly every question is about values of which nothing is known, and ends before any reasoning. */
  private compare(known: Assumptions, operator: Operator, args: readonly Operand[]): boolean | undefined {
    const keysOf = (operand: Operand): string[] => lineageOf(operand, this.definitions).map(operandKey);
    const facts = comparisonsIn(known, this.definitions).map((fact) => ({ fact, keys: fact.args.flatMap(keysOf) }));
    const mentioning = (key: string): typeof facts => facts.filter(({ keys }) => keys.includes(key)).reverse();
    const sides = args.map(keysOf);
    if (sides.some((keys) => keys.length > 0 && keys.every((key) => mentioning(key).length === 0))) return undefined;

    const [subjects, relevant] = [new Set(sides.flat()), new Set<(typeof facts)[number]>()];
    for (const subject of subjects) {
      for (const entry of mentioning(subject)) {
        if (relevant.size === MOST_FACTS) break;
        relevant.add(entry);
        for (const key of entry.keys) subjects.add(key);
      }
    }
    if (relevant.size === 0) return undefined;
    const comparisons = [...relevant].map(({ fact }) => fact);
    return decide(comparisons, { operator, args }, this.definitions);
  }
}
