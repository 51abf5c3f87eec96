/**
 * An expression is passed over as a flat run of operands and operators; giving it a shape is tree-sitter's work. The one
 * decision made here is whether a parenthesis opens a type name, and the scope of the name after it settles that.
 */
import type { Respeller } from './respeller.js';

const ASSIGNMENTS = new Set('= *= /= %= += -= <<= >>= &= ^= |='.split(' '));
const INFIX = new Set([...'* / % + - << >> < <= > >= == != & ^ | && ||'.split(' '), ...ASSIGNMENTS]);
const PREFIX = new Set('+ - ! ~ * & ++ -- sizeof _Alignof'.split(' '));

export function expression(input: Respeller, commas: boolean): void {
  for (;;) {
    operand(input);
    suffixes(input);
    const { text } = input.peek();
    if (input.accept('?')) {
      if (!input.at(':')) input.expression(true);
      input.expect(':');
    } else if (INFIX.has(text) || (commas && text === ',')) {
      input.keep();
    } else {
      return;
    }
  }
}

/** With its prefix operators and casts. */
function operand(input: Respeller): void {
  for (let measuring = false, prefixes = 0; ; prefixes++) {
    input.allowLevels('expression', prefixes);
    const token = input.peek();
    if (PREFIX.has(token.text)) {
      measuring = token.text === 'sizeof' || token.text === '_Alignof';
      input.keep(measuring ? 'sizeof' : token.text);
      continue;
    }
    if (token.text !== '(' || !input.atSpecifiers(1)) return primary(input);
    input.next();
    const note = { kind: 'type', type: input.typeName() } as const;
    input.drop(')');
    if (measuring && !input.at('{')) return input.insert('0', note, token);
    input.insert('(', note, token);
    input.insert('int');
    input.insert(')');
    if (input.at('{')) return initializer(input);
  }
}

function primary(input: Respeller): void {
  const token = input.peek();
  if (input.accept('(')) {
    if (input.at('{')) input.block();
    else input.expression(true);
    input.expect(')');
  } else if (token.kind === 'string') {
    const pieces: string[] = [];
    while (input.peek().kind === 'string') pieces.push(input.next().text);
    input.insert('0', { kind: 'string', pieces }, token);
  } else if (token.text === '&&' && input.atName(1)) {
    input.keep('0', { kind: 'unsupported', construct: 'computed goto' });
    input.next();
  } else if (token.kind === 'number' || token.kind === 'character' || input.atName()) {
    if (input.atSpecifiers()) input.fail(`unexpected type name '${token.text}': expected an expression`);
    // The grammar lets nothing be assigned to a number; and before `=`, it cannot take a name for a type.
    input.keep(ASSIGNMENTS.has(input.peek(1).text) ? 'x' : '0');
  } else {
    input.fail('expected an expression');
  }
}

function suffixes(input: Respeller): void {
  for (;;) {
    if (input.accept('[')) subscript(input);
    else if (input.at('(')) argumentList(input);
    else if (input.accept('.') || input.accept('->')) input.expectName('the name of a member');
    else if (input.at('++') || input.at('--')) postfixStep(input);
    else return;
  }
}

/** The grammar reads `-p++->x` as `((-p)++)->x`, so the operator is spelled as a member, which binds as it should. */
function postfixStep(input: Respeller): void {
  input.keep('.');
  input.insert('x');
}

/** The grammar wants parentheses around a comma here. */
function subscript(input: Respeller): void {
  const start = input.words.length;
  input.expression();
  if (input.accept(',')) {
    input.words.splice(start, 0, { spelling: '(', token: input.words[start].token });
    input.expression(true);
    input.insert(')');
  }
  input.expect(']');
}

function argumentList(input: Respeller): void {
  const callee = input.peek(-1).text;
  const isGeneric = callee === '_Generic';
  input.keep();
  if (input.accept(')')) return;
  for (let position = 0; ; position++) {
    const token = input.peek();
    const isMemberName = callee === '__builtin_offsetof' && position === 1;
    if (isMemberName || (isGeneric && token.text === 'default')) {
      input.keep('0');
      suffixes(input);
    } else if (input.atSpecifiers() && (isGeneric || callee.startsWith('__builtin_'))) {
      input.insert('0', { kind: 'type', type: input.typeName() }, token);
    } else {
      input.expression();
    }
    if (!input.at(isGeneric && position % 2 === 1 ? ':' : ',')) return input.expect(')');
    input.keep(',');
  }
}

export function initializer(input: Respeller): void {
  if (!input.accept('{')) return input.expression();
  while (!input.at('}')) {
    designators(input);
    input.nested('expression', () => initializer(input));
    if (!input.accept(',')) break;
  }
  input.expect('}');
}

/** The obsolete forms `member: value` and `[index] value` take the standard one. */
function designators(input: Respeller): void {
  const start = input.words.length;
  if (input.atName() && input.at(':', 1)) {
    input.insert('.');
    input.keep('x');
    return input.keep('=');
  }
  while (input.at('.') || input.at('[')) {
    if (input.accept('.')) {
      input.expectName('the name of a member');
    } else {
      input.keep();
      input.expression();
      if (input.accept('...')) input.expression();
      input.expect(']');
    }
  }
  if (input.words.length > start && !input.accept('=')) input.insert('=');
}
