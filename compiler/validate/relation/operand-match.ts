/**
 * The solver is poor at arithmetic, even where it need only see that the inputs agree. So when an operation has been
 * narrowed, its operands are compared by themselves.
 */
import type { Operator } from '../../ir/operators.js';
import type { Computation } from '../execution/walk.js';
import type { Prover } from '../prover/prover.js';
import type { Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';

/** The low bits of these depend on the low bits of their operands alone. */
const RING: readonly Operator[] = ['add', 'sub', 'mul'];
const DIVISIONS: readonly Operator[] = ['udiv', 'urem', 'sdiv', 'srem'];

/** True only where the new result is the low bits of the old one wherever the guard holds. */
export function agreeByOperands(
  terms: Terms,
  prover: Prover,
  old: Computation,
  fresh: Computation,
  guard: Term,
): boolean {
  const [wide, narrow] = [old, fresh].map(({ action }) => action.result.width);
  const operators = [old, fresh].map(({ action }) => action.operator);
  if (narrow > wide) return false;
  if (operators.every((operator) => DIVISIONS.includes(operator))) return divideAlike(terms, prover, old, fresh, guard);
  const [operator] = operators;
  if (operator !== operators[1] || !RING.includes(operator) || (operator !== 'mul' && narrow === wide)) return false;

  const [cut, value] = [old, fresh].map((side) => terms.low(resultOf(terms, side), narrow));
  if (operator !== 'mul' && prover.areEqual(cut, value, guard, 'plain')) return true;
  const stake = operator === 'mul' ? 'needed' : 'likely';
  if (!fresh.args.every((arg, at) => prover.areEqual(terms.low(old.args[at], narrow), arg, guard, stake))) return false;
  return prover.areEqual(cut, value, guard, 'derived');
}

function divideAlike(terms: Terms, prover: Prover, old: Computation, fresh: Computation, guard: Term): boolean {
  const [wide, narrow] = [old, fresh].map(({ action }) => action.result.width);
  const extensions = (arg: Term): Term[] =>
    narrow < wide ? [arg, terms.compute('sext', [arg], [narrow], wide)] : [arg];
  const args = old.args.map(
    (arg, at) => extensions(fresh.args[at]).find((other) => prover.areEqual(other, arg, guard, 'needed')) ?? arg,
  );
  return prover.areEqual(terms.low(resultOf(terms, { ...old, args }), narrow), resultOf(terms, fresh), guard, 'guess');
}

function resultOf(terms: Terms, { action: { operator, result }, args }: Computation): Term {
  return terms.compute(operator, args, [result.width, result.width], result.width);
}
