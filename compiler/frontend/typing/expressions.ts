/** From the syntax of an expression to its typed tree. */
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import { suggestName } from '../suggest.js';
import type * as Ast from '../syntax/ast.js';
import { isBinaryOperator } from './arithmetic.js';
import { checkCall } from './calls.js';
import type { Checker } from './checker.js';
import { compatibleUnqualified } from './compatibility.js';
import { evaluateTruth } from './constants.js';
import { addressOf, cast, holding, requireScalar, sequence, valueOf } from './conversions.js';
import { describe } from './describe.js';
import { characterLiteral, constantOf, numberLiteral } from './literals.js';
import { selectMember } from './members.js';
import { compoundLiteral, stringObject, temporary } from './objects.js';
import * as operators from './operators.js';
import { alignmentOfPlace, bitWidthOf, isPlace } from './places.js';
import type { Expression, Place } from './tree.js';
import * as types from './types.js';
import { INT } from './types.js';
import { afterItsLengths, unitsIn } from './variable-lengths.js';

const INSTEAD = { 'inline assembly': 'write it in C', 'computed goto': "use a 'switch'" };

export function checkExpression(checker: Checker, syntax: Ast.Expression): Expression | Place {
  const { location } = syntax;
  switch (syntax.kind) {
    case 'identifier':
      return identifier(checker, syntax.text, location);
    case 'number':
      return numberLiteral(syntax.text, location);
    case 'character':
      return characterLiteral(syntax.text, location);
    case 'string':
      return stringObject(checker, syntax.pieces, location);
    case 'type':
      throw new InputError('expected an expression, not a type', location);
    case 'prefix':
      return prefix(checker, syntax.operator, syntax.operand, location);
    case 'postfix':
      return step(checker, syntax.operator, syntax.operand, location, true);
    case 'binary':
      return infix(checker, syntax);
    case 'conditional':
      return conditional(checker, syntax);
    case 'cast':
      return afterItsLengths(checker, () => castExpression(checker, syntax));
    case 'compound-literal':
      return compoundLiteral(checker, checker.typeName(syntax.type), syntax.list, location);
    case 'subscript':
      return subscript(checker, syntax);
    case 'member':
      return member(checker, syntax);
    case 'call':
      return checkCall(checker, syntax);
    case 'statements':
      return statementExpression(checker, syntax.block, location);
    case 'unsupported': {
      const [message, advice] = [`${syntax.construct} cannot become hardware`, INSTEAD[syntax.construct]];
      return { kind: 'unsupported', message, advice, type: types.pointerTo(types.VOID), location };
    }
  }
}

const MACRO_HEADERS: readonly (readonly [RegExp, string])[] = [
  [/^NULL$/, 'stddef.h'],
  [/^(true|false|bool)$/, 'stdbool.h'],
  [/^(U?INT\d+_M(AX|IN)|u?int\d+_t)$/, 'stdint.h'],
  [/^(U?(CHAR|SHRT|INT|LONG|LLONG)_M(AX|IN)|CHAR_BIT)$/, 'limits.h'],
];

function identifier(checker: Checker, name: string, location: SourceLocation): Expression | Place {
  const meaning = checker.names.find(name) ?? checker.entities.get(name);
  if (meaning?.kind === 'enumerator') return constantOf(meaning.value, meaning.type, location);
  if (meaning && meaning.kind !== 'typedef') return { kind: 'entity', entity: meaning, type: meaning.type, location };
  if (checker.function && /^__(func|FUNCTION|PRETTY_FUNCTION)__$/.test(name))
    return stringObject(checker, [`"${checker.function.entity.name}"`], location);
  const header = MACRO_HEADERS.find(([pattern]) => pattern.test(name))?.[1];
  const advice = header ? `add '#include <${header}>'` : suggestName(name, checker.names.visibleNames());
  throw new InputError(`use of undeclared identifier '${name}'`, location, advice);
}

function prefix(
  checker: Checker,
  operator: string,
  operand: Ast.Expression,
  location: SourceLocation,
): Expression | Place {
  switch (operator) {
    case '+':
    case '-':
    case '~':
    case '!':
      return operators.unary(operator, checker.value(operand), location);
    case '*':
      return operators.dereference(checker.value(operand), location);
    case '&': {
      const place = operators.requireLvalue(checker.expression(operand), 'take the address of', location);
      if (bitWidthOf(place) !== undefined) throw new InputError('cannot take the address of a bit-field', location);
      return addressOf(place, checker.misalignedSizes);
    }
    case '++':
    case '--':
      return step(checker, operator, operand, location, false);
    default:
      return afterItsLengths(checker, () => measure(checker, operator, operand, location));
  }
}

function step(
  checker: Checker,
  operator: string,
  operand: Ast.Expression,
  location: SourceLocation,
  yieldsOld: boolean,
): Expression {
  const amount = constantOf(1, INT, location);
  return operators.update(checker, checker.expression(operand), {
    operator: operator === '++' ? '+' : '-',
    amount,
    yieldsOld,
    location,
  });
}

/** `sizeof` and `_Alignof`. */
function measure(checker: Checker, operator: string, syntax: Ast.Expression, location: SourceLocation): Expression {
  const operand = syntax.kind === 'type' ? undefined : checker.expression(syntax);
  const type = operand?.type ?? checker.typeOf(syntax);
  if (operand && bitWidthOf(operand) !== undefined) throw new InputError(`'${operator}' of a bit-field`, location);
  if (!types.isComplete(type) && (type.kind === 'record' || type.kind === 'array'))
    throw new InputError(`'${operator}' of the incomplete type ${describe(type)}`, location);
  if (operator === 'sizeof') {
    const { unit, count } = unitsIn(type, location);
    const size = constantOf(types.sizeOf(unit), types.UNSIGNED, location);
    if (!count) return size;
    // Only here does C evaluate the operand.
    const bytes = operators.binary('*', size, count, location);
    return operand ? sequence(valueOf(operand), bytes) : bytes;
  }
  const variable = operand?.kind === 'entity' && operand.entity.kind === 'variable' ? operand.entity : undefined;
  if (variable?.alignment) return constantOf(variable.alignment, types.UNSIGNED, location);
  const limit = operand?.kind === 'member' ? alignmentOfPlace(operand) : Infinity;
  return constantOf(Math.min(limit, types.alignmentOf(type)), types.UNSIGNED, location);
}

function infix(checker: Checker, syntax: Ast.ExpressionOf<'binary'>): Expression {
  const { operator, location } = syntax;
  const target = checker.expression(syntax.left);
  const right = checker.value(syntax.right);
  if (operator === '=') return operators.assign(checker, target, right, location);
  const plain = isBinaryOperator(operator) ? operator : operator.slice(0, -1);
  operators.warnOfUndefinedResult(checker, plain, target.type, right);
  if (plain !== operator && operator.endsWith('=') && isBinaryOperator(plain))
    return operators.update(checker, target, { operator: plain, amount: right, location });
  const left = valueOf(target, checker.misalignedSizes);
  if (isBinaryOperator(operator)) return operators.binary(operator, left, right, location);
  if (operator !== '&&' && operator !== '||') return sequence(left, right);
  return { kind: 'logical', operator, left: requireScalar(left), right: requireScalar(right), type: INT, location };
}

function conditional(
  checker: Checker,
  { condition, ifTrue, ifFalse, location }: Ast.ExpressionOf<'conditional'>,
): Expression {
  const test = checker.value(condition);
  if (ifTrue) return operators.conditional(test, checker.value(ifTrue), checker.value(ifFalse), location);
  const choose = (held: Expression): Expression => operators.conditional(held, held, checker.value(ifFalse), location);
  return evaluateTruth(requireScalar(test)) === undefined ? holding(test, choose) : choose(test);
}

function castExpression(checker: Checker, syntax: Ast.ExpressionOf<'cast'>): Expression {
  const [type, operand] = [checker.typeName(syntax.type), checker.value(syntax.operand)];
  const members = type.kind === 'record' && type.record.keyword === 'union' ? types.membersOf(type) : [];
  if (members.some((member) => compatibleUnqualified(member.type, operand.type)))
    return valueOf(temporary(operand, type));
  return cast(operand, type, syntax.location);
}

function subscript(checker: Checker, syntax: Ast.ExpressionOf<'subscript'>): Place {
  // The pointer goes no further than this access, which can still see how the array is aligned.
  const [array, index] = [valueOf(checker.expression(syntax.array)), checker.value(syntax.index)];
  if (array.type.kind !== 'pointer' && index.type.kind !== 'pointer')
    throw new InputError(`${describe(array.type)} is not an array or a pointer`, syntax.location);
  if (array.type.kind !== 'integer' && index.type.kind !== 'integer')
    throw new InputError(`a subscript must be an integer, not ${describe(index.type)}`, syntax.index.location);
  return operators.dereference(operators.binary('+', array, index, syntax.location), syntax.location);
}

function member(checker: Checker, { record, name, arrow, location }: Ast.ExpressionOf<'member'>): Place {
  const operand = checker.expression(record);
  if (!arrow) return selectMember(isPlace(operand) ? operand : temporary(operand), name);
  if (operand.type.kind === 'record')
    throw new InputError(`${describe(operand.type)} is not a pointer`, name.location, "use '.'");
  return selectMember(operators.dereference(valueOf(operand), location), name);
}

function statementExpression(checker: Checker, { statements }: Ast.Block, location: SourceLocation): Expression {
  if (!checker.function) throw new InputError('a statement expression must be inside a function', location);
  return checker.inScope(() => {
    const [last, value] = splitOffValue(statements.at(-1));
    const checked = [...statements.slice(0, -1), ...last].map((statement) => checker.statement(statement));
    const result = value && checker.value(value);
    const body = { kind: 'block', statements: checked, location } as const;
    return { kind: 'statements', body, result, type: result?.type ?? types.VOID, location };
  });
}

/** The last statement of a statement expression gives its value, even behind labels and pragmas. */
function splitOffValue(last: Ast.Statement | undefined): [rest: Ast.Statement[], value?: Ast.Expression] {
  if (!last) return [[]];
  if (last.kind === 'expression') return [[], last.value];
  if (last.kind !== 'label' && last.kind !== 'pragmas') return [[last]];
  const [statements, value] = splitOffValue(last.body);
  return [[{ ...last, body: { kind: 'block', statements, location: last.location } }], value];
}
