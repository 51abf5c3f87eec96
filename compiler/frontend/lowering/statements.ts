/** From typed statements to blocks. */
import { constant, type Operand } from '../../ir/operand.js';
import { InputError } from '../../support/diagnostics.js';
import { evaluateTruth } from '../typing/constants.js';
import type { Expression, Statement, StatementOf, SwitchCase } from '../typing/tree.js';
import { sizeOf, widthOf } from '../typing/types.js';
import { branchOn, choose } from './conditions.js';
import { declare } from './initializers.js';
import type { Lowerer } from './lowerer.js';
import { clear } from './memory.js';
import { write } from './places.js';

/** Every loop is analysed with all that it holds, so the work grows with the square of the depth. */
const MOST_NESTED_LOOPS = 256;

export function lowerStatement(lowerer: Lowerer, statement: Statement): void {
  const { out } = lowerer;
  switch (statement.kind) {
    case 'block':
      for (const inner of statement.statements) lowerer.statement(inner);
      return;
    case 'declare':
      return declare(lowerer, statement.variable);
    case 'evaluate':
      return lowerer.effect(statement.value);
    case 'return':
      return lowerReturn(lowerer, statement.value);
    case 'if': {
      const { condition, then, otherwise } = statement;
      return choose(
        lowerer,
        'if',
        condition,
        () => lowerer.statement(then),
        otherwise && (() => lowerer.statement(otherwise)),
      );
    }
    case 'loop':
      return lowerer.pragmas.inLoop(statement.location, () => lowerLoop(lowerer, statement));
    case 'switch': {
      const subject = lowerer.value(statement.value);
      out.branch(
        statement.cases.map((arm) => [matches(lowerer, subject, arm), arm.label]),
        statement.otherwise,
      );
      lowerer.statement(statement.body);
      return out.enter(statement.exit);
    }
    case 'label':
      out.enter(statement.label);
      return lowerer.statement(statement.body);
    case 'goto':
      return out.jump(statement.label);
    case 'pragmas':
      for (const pragma of statement.pragmas) lowerer.pragmas.read(pragma);
      return lowerer.statement(statement.body);
  }
}

/** A function that should give a value and does not, gives zero. */
export function lowerReturn(lowerer: Lowerer, result?: Expression): void {
  const { out, resultType, resultObject } = lowerer;
  if (resultObject) {
    if (result) write(lowerer, resultObject, resultType, lowerer.valueOrMemory(result));
    else clear(out, resultObject, sizeOf(resultType));
    return out.finish({ kind: 'return', value: undefined });
  }
  const value = result ? lowerer.value(result) : constant(0, widthOf(resultType));
  out.finish({ kind: 'return', value: resultType.kind === 'void' ? undefined : value });
}

function matches({ out }: Lowerer, subject: Operand, { first, last }: SwitchCase): Operand {
  return first === last
    ? out.binary('eq', subject, first)
    : out.binary('ule', out.binary('sub', subject, first), last - first);
}

function lowerLoop(lowerer: Lowerer, { keyword, condition, step, body, next, exit }: StatementOf<'loop'>): void {
  const { out } = lowerer;
  const turn = { name: `${keyword}.body` };
  const test = keyword === 'for' ? { name: 'for.test' } : next;
  const lowerTest = (): void => {
    out.enter(test);
    if (condition) branchOn(lowerer, condition, turn, exit);
  };
  if (keyword !== 'do') lowerTest();
  out.enter(turn);
  // `do … while (0)` is a macro's way to write a block.
  const levels = condition && evaluateTruth(condition) === false ? 0 : 1;
  if ((lowerer.loopDepth += levels) > MOST_NESTED_LOOPS)
    throw new InputError(
      `loops are nested more than ${MOST_NESTED_LOOPS} deep`,
      out.location,
      'move the inner ones into a function',
    );
  lowerer.statement(body);
  lowerer.loopDepth -= levels;
  if (keyword === 'for') out.enter(next);
  if (step) lowerer.effect(step);
  if (keyword === 'do') lowerTest();
  else out.jump(test);
  out.enter(exit);
}
