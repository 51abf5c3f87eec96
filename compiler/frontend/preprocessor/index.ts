/**
 * The C11 preprocessor, with gcc's extensions. Tokens flow through four stages, each pulling from the one before:
 *
 *   Lexer (one a file) ─▶ Reader (directives) ─▶ Expander (macros) ─▶ output
 */
import { InputError } from '../../support/diagnostics.js';
import { BUILT_IN_DIRECTORY } from '../../support/text-file.js';
import { refuseOtherLanguage } from '../source-text.js';
import { Expander, MacroTable } from './expander.js';
import { tokenize, type Lexeme } from './lexer.js';
import { checkLimit, meter } from './limits.js';
import { refuseCpp, toToken } from './output.js';
import { unquote } from './pragmas.js';
import { applyFlag, predefine } from './predefined.js';
import { Reader, type ReaderOptions } from './reader.js';
import type { MacroFlag, Token } from './token.js';

export type { MacroFlag, Token };

export interface PreprocessorOptions extends ReaderOptions {
  readonly macros?: readonly MacroFlag[];
}

export interface Preprocessed {
  readonly tokens: Token[];
  /** The user's files that were read, the main one first. */
  readonly dependencies: string[];
}

export function preprocess(file: string, options: PreprocessorOptions): Preprocessed {
  const macros = new MacroTable();
  const reader = new Reader(file, macros, options);
  refuseOtherLanguage(file);
  predefine(macros, file, () => reader.includeDepth);
  for (const flag of options.macros ?? []) applyFlag(macros, flag);

  const expander = new Expander(macros, reader);
  const tokens: Token[] = [];
  const countCharacters = meter('output');
  for (let next = expander.next(); next; next = expander.next()) {
    countCharacters(next.text.length, next.location);
    const token = next.text === '_Pragma' ? reader.pragma(readPragmaOperand(expander, next), next.location) : next;
    if (token) checkLimit('tokens', tokens.push(toToken(token)), token.location);
  }
  refuseCpp(tokens);
  return { tokens, dependencies: [...reader.texts.keys()].filter((path) => !path.startsWith(BUILT_IN_DIRECTORY)) };
}

function readPragmaOperand(expander: Expander, { location }: Lexeme): Lexeme[] {
  const [open, literal, close] = [expander.next(), expander.next(), expander.next()];
  if (open?.text !== '(' || literal?.kind !== 'string' || close?.text !== ')') {
    throw new InputError('_Pragma takes one string in parentheses', location);
  }
  return tokenize(unquote(literal), location);
}
