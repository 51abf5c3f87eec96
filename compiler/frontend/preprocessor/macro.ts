/** Parses `#define` into a macro whose body already says where the parameters, `#`, `##` and `__VA_OPT__` are. */
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import { isPunctuator, spell, type Lexeme } from './lexer.js';

export type Macro = DefinedMacro | ComputedMacro;

export interface DefinedMacro {
  readonly kind: 'defined';
  /** Absent from an object-like macro. The last one of a variadic macro takes the remaining arguments. */
  readonly parameters?: readonly string[];
  readonly variadic: boolean;
  readonly body: readonly BodyItem[];
  /** Equal for two definitions that C calls the same. */
  readonly spelling: string;
  readonly location: SourceLocation;
}

/** `__LINE__` and its like. */
interface ComputedMacro {
  readonly kind: 'computed';
  readonly compute: (use: Lexeme) => Lexeme;
}

export type Operand =
  | { readonly kind: 'token'; readonly token: Lexeme }
  | { readonly kind: 'parameter'; readonly index: number }
  | { readonly kind: 'optional'; readonly body: readonly BodyItem[] };

export interface BodyItem {
  readonly operand: Operand;
  readonly spaceBefore: boolean;
  /** It follows `#`. */
  readonly stringified: boolean;
  /** It follows `##`. */
  readonly pasted: boolean;
}

type Signature = Pick<DefinedMacro, 'parameters' | 'variadic'>;

export function macroName(tokens: readonly Lexeme[], directive: Lexeme): string {
  const name = tokens.at(0);
  if (name?.kind === 'identifier' && name.text !== 'defined') return name.text;
  const message = name
    ? `'${name.text}' cannot be the name of a macro`
    : `#${directive.text} needs the name of a macro`;
  throw new InputError(message, (name ?? directive).location);
}

/** `tokens` are the name of the macro and all that follows it. */
export function parseDefinition(tokens: readonly Lexeme[]): DefinedMacro {
  let signature: Signature = { variadic: false };
  let bodyStart = 1;
  if (isPunctuator(tokens.at(1), '(') && !tokens[1].spaceBefore) {
    bodyStart = tokens.findIndex((token) => isPunctuator(token, ')')) + 1;
    if (bodyStart === 0) throw new InputError("the parameters of this macro lack their ')'", tokens[1].location);
    signature = parseParameters(tokens.slice(2, bodyStart));
  }
  const body = tokens.slice(bodyStart);
  const spelling = `${signature.parameters?.join() ?? '-'} ${signature.variadic} ${spell(body)}`;
  return { kind: 'defined', ...signature, body: parseBody(body, signature), spelling, location: tokens[0].location };
}

/** `tokens` end with the closing parenthesis. */
function parseParameters(tokens: readonly Lexeme[]): Signature {
  const parameters = new Set<string>();
  let variadic = false;
  for (let index = 0; index < tokens.length && tokens.length > 1;) {
    const { kind, text, location } = tokens[index];
    if (kind !== 'identifier' && text !== '...') throw new InputError(`expected a parameter, not '${text}'`, location);
    if (parameters.has(text)) throw new InputError(`this macro has two parameters named '${text}'`, location);
    parameters.add(kind === 'identifier' ? text : '__VA_ARGS__');
    if (kind === 'identifier') index++;
    variadic = tokens[index].text === '...';
    if (variadic) index++;
    const separator = tokens[index++];
    if (separator.text !== ')' && (variadic || separator.text !== ',')) {
      throw new InputError(`expected ${variadic ? '' : "',' or "}')', not '${separator.text}'`, separator.location);
    }
  }
  return { parameters: [...parameters], variadic };
}

function parseBody(tokens: readonly Lexeme[], signature: Signature): BodyItem[] {
  for (const end of [tokens.at(0), tokens.at(-1)]) {
    if (end && isPunctuator(end, '##')) throw new InputError("'##' needs a token on each side", end.location);
  }
  const items: BodyItem[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const pasted = isPunctuator(tokens[index], '##');
    while (isPunctuator(tokens[index], '##')) index++;
    const first = tokens[index];
    const stringified = signature.parameters !== undefined && isPunctuator(first, '#');
    if (stringified && index + 1 < tokens.length) index++;
    const token = tokens[index];
    const parameter = signature.parameters?.indexOf(token.text) ?? -1;
    let operand: Operand = parameter < 0 ? { kind: 'token', token } : { kind: 'parameter', index: parameter };
    if (signature.variadic && token.text === '__VA_OPT__') {
      const end = endOfOptional(tokens, index);
      operand = { kind: 'optional', body: parseBody(tokens.slice(index + 2, end), signature) };
      index = end;
    }
    if (stringified && operand.kind === 'token') {
      throw new InputError("'#' must be followed by a parameter of the macro", first.location);
    }
    items.push({ operand, spaceBefore: items.length > 0 && first.spaceBefore, stringified, pasted });
  }
  return items;
}

function endOfOptional(tokens: readonly Lexeme[], start: number): number {
  let depth = 0;
  for (let index = start + 1; index < tokens.length && tokens[start + 1].text === '('; index++) {
    const { text, location } = tokens[index];
    if (text === '__VA_OPT__') throw new InputError('__VA_OPT__ cannot stand inside __VA_OPT__', location);
    if (text === '(') depth++;
    if (text === ')' && --depth === 0) return index;
  }
  throw new InputError('__VA_OPT__ must be followed by tokens in parentheses', tokens[start].location);
}
