/**
 * Parses what hwcc can of a file that gcc has accepted. Assembly, atomics and their like are software's own affair, so a
 * declaration that holds one is set aside, and is an error only if the hardware turns out to need it.
 */
import type { Token } from '../frontend/preprocessor/token.js';
import type { ExternalDeclaration } from '../frontend/syntax/ast.js';
import { InputError } from '../support/diagnostics.js';

/** The tokens of one declaration outside functions, or of one function. */
type Passage = readonly Token[];
type Parser = (tokens: readonly Token[]) => ExternalDeclaration[];

export interface Unreadable {
  readonly error: InputError;
  readonly tokens: Passage;
  /** As far as that can be told without parsing. */
  readonly declares: readonly string[];
}

export function parseReadablePart(
  tokens: readonly Token[],
  parse: Parser,
): { declarations: ExternalDeclaration[]; unreadable: Unreadable[] } {
  const whole = attempt(() => parse(tokens));
  if (!(whole instanceof InputError)) return { declarations: whole, unreadable: [] };

  // Of all that precedes a passage, only the typedefs bear on its syntax. So the faulty ones are found by halving.
  const typedefs: Passage[] = [];
  const unreadable: Unreadable[] = [];
  const sift = (passages: readonly Passage[]): void => {
    const outcome = attempt(() => parse([...typedefs, ...passages].flat().filter(({ kind }) => kind !== 'pragma')));
    const half = passages.length >> 1;
    if (!(outcome instanceof InputError))
      typedefs.push(...passages.filter((passage) => outermost(passage).some(({ text }) => text === 'typedef')));
    else if (half === 0) unreadable.push({ error: outcome, tokens: passages[0], declares: namesIn(passages[0]) });
    else for (const part of [passages.slice(0, half), passages.slice(half)]) sift(part);
  };
  sift(passagesOf(tokens));
  const dropped = new Set(unreadable.flatMap((passage) => passage.tokens));
  const packs = ({ kind, text }: Token): boolean => kind === 'pragma' && /^\s*pack\b/.test(text);
  return { declarations: parse(tokens.filter((token) => !dropped.has(token) || packs(token))), unreadable };
}

export function attempt<T>(read: () => T): T | InputError {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** 1 for an opening bracket, and -1 for a closing one. */
function nesting({ kind, text }: Token): number {
  return kind === 'punctuator' ? Number('([{'.includes(text)) - Number(')]}'.includes(text)) : 0;
}

/** Without what brackets hold, and without the closing ones. */
function outermost(passage: Passage): Token[] {
  let depth = 0;
  return passage.filter((token) => (depth += nesting(token)) === nesting(token) && depth >= 0);
}

function passagesOf(tokens: readonly Token[]): Passage[] {
  const passages: Passage[] = [];
  let [current, depth, isFunction] = [new Array<Token>(), 0, false];
  for (const token of tokens) {
    if (depth === 0 && token.text === '{') {
      isFunction = current.length === 0 || endsWithParameters(current);
      // In the old style, declarations of the parameters stand between a function's head and its body.
      if (current.length === 0)
        current = passages.splice(passages.findLastIndex((head) => head.some(({ text }) => text === '('))).flat();
    }
    current.push(token);
    depth += nesting(token);
    if (depth > 0 || !(token.text === ';' || (token.text === '}' && isFunction))) continue;
    passages.push(current);
    current = [];
  }
  return [...passages, current];
}

/** Parentheses before a brace may also be those of a compound literal, or of a struct's attribute. */
function endsWithParameters(head: Passage): boolean {
  const texts = outermost(head).map(({ text }) => text);
  return texts.at(-1) === '(' && !texts.includes('=') && !texts.at(-2)?.startsWith('__attribute');
}

function namesIn(passage: Passage): string[] {
  const tokens = outermost(passage);
  const initializer = tokens.findIndex(({ text }) => text === '=');
  return tokens
    .slice(0, initializer < 0 ? undefined : initializer)
    .filter(({ kind }, at) => kind === 'identifier' && /^([([=,;]|__attribute\w*)$/.test(tokens.at(at + 1)?.text ?? ''))
    .map(({ text }) => text);
}
