/**
 * The solver is poor at multipliers and dividers, even where it need only see that their inputs agree. So when one
 * has been narrowed, the operands are compared by themselves, and the rest is left to the normal form.
 */
import type { Operator } from '../../ir/operators.js';
import type { Computation } from '../execution/walk.js';
import type { Prover } from '../prover/prover.js';
import type { Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';

const HARD: readonly Operator[] = ['mul', 'udiv', 'urem', 'sdiv', 'srem'];

/** True only where the new result is the low bits of the old one wherever the guard holds. */
export function agreeByOperands(
  terms: Terms,
  prover: Prover,
  old: Computation,
  fresh: Computation,
  guard: Term,
): boolean {
  const [wide, narrow] = [old, fresh].map(({ action }) => action.result.width);
  if (!HARD.includes(old.action.operator) || !HARD.includes(fresh.action.operator) || narrow > wide) return false;
  const resultOf = ({ action }: Computation, args: readonly Term[]): Term => {
    const { width } = action.result;
    return terms.low(terms.compute(action.operator, args, [width, width], width), narrow);
  };
  const provedAs = (arg: Term, candidates: readonly Term[]): Term =>
    candidates.find((candidate) => prover.areEqual(candidate, arg, guard, 'needed')) ?? arg;

  if (old.action.operator === 'mul') {
    const args = fresh.args.map((arg, position) => provedAs(arg, [terms.low(old.args[position], narrow)]));
    return resultOf(fresh, args) === resultOf(old, old.args);
  }
  const extensions = (arg: Term): Term[] =>
    narrow < wide ? [arg, terms.compute('sext', [arg], [narrow], wide)] : [arg];
  const args = old.args.map((arg, position) => provedAs(arg, extensions(fresh.args[position])));
  return prover.areEqual(resultOf(old, args), resultOf(fresh, fresh.args), guard, 'guess');
}
