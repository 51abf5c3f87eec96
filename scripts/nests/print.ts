/** Loop nests as C. */
import {
  type Expression,
  type Linear,
  MARGIN,
  MOST_TRIPS,
  type Nests,
  type Statement,
  sum,
  type Variable,
} from './syntax.js';

export function printNests({ variables, counterType, prologue, body, result }: Nests): string {
  const lines = [...printBody(body, counterType), `return ${printExpression(result)};`];
  const isUsed = ({ name }: Variable): boolean => lines.some((line) => new RegExp(`\\b${name}\\b`).test(line));
  const locals = variables.filter((variable) => variable.storage !== 'global' && isUsed(variable));
  return [
    '#define MIN(x, y) ((x) < (y) ? (x) : (y))',
    '#define MAX(x, y) ((x) > (y) ? (x) : (y))',
    ...variables.filter(({ storage }) => storage === 'global').map(printDeclaration),
    'long long f(int n, int m, int k) {',
    ...indented([...locals.map(printDeclaration), prologue, ...lines]),
    '}\n',
  ].join('\n');
}

/** A vector is twice as long as a row, for subscripts such as `i + j`. */
function printDeclaration({ name, type, dimensions, storage }: Variable): string {
  const lengths = `[${(dimensions === 1 ? 2 : 1) * (MOST_TRIPS + 2 * MARGIN)}]`.repeat(dimensions);
  const start = storage === 'local' && dimensions === 0 ? ' = 0' : '';
  return `${storage === 'static' ? 'static ' : ''}${type} ${name}${lengths}${start};`;
}

function printBody(body: readonly Statement[], type: string): string[] {
  const block = (head: string, inner: readonly Statement[]): string[] => {
    const lines = printBody(inner, type);
    return lines.length > 0 ? [`${head} {`, ...indented(lines), '}'] : [];
  };
  return body.flatMap((statement) => {
    if (statement.kind === 'assignment')
      return [`${printExpression(statement.target)} = ${printExpression(statement.value)};`];
    if (statement.kind === 'if') return block(`if (${printExpression(statement.test)})`, statement.body);
    const { counter, lowers, uppers, step, remainder } = statement;
    if (step < 0) {
      const last = uppers.map((upper) => sum(upper, -1));
      const head = `${type} ${counter} = ${extreme('MIN', last)}; ${counter} >= ${extreme('MAX', lowers)}; ${counter}--`;
      return block(`for (${head})`, statement.body);
    }
    const start = `${type} ${counter} = ${extreme('MAX', lowers)};`;
    const rest = `${counter} < ${extreme('MIN', uppers)}; ${counter}${step === 1 ? '++' : ` += ${step}`}`;
    if (!remainder) return block(`for (${start} ${rest})`, statement.body);
    const second = block(`for (; ${counter} < ${extreme('MIN', remainder.uppers)}; ${counter}++)`, remainder.body);
    return ['{', ...indented([start, ...block(`for (; ${rest})`, statement.body), ...second]), '}'];
  });
}

function extreme(macro: 'MIN' | 'MAX', bounds: readonly Linear[]): string {
  return bounds.map(printLinear).reduce((a, b) => `${macro}(${a}, ${b})`);
}

function printExpression(expression: Expression, isOperand = false): string {
  const enclosed = (text: string): string => (isOperand && /[ -]/.test(text) ? `(${text})` : text);
  switch (expression.kind) {
    case 'cell':
      return expression.name + expression.subscripts.map((subscript) => `[${printLinear(subscript)}]`).join('');
    case 'linear':
      return enclosed(printLinear(expression.value));
    case 'cast':
      return `(${expression.type})${printExpression(expression.value, true)}`;
    case 'binary': {
      const { left, operator, right } = expression;
      return /\w/.test(operator)
        ? `${operator}(${printExpression(left)}, ${printExpression(right)})`
        : enclosed(`${printExpression(left, true)} ${operator} ${printExpression(right, true)}`);
    }
  }
}

function printLinear({ '': constant, ...names }: Linear): string {
  const parts = Object.entries(names).map(([name, factor]) => `${factor} * ${name}`.replace(/^(-?)1 \* /, '$1'));
  return [...parts, ...(constant ? [constant] : [])].join(' + ').replaceAll('+ -', '- ') || '0';
}

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}
