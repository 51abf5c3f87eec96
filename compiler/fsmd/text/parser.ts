/**
 * Reads the textual FSMD format of Banerjee's equivalence checker. A state is its name, its number of transitions,
 * and for each `condition | operations target`.
 *
 *     "sum"
 *     q0 1 - | read(n, N), i = 0, s = 0 q1 ;
 *     q1 2 i < n | s = s + a[i], i = i + 1 q1
 *          !(i < n) | write(S, s) q2 ;
 *     q2 0 ;
 */
import { ones } from '../../support/bits.js';
import { InputError, type Warn } from '../../support/diagnostics.js';
import { checkTreeDepth } from '../../support/limits.js';
import {
  type Expression,
  type MachineText,
  type Operation,
  type Place,
  placesUsedBy,
  type StateText,
  type TransitionText,
} from './syntax.js';
import { Tokens } from './tokens.js';

/** As in C, loosest first. */
const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %'];
export const PRECEDENCE = new Map(
  LEVELS.flatMap((signs, level) => signs.split(' ').map((sign) => [sign, level] as const)),
);

export function parseMachine(text: string, file: string, warn: Warn): MachineText {
  const tokens = new Tokens(text, file);
  if (tokens.peek().kind === 'string') tokens.take();
  const states = new Map<string, StateText>();
  do {
    const state = parseState(tokens);
    const earlier = states.get(state.name);
    if (earlier)
      throw new InputError(`state '${state.name}' is already defined on line ${earlier.location.line}`, state.location);
    states.set(state.name, state);
  } while (tokens.peek().kind !== 'end');

  for (const { target, operations } of [...states.values()].flatMap(({ transitions }) => transitions)) {
    if (!states.has(target.name))
      throw new InputError(
        `there is no state '${target.name}'`,
        target.location,
        `a final state is '${target.name} 0 ;'`,
      );
    checkSimultaneous(operations, warn);
  }
  return [...states.values()];
}

function parseState(tokens: Tokens): StateText {
  const state = tokens.name('the name of a state');
  if (!/^\d+$/.test(tokens.peek().text)) throw tokens.expected(`the number of transitions of '${state.name}'`);
  const count = tokens.take();
  const transitions: TransitionText[] = [];
  while (transitions.length < Number(count.text) && tokens.peek().text !== ';')
    transitions.push(parseTransition(tokens));
  if (transitions.length < Number(count.text))
    throw new InputError(
      `'${state.name}' announces ${count.text} transitions and has ${transitions.length}`,
      count.location,
    );
  if (!tokens.accept(';'))
    throw tokens.expected("';'", `'${state.name}' announces ${count.text} as its number of transitions`);
  return { ...state, transitions };
}

function parseTransition(tokens: Tokens): TransitionText {
  const { location } = tokens.peek();
  const isAlways = tokens.peek(1).text === '|' && tokens.accept('-');
  const condition = isAlways ? undefined : parseExpression(tokens, 0, '|');
  if (!tokens.accept('|')) throw tokens.expected("'|'", tokens.peek().text === '=' ? "compare with '=='" : undefined);
  const operations: Operation[] = [];
  if (!tokens.accept('-'))
    do operations.push(parseOperation(tokens));
    while (tokens.accept(','));
  return { condition, operations, target: tokens.name('the next state'), location };
}

function parseOperation(tokens: Tokens): Operation {
  const keyword = tokens.peek().text;
  if (tokens.peek(1).text !== '(' || (keyword !== 'read' && keyword !== 'write')) {
    const place = parsePlace(tokens, "an assignment, read, write or '-'");
    tokens.expect('=');
    return { kind: 'assign', place, value: parseExpression(tokens) };
  }
  tokens.take();
  tokens.expect('(');
  const afterComma = <T>(parse: () => T): T => {
    tokens.expect(',');
    const part = parse();
    tokens.expect(')');
    return part;
  };
  return keyword === 'read'
    ? { kind: 'read', place: parsePlace(tokens, 'a variable'), port: afterComma(() => tokens.name('a port')) }
    : { kind: 'write', port: tokens.name('a port'), value: afterComma(() => parseExpression(tokens)) };
}

function parsePlace(tokens: Tokens, what: string): Place {
  const name = tokens.name(what);
  if (tokens.peek().text === '(')
    throw new InputError(
      `'${name.name}' is called, but there are no functions`,
      name.location,
      'spell out what it computes',
    );
  const subscripts: Expression[] = [];
  while (tokens.accept('[')) {
    subscripts.push(parseExpression(tokens));
    tokens.expect(']');
  }
  return { kind: 'place', ...name, subscripts };
}

/** Takes operators from level `loosest` up, but not `stop`. */
function parseExpression(tokens: Tokens, loosest = 0, stop?: string): Expression {
  let left = parseOperand(tokens);
  for (let links = 1; ; links++) {
    const operator = tokens.peek().text;
    const level = PRECEDENCE.get(operator);
    if (level === undefined || level < loosest || operator === stop) return left;
    checkTreeDepth(links, tokens.take().location);
    left = { kind: 'binary', operator, left, right: parseExpression(tokens, level + 1, stop) };
  }
}

function parseOperand(tokens: Tokens): Expression {
  return tokens.nested(() => parseBareOperand(tokens));
}

function parseBareOperand(tokens: Tokens): Expression {
  const { kind, text, location } = tokens.peek();
  if (['-', '+', '!', '~'].some((sign) => tokens.accept(sign)))
    return { kind: 'unary', operator: text, operand: parseOperand(tokens) };
  if (tokens.accept('(')) {
    const inner = parseExpression(tokens);
    tokens.expect(')');
    return inner;
  }
  if (kind !== 'number') return parsePlace(tokens, 'a number or a variable');
  if (!/^(\d+|0x[\da-f]+)$/i.test(text)) throw new InputError(`'${text}' is not a number`, location);
  if (BigInt(text) > ones(32)) throw new InputError(`${text} does not fit in 32 bits`, location);
  return { kind: 'number', value: BigInt(tokens.take().text) };
}

/** The operations of a transition happen at once, which someone who thinks of statements may not expect. */
function checkSimultaneous(operations: readonly Operation[], warn: Warn): void {
  const assigned = new Set<string>();
  for (const operation of operations) {
    const stale = placesUsedBy(operation).find(({ name }) => assigned.has(name));
    if (stale)
      warn({
        severity: 'warning',
        message: `'${stale.name}' here has its value from before the transition`,
        location: stale.location,
        advice: 'to use the new value, put a state between the two operations',
      });
    if (operation.kind === 'write') continue;
    const { name, location, subscripts } = operation.place;
    if (assigned.has(name) && subscripts.length === 0)
      throw new InputError(`'${name}' is assigned twice in one transition`, location);
    assigned.add(name);
  }
}
