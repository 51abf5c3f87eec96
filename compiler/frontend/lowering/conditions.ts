/** Conditions, as one bit or as a branch. `&&`, `||` and `?:` become control flow; if-conversion may undo that later. */
import { constant, FALSE, type Operand, TRUE } from '../../ir/operand.js';
import { emitBinary, emitTruth, isComparison } from '../typing/arithmetic.js';
import { evaluateTruth } from '../typing/constants.js';
import type { Expression, ExpressionOf, Label } from '../typing/tree.js';
import { widthOf } from '../typing/types.js';
import { isBulky } from './bulky-structs.js';
import type { Lowerer } from './lowerer.js';
import type { Memory } from './memory.js';
import { fitsInValue, scratchObject, write } from './places.js';

export function lowerTruth(lowerer: Lowerer, condition: Expression): Operand {
  const { out } = lowerer;
  const known = evaluateTruth(condition);
  if (known !== undefined) return known ? TRUE : FALSE;
  return lowerer.at(condition.location, () => {
    if (condition.kind === 'unary' && condition.operator === '!')
      return out.not(lowerTruth(lowerer, condition.operand));
    if (condition.kind === 'binary' && isComparison(condition.operator)) {
      const { operator, left, right } = condition;
      return emitBinary(out, operator, left.type, lowerer.value(left), lowerer.value(right));
    }
    if (condition.kind !== 'logical') return emitTruth(out, condition.type, lowerer.value(condition));
    const truth = out.variable(1, 't');
    out.assign(truth, condition.operator === '&&' ? FALSE : TRUE);
    shortCircuit(lowerer, condition, () => out.assign(truth, lowerTruth(lowerer, condition.right)));
    return truth;
  });
}

/** Runs `lowerRight` where the left operand does not settle the result. */
export function shortCircuit(
  lowerer: Lowerer,
  { operator, left }: ExpressionOf<'logical'>,
  lowerRight: () => void,
): void {
  const [right, end] = ['right', 'end'].map((part) => ({ name: `${operator === '&&' ? 'and' : 'or'}.${part}` }));
  if (operator === '&&') branchOn(lowerer, left, right, end);
  else branchOn(lowerer, left, end, right);
  lowerer.out.enter(right);
  lowerRight();
  lowerer.out.enter(end);
}

export function branchOn(lowerer: Lowerer, condition: Expression, ifTrue: Label, ifFalse: Label): void {
  if (condition.kind === 'unary' && condition.operator === '!')
    return branchOn(lowerer, condition.operand, ifFalse, ifTrue);
  if (condition.kind !== 'logical')
    return lowerer.at(condition.location, () =>
      lowerer.out.branch([[lowerTruth(lowerer, condition), ifTrue]], ifFalse),
    );
  const isAnd = condition.operator === '&&';
  const right = { name: isAnd ? 'and.right' : 'or.right' };
  branchOn(lowerer, condition.left, isAnd ? right : ifTrue, isAnd ? ifFalse : right);
  lowerer.out.enter(right);
  branchOn(lowerer, condition.right, ifTrue, ifFalse);
}

/** Lowers one of two arms, in blocks named after `stem`. */
export function choose(
  lowerer: Lowerer,
  stem: string,
  condition: Expression,
  ifTrue: () => void,
  ifFalse?: () => void,
): void {
  const { out } = lowerer;
  const [then, otherwise, end] = ['then', 'else', 'end'].map((part) => ({ name: `${stem}.${part}` }));
  branchOn(lowerer, condition, then, ifFalse ? otherwise : end);
  out.enter(then);
  ifTrue();
  if (ifFalse) {
    out.jump(end);
    out.enter(otherwise);
    ifFalse();
  }
  out.enter(end);
}

export function lowerConditional(
  lowerer: Lowerer,
  { condition, ifTrue, ifFalse, type }: ExpressionOf<'conditional'>,
): Operand | Memory {
  if (!fitsInValue(lowerer, type)) return constant(0, 8);
  const result = isBulky(type) ? scratchObject(lowerer, 'choice', type) : lowerer.out.variable(widthOf(type), 't');
  const arm = (value: Expression) => (): void => {
    if (result.kind === 'memory') write(lowerer, result, type, lowerer.valueOrMemory(value));
    else lowerer.out.assign(result, lowerer.value(value));
  };
  choose(lowerer, 'choice', condition, arm(ifTrue), arm(ifFalse));
  return result;
}
