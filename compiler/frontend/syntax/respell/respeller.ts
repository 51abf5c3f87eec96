/** The state of respelling: a place in the tokens, the words so far, and which names are typedefs in each open scope. */
import { InputError, type SourceLocation } from '../../../support/diagnostics.js';
import { checkNesting } from '../../../support/limits.js';
import type { Token } from '../../preprocessor/token.js';
import { Scopes } from '../../scopes.js';
import { KEYWORDS, QUALIFIERS, STORAGE_KEYWORDS, TYPE_CONSTRUCTORS, TYPE_KEYWORDS } from '../keywords.js';
import type { PragmaFreeTokens } from '../pragmas.js';
import type { Aside, Note, Word } from '../words.js';

const CLOSERS = new Map([
  ['(', ')'],
  ['[', ']'],
  ['{', '}'],
]);

type Nest = 'statement' | 'expression' | 'type';

export abstract class Respeller {
  words: Word[] = [];
  position = 0;
  readonly asides: Word[][] = [];
  readonly isTypedef = new Scopes<boolean>();
  private readonly end: Token;
  private readonly depths: Record<Nest, number> = { statement: -1, expression: -1, type: -1 };

  constructor(
    readonly input: PragmaFreeTokens,
    file: string,
  ) {
    const last = input.tokens.at(-1);
    this.end = { kind: 'punctuator', text: '', location: last ? after(last) : { file, line: 1, column: 1 } };
  }

  /** Stops before a comma unless `commas` is set, and before whatever else cannot go on an expression. */
  abstract expression(commas?: boolean): void;
  abstract initializer(): void;
  abstract block(): void;
  abstract memberDeclaration(): void;
  abstract typeName(): Aside;

  /** At the end of the file, a token with no text. */
  peek(ahead = 0): Token {
    return this.input.tokens[this.position + ahead] ?? this.end;
  }

  at(text: string, ahead = 0): boolean {
    return this.peek(ahead).text === text;
  }

  atName(ahead = 0): boolean {
    const { kind, text } = this.peek(ahead);
    return kind === 'identifier' && !KEYWORDS.has(text);
  }

  atSpecifiers(ahead = 0): boolean {
    const { kind, text } = this.peek(ahead);
    if (kind !== 'identifier') return false;
    if (!KEYWORDS.has(text)) return this.isTypedef.find(text) === true;
    return [TYPE_KEYWORDS, QUALIFIERS, STORAGE_KEYWORDS, TYPE_CONSTRUCTORS].some((set) => set.has(text));
  }

  next(): Token {
    const token = this.peek();
    this.position++;
    return token;
  }

  /** Passes over the token, if it is there, and writes nothing. */
  skip(text: string): boolean {
    if (!this.at(text)) return false;
    this.position++;
    return true;
  }

  /** Passes over the token, which must be there, and writes nothing. */
  drop(text: string, context = ''): void {
    if (this.skip(text)) return;
    const previous = this.peek(-1);
    const location = text === ';' || previous.location.line !== this.peek().location.line ? after(previous) : undefined;
    this.fail(`expected '${text}'${context && ` ${context}`}`, undefined, location);
  }

  /** Passes over a bracket, all that it holds and its partner. */
  dropGroup(): void {
    const expected: string[] = [];
    do {
      const { text } = this.peek();
      const closer = CLOSERS.get(text);
      if (closer) expected.push(closer);
      if (text === '' || text === ')' || text === ']' || text === '}') this.drop(expected.pop() ?? '(');
      else this.position++;
    } while (expected.length > 0);
  }

  /** Writes a word that stands for no token. */
  insert(spelling: string, note?: Note, token = this.peek()): void {
    this.words.push({ spelling, token, note });
  }

  /** Writes a word for the next token. */
  keep(spelling = this.peek().text, note?: Note): void {
    this.insert(spelling, note, this.next());
  }

  accept(text: string): boolean {
    if (!this.at(text)) return false;
    this.keep();
    return true;
  }

  expect(text: string, context?: string): void {
    this.insert(text);
    this.drop(text, context);
  }

  expectName(what = 'a name'): void {
    if (!this.atName()) this.fail(`expected ${what}`);
    this.keep('x');
  }

  /** Whether the braces that `opener` began go on. */
  insideBraces(opener: Token): boolean {
    if (this.at('')) this.fail("this '{' is never closed", "add the missing '}'", opener.location);
    return !this.at('}');
  }

  /** Moves what `respell` writes out of the way, into a block of its own. */
  aside(respell: () => void): Aside {
    const outer = this.words;
    this.words = [];
    this.insert('{');
    respell();
    this.insert(';');
    this.insert('}');
    this.asides.push(this.words);
    this.words = outer;
    return this.asides.length - 1;
  }

  /** The outermost block, expression or declarator is not nested in anything, and so is level 0. */
  nested<T>(nest: Nest, respell: () => T): T {
    this.depths[nest]++;
    this.allowLevels(nest, 0);
    const result = respell();
    this.depths[nest]--;
    return result;
  }

  /** For levels that need no recursion here, such as those of `- - x` or `**p`. */
  allowLevels(nest: Nest, levels: number): void {
    checkNesting(this.depths[nest] + levels, this.peek().location);
  }

  fail(message: string, advice?: string, location = this.peek().location): never {
    throw new InputError(message, location, advice);
  }
}

function after({ location, text }: Token): SourceLocation {
  return { ...location, column: location.column + text.length };
}
