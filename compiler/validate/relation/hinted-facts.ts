/** The invariants that hints offer, as terms. */
import type { Bounds, Formula } from '../../fsmd/hints.js';
import { indexWidth, wordWidth } from '../../ir/memory-object.js';
import { fitsShape } from '../../ir/operator-definition.js';
import { OPERATORS } from '../../ir/operators.js';
import { readWord } from '../execution/memories.js';
import type { Side } from '../execution/side.js';
import type { Environment } from '../execution/environment.js';
import { variableSlot } from '../execution/slots.js';
import { areEqual, isNegative } from '../terms/comparisons.js';
import { LinearForm } from '../terms/linear-form.js';
import { remainder } from '../terms/products.js';
import type { Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';

export function variablesIn(formula: Formula): string[] {
  if (formula.kind === 'apply') return formula.args.flatMap(variablesIn);
  if (formula.kind === 'word') return variablesIn(formula.index);
  return formula.kind === 'value' ? [formula.name] : [];
}

/** Nothing where the formula does not make sense on that side. */
export function formulaValue(
  side: Side,
  formula: Formula,
  environment: Environment,
): { term: Term; width: number } | undefined {
  const { terms, effects } = side.setting;
  if (formula.kind === 'word') {
    const object = effects.objects.get(formula.object);
    const index = formulaValue(side, formula.index, environment);
    if (!object || !index) return undefined;
    const term = readWord(terms, side.contentsOf(object.name, environment), terms.low(index.term, indexWidth(object)));
    return { term, width: wordWidth(object) };
  }
  const { width } = formula;
  if (formula.kind === 'apply') {
    const args = formula.args.map((arg) => formulaValue(side, arg, environment));
    if (!args.every((arg) => arg !== undefined)) return undefined;
    const widths = args.map((arg) => arg.width);
    if (!fitsShape(OPERATORS[formula.operator].shape, widths, width)) return undefined;
    return {
      term: terms.compute(
        formula.operator,
        args.map(({ term }) => term),
        widths,
        width,
      ),
      width,
    };
  }
  const term =
    formula.kind === 'value' ? environment.get(variableSlot(formula.name)) : side.valueOf(formula, environment);
  return term && { term: terms.low(term, width), width };
}

export function spanOf({ least, greatest, stride = 1n }: Bounds): bigint {
  return stride > 0n && greatest >= least ? (greatest - least) / stride : -1n;
}

/** Any value of `width` bits within the bounds. */
export function anyWithin(terms: Terms, name: string, bounds: Bounds, width: number): Term {
  const { least, greatest, stride = 1n } = bounds;
  if (stride === 1n && least >= 0n) return terms.low(terms.table.symbol(name, { least, greatest }), width);
  return terms.wrap(LinearForm.of(terms.table.symbol(name, { greatest: spanOf(bounds) }), stride, least), width);
}

/** Where this holds of a value of `width` bits, `anyWithin` can stand for it. */
export function isWithin(terms: Terms, value: Term, bounds: Bounds, width: number): Term {
  const { least, greatest, stride = 1n } = bounds;
  const { table, logic } = terms;
  const offset = terms.wrap(LinearForm.of(value, 1n, -least), width);
  const inStep = areEqual(terms, remainder(terms, offset, table.constant(stride)), table.zero);
  if (least < 0n) return logic.and(inStep, isNegative(terms, LinearForm.of(offset, 1n, least - greatest - 1n)));
  const notBelow = logic.not(isNegative(terms, LinearForm.of(value, 1n, -least)));
  return logic.and(inStep, logic.and(notBelow, isNegative(terms, LinearForm.of(value, 1n, -greatest - 1n))));
}
