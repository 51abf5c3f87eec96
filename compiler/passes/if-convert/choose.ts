/**
 * The tree of selects that picks one of several values. A few values are chosen as the branches chose them. Many
 * are split so that a late one passes few selects, and so that results of the same operation are neighbours, which
 * lets `simplify` move the select to their operands and keep one operation.
 */
import type { Emitter } from '../../ir/emitter.js';
import { type Operand, operandKey } from '../../ir/operand.js';
import { groupBy } from '../../support/collections.js';
import type { Predicates } from './predicates.js';
import type { SharedWork } from './shared-work.js';

/** One of several possibilities that exclude each other. Its condition is built only if it is needed. */
interface Alternative {
  readonly block: number;
  /** Whether it holds, given that a dominator of its block runs. */
  readonly condition: (given: number) => Operand;
  readonly value: Operand;
}

/** Alternatives, grouped by their values. */
type Choices = readonly (readonly Alternative[])[];

const FEW_VALUES = 4;

/** Gives the value of the alternative that holds; any of them where none holds. */
export type Choose = (alternatives: readonly Alternative[]) => Operand;

export function chooser(emitter: Emitter, predicates: Predicates, work: SharedWork): Choose {
  const dominatorOf = (choices: Choices): number =>
    predicates.commonDominator(choices.flat().map(({ block }) => block));

  const splitByBranch = (choices: Choices): Choices[] => {
    const top = dominatorOf(choices);
    const cut = Math.max(
      1,
      choices.findLastIndex((_, count) => count > 0 && dominatorOf(choices.slice(0, count)) !== top),
    );
    return [choices.slice(0, cut), choices.slice(cut)];
  };

  const splitByWork = (choices: Choices): Choices[] => {
    const stages = groupBy(choices, ([{ value }]) => work.stageOf(value));
    const last = Math.max(...stages.keys());
    if (stages.size > 1) return [stages.get(last) ?? [], choices.filter(([{ value }]) => work.stageOf(value) < last)];
    const kinds = [...groupBy(choices, ([{ value }]) => work.kindOf(value)).values()];
    const units = kinds.length > 1 ? kinds : choices.map((choice) => [choice]);
    return [units.slice(0, units.length >> 1).flat(), units.slice(units.length >> 1).flat()];
  };

  const among = (choices: Choices, split: (choices: Choices) => Choices[]): Operand => {
    if (choices.length === 1) return choices[0][0].value;
    // The part with fewer alternatives has the simpler condition.
    const [tested, other] = split(choices).sort((a, b) => a.flat().length - b.flat().length);
    const given = dominatorOf(choices);
    const condition = predicates.any(tested.flat().map((alternative) => alternative.condition(given)));
    return emitter.select(condition, among(tested, split), among(other, split));
  };

  return (alternatives) => {
    const choices = [...groupBy(alternatives, ({ value }) => operandKey(work.firstEqual(value))).values()];
    return among(choices, choices.length > FEW_VALUES ? splitByWork : splitByBranch);
  };
}
