/** Statements. Each `break`, `continue`, `goto` and `case` leaves here tied to a label. */
import { obtain } from '../../support/collections.js';
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import type * as Ast from '../syntax/ast.js';
import type { Checker, OpenFunction, OpenSwitch } from './checker.js';
import { requireInteger } from './constants.js';
import { convert, convertForAssignment, promote, requireScalar } from './conversions.js';
import { checkDeclaration } from './declarations.js';
import { describe } from './describe.js';
import { checkPragmas } from './pragmas.js';
import { checkStaticAssertion } from './tags.js';
import type { Expression, Label, Statement } from './tree.js';

export function checkStatement(checker: Checker, open: OpenFunction, syntax: Ast.Statement): Statement {
  const { location } = syntax;
  const check = (inner: Ast.Statement): Statement => checkStatement(checker, open, inner);
  const block = (statements: readonly Statement[]): Statement => ({ kind: 'block', statements, location });
  switch (syntax.kind) {
    case 'block':
      return checker.inScope(() => block(syntax.statements.map(check)));
    case 'declaration':
      return block(checkDeclaration(checker, syntax));
    case 'static-assertion':
      checkStaticAssertion(checker, syntax);
      return block([]);
    case 'expression':
      return syntax.value ? { kind: 'evaluate', value: checker.value(syntax.value), location } : block([]);
    case 'return':
      return { kind: 'return', value: returned(checker, open, syntax.value, location), location };
    // Each of these is a scope, and so is each of its bodies, braces or not (C11 6.8.4, 6.8.5).
    case 'if':
      return checker.inScope(() => {
        const condition = requireScalar(checker.value(syntax.condition));
        const then = checker.inScope(() => check(syntax.then));
        const otherwise = checker.inScope(() => syntax.otherwise && check(syntax.otherwise));
        return { kind: 'if', condition, then, otherwise, location };
      });
    case 'while':
    case 'do': {
      const keyword = syntax.kind;
      return checker.inScope(() => loop(checker, open, keyword, syntax));
    }
    case 'for':
      return checker.inScope(() =>
        block([syntax.start ? check(syntax.start) : block([]), loop(checker, open, 'for', syntax)]),
      );
    case 'switch':
      return checker.inScope(() => switchStatement(checker, open, syntax.condition, syntax.body, location));
    case 'case':
      return { kind: 'label', label: caseLabel(checker, open, syntax), body: check(syntax.body), location };
    case 'label':
    case 'goto': {
      const name = syntax.kind === 'label' ? syntax.name : syntax.label;
      const label = obtain(open.labels, name, () => ({ name, defined: false, location }));
      if (syntax.kind === 'goto') return { kind: 'goto', label, location };
      if (label.defined) throw new InputError(`redefinition of the label '${name}'`, location);
      label.defined = true;
      return { kind: 'label', label, body: check(syntax.body), location };
    }
    case 'break':
    case 'continue': {
      const [label, within] =
        syntax.kind === 'break' ? [open.enclosing.exit, 'loop or switch'] : [open.enclosing.next, 'loop'];
      if (!label) throw new InputError(`'${syntax.kind}' is not in a ${within}`, location);
      return { kind: 'goto', label, location };
    }
    case 'pragmas':
      return { ...syntax, pragmas: checkPragmas(checker, syntax.pragmas), body: check(syntax.body) };
  }
}

function returned(
  checker: Checker,
  { entity }: OpenFunction,
  syntax: Ast.Expression | undefined,
  location: SourceLocation,
): Expression | undefined {
  const { result } = entity.type;
  const value = syntax && checker.value(syntax);
  if (result.kind === 'void') {
    if (value && value.type.kind !== 'void')
      checker.warn(`'${entity.name}' returns 'void', so this value is lost`, location);
    return value && convert(value, result);
  }
  if (!value) checker.warn(`'${entity.name}' should return a value`, location, 'it returns zero here');
  return value && convertForAssignment(value, result, `the result of '${entity.name}'`, checker.warn);
}

function inside(
  checker: Checker,
  open: OpenFunction,
  enclosing: OpenFunction['enclosing'],
  body: Ast.Statement,
): Statement {
  const outer = open.enclosing;
  open.enclosing = { ...outer, ...enclosing };
  const checked = checker.inScope(() => checkStatement(checker, open, body));
  open.enclosing = outer;
  return checked;
}

function loop(
  checker: Checker,
  open: OpenFunction,
  keyword: 'for' | 'while' | 'do',
  syntax: Omit<Ast.StatementOf<'for'>, 'kind'>,
): Statement {
  const next = { name: `${keyword}.${keyword === 'for' ? 'step' : 'test'}` };
  const exit = { name: `${keyword}.end` };
  const bodyFirst = keyword === 'do' ? inside(checker, open, { next, exit }, syntax.body) : undefined;
  const condition = syntax.condition && requireScalar(checker.value(syntax.condition));
  const step = syntax.step && checker.value(syntax.step);
  const body = bodyFirst ?? inside(checker, open, { next, exit }, syntax.body);
  return { kind: 'loop', keyword, condition, step, body, next, exit, location: syntax.location };
}

function switchStatement(
  checker: Checker,
  open: OpenFunction,
  subject: Ast.Expression,
  syntax: Ast.Statement,
  location: SourceLocation,
): Statement {
  const value = promote(checker.value(subject));
  if (value.type.kind !== 'integer')
    throw new InputError(`'switch' needs an integer, not ${describe(value.type)}`, subject.location);
  const exit = { name: 'switch.end' };
  const found: OpenSwitch = { type: value.type, cases: [] };
  const body = inside(checker, open, { exit, switch: found }, syntax);
  const sorted = found.cases.toSorted((a, b) => Number(a.first - b.first));
  const repeated = sorted.find(({ first }, position) => position > 0 && first <= sorted[position - 1].last);
  if (repeated) throw new InputError(`duplicate case value ${repeated.first}`, repeated.location);
  return { kind: 'switch', value, cases: found.cases, otherwise: found.otherwise ?? exit, body, exit, location };
}

function caseLabel(checker: Checker, open: OpenFunction, syntax: Ast.StatementOf<'case'>): Label {
  const { location } = syntax;
  const found = open.enclosing.switch;
  if (!found) throw new InputError(`'${syntax.first ? 'case' : 'default'}' is not in a switch`, location);
  if (!syntax.first) {
    if (found.otherwise) throw new InputError("a second 'default' in one switch", location);
    return (found.otherwise = { name: 'switch.default' });
  }
  const [first, last] = [syntax.first, syntax.last ?? syntax.first].map((bound) => {
    const value = checker.value(bound);
    return requireInteger(value.type.kind === 'integer' ? convert(value, found.type) : value, 'the value of a case');
  });
  const label = { name: 'switch.case' };
  if (first <= last) found.cases.push({ first, last, label, location });
  return label;
}
