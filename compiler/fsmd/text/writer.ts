/** Writes a machine as an `.fsmd` file, which the parser reads back as the same machine. */
import { PRECEDENCE } from './parser.js';
import type { Expression, MachineText, Operation, TransitionText } from './syntax.js';

export function writeMachine(title: string, machine: MachineText): string {
  const states = machine.map(({ name, transitions }) => {
    const head = `${name} ${transitions.length}`;
    const lines = transitions.map((transition) => ` ${writeTransition(transition)} ${transition.target.name}`);
    return `${head}${lines.join(`\n${' '.repeat(head.length)}`)} ;\n`;
  });
  return `"${title.replace(/["”\p{Cc}]/gu, ' ')}"\n${states.join('')}`;
}

/** Without its target. */
export function writeTransition({ condition, operations }: TransitionText): string {
  return `${condition ? writeExpression(condition) : '-'} | ${operations.map(writeOperation).join(', ') || '-'}`;
}

function writeOperation(operation: Operation): string {
  switch (operation.kind) {
    case 'assign':
      return `${writeExpression(operation.place)} = ${writeExpression(operation.value)}`;
    case 'read':
      return `read(${writeExpression(operation.place)}, ${operation.port.name})`;
    case 'write':
      return `write(${operation.port.name}, ${writeExpression(operation.value)})`;
  }
}

/** Operators that bind more loosely than `loosest` get parentheses, and so does `|`, which would end a condition. */
function writeExpression(expression: Expression, loosest = 0): string {
  switch (expression.kind) {
    case 'number':
      return String(expression.value);
    case 'place':
      return expression.name + expression.subscripts.map((subscript) => `[${writeExpression(subscript)}]`).join('');
    case 'unary':
      return expression.operator + writeExpression(expression.operand, Infinity);
    case 'binary': {
      const { operator, left, right } = expression;
      const level = PRECEDENCE.get(operator) ?? 0;
      const text = `${writeExpression(left, level)} ${operator} ${writeExpression(right, level + 1)}`;
      return level < loosest || operator === '|' ? `(${text})` : text;
    }
  }
}
