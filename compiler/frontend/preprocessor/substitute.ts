/**
 * Fills in a macro's body for one use (C11 6.10.3.1 to 6.10.3.3), ready to be scanned again.
 *
 *   #define F(a, b) #a a ## b b        with #define N 4,   F(x, N)   gives   "x" xN 4
 */
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import { lexeme, spell, tokenize, withSpacing, type Lexeme } from './lexer.js';
import type { Meter } from './limits.js';
import type { BodyItem, DefinedMacro, Operand } from './macro.js';

export interface Invocation {
  readonly macro: DefinedMacro;
  readonly location: SourceLocation;
  /** As written. There is one too few where the variable arguments were left out altogether. */
  readonly args: readonly (readonly Lexeme[])[];
  /** An argument with its own macros expanded. Space leads it only where a macro at its start gave nothing. */
  readonly expanded: (index: number) => readonly Lexeme[];
  readonly charge: Meter;
}

export function substitute(call: Invocation): Lexeme[] {
  expandArguments(call, call.macro.body);
  return fill(call, call.macro.body);
}

/** `__COUNTER__` shows the order. gcc's is that of the body, whether or not a `__VA_OPT__` turns out to be kept. */
function expandArguments(call: Invocation, body: readonly BodyItem[]): void {
  for (const [position, { operand }] of body.entries()) {
    if (operand.kind === 'optional') expandArguments(call, operand.body);
    if (operand.kind === 'parameter' && !isTakenAsWritten(body, position)) call.expanded(operand.index);
  }
}

function isTakenAsWritten(body: readonly BodyItem[], position: number): boolean {
  return body[position].stringified || body[position].pasted || body.at(position + 1)?.pasted === true;
}

function fill(call: Invocation, body: readonly BodyItem[]): Lexeme[] {
  const result: Lexeme[] = [];
  for (const [position, item] of body.entries()) {
    const asWritten = isTakenAsWritten(body, position);
    let tokens = tokensOf(item.operand, asWritten, call);
    if (item.stringified) tokens = [stringify(tokens, call)];
    call.charge(tokens.length, call.location);
    const first = tokens.at(0) ?? lexeme('placemarker', '', call.location);
    const left = item.pasted ? result.pop() : undefined;
    if (!left) result.push(withSpacing(first, item.spaceBefore || (first.spaceBefore && !asWritten)));
    else if (left.text !== ',' || !isVariableArguments(item, call.macro)) result.push(paste(left, first, call));
    // GNU's `, ## __VA_ARGS__` pastes nothing: it drops the comma when there are no such arguments.
    else if (call.args.length === call.macro.parameters?.length) result.push(left, first);
    else result.push(first);
    for (let index = 1; index < tokens.length; index++) result.push(tokens[index]);
  }
  return result;
}

function isVariableArguments({ operand, stringified }: BodyItem, { variadic, parameters = [] }: DefinedMacro): boolean {
  return variadic && !stringified && operand.kind === 'parameter' && operand.index === parameters.length - 1;
}

function tokensOf(operand: Operand, asWritten: boolean, call: Invocation): readonly Lexeme[] {
  switch (operand.kind) {
    case 'token':
      return [lexeme(operand.token.kind, operand.token.text, call.location)];
    case 'parameter':
      return asWritten ? (call.args.at(operand.index) ?? []) : call.expanded(operand.index);
    case 'optional': {
      const rest = call.expanded((call.macro.parameters?.length ?? 0) - 1);
      return rest.some((token) => token.kind !== 'placemarker') ? fill(call, operand.body) : [];
    }
  }
}

export function quote(text: string): string {
  return `"${escape(text)}"`;
}

function escape(text: string): string {
  return text.replace(/["\\]/g, '\\$&');
}

function stringify(tokens: readonly Lexeme[], { location, charge }: Invocation): Lexeme {
  const escaped: Lexeme[] = [];
  let space = false;
  for (const { kind, text, spaceBefore } of tokens) {
    charge(text.length, location);
    space ||= spaceBefore;
    if (kind === 'placemarker') continue;
    escaped.push(lexeme(kind, kind === 'string' || kind === 'character' ? escape(text) : text, location, space));
    space = false;
  }
  if (escaped.at(-1)?.text === '\\') escaped.pop();
  return lexeme('string', `"${spell(escaped)}"`, location);
}

function paste(left: Lexeme, right: Lexeme, { location, charge }: Invocation): Lexeme {
  if (right.kind === 'placemarker') return left;
  if (left.kind === 'placemarker') return withSpacing(right, left.spaceBefore);
  const text = left.text + right.text;
  charge(text.length + 10, location);
  const tokens = text.startsWith('/*') ? [] : tokenize(text, location);
  if (tokens.length === 1) return withSpacing(tokens[0], left.spaceBefore);
  const advice = "remove the '##' if the two need only stand side by side";
  throw new InputError(`pasting '${left.text}' and '${right.text}' does not give one token`, location, advice);
}
