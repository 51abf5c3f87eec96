/**
 * Cuts source text into preprocessing tokens, on demand. It refuses nothing but an unclosed comment: a stray character
 * or an unclosed quote becomes an `other` token, which is harmless in a skipped group or an unused macro.
 */
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import { replaceRawBytes } from '../../support/text-file.js';
import { joinLines, type SourceText } from '../source-text.js';
import type { Token } from './token.js';

/** A preprocessing token. A placemarker stands where an expansion gave nothing, and keeps its spacing. */
export interface Lexeme {
  readonly kind: Token['kind'] | 'other' | 'placemarker';
  readonly text: string;
  readonly location: SourceLocation;
  readonly spaceBefore: boolean;
  /** The name of a macro, met inside that macro's own expansion: it is never expanded. */
  readonly painted: boolean;
}

export const DIGRAPHS: ReadonlyMap<string, string> = new Map(
  Object.entries({ '<:': '[', ':>': ']', '<%': '{', '%>': '}', '%:': '#', '%:%:': '##' }),
);

const UNIVERSAL_NAME = String.raw`\\u[\da-fA-F]{4}|\\U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}`;
const WORD = /[A-Za-z_$][\w$]*/y;
const WIDE_WORD = new RegExp(String.raw`(?:[$\p{ID_Continue}\udcc0-\udcff]|${UNIVERSAL_NAME})+`, 'uy');
const NUMBER = /\.?\d(?:[eEpP][+-]|[\w.$])*/y;
const PUNCTUATOR = /%:%:|\.\.\.|<<=|>>=|->|\+\+|--|<<|>>|&&|\|\||##|<[:%]|[:%]>|%:|[-+*/%&|^<>=!]=?|[[\](){}.~?:;,#]/y;
const LITERAL_PREFIX = /^(?:[LuU]['"]|u8")$/;

export function lexeme(kind: Lexeme['kind'], text: string, location: SourceLocation, spaceBefore = false): Lexeme {
  return { kind, text, location, spaceBefore, painted: false };
}

export function withSpacing(token: Lexeme, spaceBefore: boolean): Lexeme {
  return token.spaceBefore === spaceBefore ? token : { ...token, spaceBefore };
}

export function isPunctuator(token: Lexeme | undefined, text: string): boolean {
  return token?.kind === 'punctuator' && (DIGRAPHS.get(token.text) ?? token.text) === text;
}

/** The tokens as text, with one space wherever there was any. */
export function spell(tokens: readonly Lexeme[]): string {
  return tokens.map((token, index) => (index > 0 && token.spaceBefore ? ` ${token.text}` : token.text)).join('');
}

/** The tokens of a piece of text that stands in no file, all given one place. */
export function tokenize(text: string, location: SourceLocation): Lexeme[] {
  const lexer = new Lexer(joinLines(text), location.file);
  lexer.renumber(location.line);
  const tokens: Lexeme[] = [];
  for (let token = lexer.take(); token; token = lexer.take()) tokens.push({ ...token, location });
  return tokens;
}

export class Lexer {
  /** Whether the token that `peek` gives is the first of its line. */
  atLineStart = true;
  private readonly text: string;
  private readonly lineStarts: readonly number[];
  private readonly hasSurrogatePairs: boolean;
  private file: string;
  private lineShift = 0;
  private offset = 0;
  private spaceBefore = false;
  private ahead: Lexeme | undefined;
  /** The last place that was asked for; places are asked for in order. */
  private readonly cursor = { offset: 0, line: 0, column: 1 };

  constructor({ text, lineStarts }: SourceText, file: string) {
    this.text = text;
    this.lineStarts = lineStarts;
    this.hasSurrogatePairs = /[\ud800-\udbff]/.test(text);
    this.file = file;
  }

  peek(): Lexeme | undefined {
    if (this.ahead) return this.ahead;
    while (this.skipBlanks() === '\n') {
      this.offset++;
      this.atLineStart = this.spaceBefore = true;
    }
    return this.offset < this.text.length ? (this.ahead = this.scan()) : undefined;
  }

  take(): Lexeme | undefined {
    const token = this.peek();
    this.ahead = undefined;
    this.atLineStart = false;
    return token;
  }

  /** The tokens that follow the one last taken, to the end of its line. */
  takeLine(): Lexeme[] {
    const tokens: Lexeme[] = [];
    while ((this.skipBlanks() ?? '\n') !== '\n') tokens.push(this.scan());
    return tokens;
  }

  /** Gives the line that begins at or after the present offset a new number, and perhaps a new file name. */
  renumber(line: number, file = this.file): void {
    this.locate(this.offset);
    this.lineShift = line - (this.cursor.line + (this.offset > 0 ? 2 : 1));
    this.file = file;
  }

  /** Passes blanks and comments, and returns the character after them. */
  private skipBlanks(): string | undefined {
    const { text } = this;
    for (; ; this.spaceBefore = true) {
      const character = text.at(this.offset);
      if (character === ' ' || character === '\t' || character === '\f' || character === '\v') this.offset++;
      else if (character !== '/') return character;
      else if (text[this.offset + 1] === '/') this.offset = this.endOfLine(this.offset);
      else if (text[this.offset + 1] !== '*') return character;
      else {
        const end = text.indexOf('*/', this.offset + 2);
        if (end < 0) throw new InputError('this comment never ends', this.locate(this.offset), "close it with '*/'");
        this.offset = end + 2;
      }
    }
  }

  private scan(): Lexeme {
    const start = this.offset;
    const kind = this.advance();
    let text = this.text.slice(start, this.offset);
    if (kind === 'identifier' && /[^\w$]/.test(text)) {
      const named = text.replace(/\\u(\w{4})|\\U(\w{8})/g, (name) => String.fromCodePoint(parseInt(name.slice(2), 16)));
      text = replaceRawBytes(named);
    }
    const token = lexeme(kind, text, this.locate(start), this.spaceBefore);
    this.spaceBefore = false;
    return token;
  }

  /** Moves past one token. */
  private advance(): Lexeme['kind'] {
    const { text, offset: start } = this;
    // Most of a large file is tables, so commas and numbers come first.
    if (text[start] === ',') {
      this.offset++;
      return 'punctuator';
    }
    if (text[start] <= '9' && this.match(NUMBER)) return 'number';
    if (this.match(WORD)) {
      const next = text.charAt(this.offset);
      if ((next === '"' || next === "'") && LITERAL_PREFIX.test(text.slice(start, this.offset + 1)))
        return this.quoted();
      if (next === '\\' || next > '\x7f') this.match(WIDE_WORD);
      return 'identifier';
    }
    if (this.match(PUNCTUATOR)) return 'punctuator';
    if (text[start] === '"' || text[start] === "'") return this.quoted();
    if (this.match(WIDE_WORD)) return 'identifier';
    this.offset += (text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1;
    return 'other';
  }

  private match(pattern: RegExp): boolean {
    pattern.lastIndex = this.offset;
    if (!pattern.test(this.text)) return false;
    this.offset = pattern.lastIndex;
    return true;
  }

  private quoted(): Lexeme['kind'] {
    const { text } = this;
    const quote = text[this.offset++];
    while (this.offset < text.length && text[this.offset] !== '\n') {
      const character = text[this.offset++];
      if (character === quote) return quote === '"' ? 'string' : 'character';
      if (character === '\\' && text[this.offset] !== '\n') this.offset++;
    }
    return 'other';
  }

  private endOfLine(offset: number): number {
    const end = this.text.indexOf('\n', offset);
    return end < 0 ? this.text.length : end;
  }

  private locate(offset: number): SourceLocation {
    const { cursor, lineStarts } = this;
    while (cursor.line + 1 < lineStarts.length && lineStarts[cursor.line + 1] <= offset) {
      cursor.offset = lineStarts[++cursor.line];
      cursor.column = 1;
    }
    cursor.column += this.hasSurrogatePairs
      ? [...this.text.slice(cursor.offset, offset)].length
      : offset - cursor.offset;
    cursor.offset = offset;
    return { file: this.file, line: cursor.line + 1 + this.lineShift, column: cursor.column };
  }
}
