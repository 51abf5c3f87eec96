import { type Operator, OPERATORS } from '../../ir/operators.js';
import type { SsaFunction } from '../../ir/program.js';
import { obtain } from '../../support/collections.js';
import type { Context, Operation, Pattern, Rule } from './rule.js';

/** What an operand is at a glance: a constant, the result of some operator, or neither. */
type Outline = Operator | 'constant' | 'other';

/** Finds the few rules that could fit an operation, going by the outlines of its operands. */
export class RuleSet {
  /** Functions in which these rules are known to find nothing. */
  readonly settled = new WeakSet<SsaFunction>();
  private readonly byOutline = new Map<string, readonly Rule[]>();

  constructor(private readonly rules: readonly Rule[]) {}

  candidatesFor({ operator, args }: Operation, context: Context): readonly Rule[] {
    const outlines = args.map((arg): Outline =>
      arg.kind === 'constant' ? 'constant' : (context.definitionOf(arg)?.operator ?? 'other'),
    );
    return obtain(this.byOutline, `${operator} ${outlines.join()}`, () => {
      const orders = OPERATORS[operator].commutative ? [outlines, outlines.toReversed()] : [outlines];
      return this.rules.filter(
        ({ pattern }) =>
          pattern.operators.includes(operator) &&
          orders.some((order) => pattern.args.every((part, position) => couldFit(part, order[position]))),
      );
    });
  }
}

function couldFit(pattern: Pattern, outline: Outline): boolean {
  if (pattern.kind === 'apply') return pattern.operators.some((operator) => operator === outline);
  return outline === 'constant' || (pattern.kind === 'letter' && !pattern.isConstant);
}
