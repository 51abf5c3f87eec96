/** Cuts a dump into lines of tokens. A line ends at a newline or a `;`, except between brackets. */
import { InputError, type SourceLocation } from '../../support/diagnostics.js';

export const FORMAT_NAME = 'hwcc-ir';
export const FORMAT_VERSION = 1;

const NAME = String.raw`[\p{L}\p{N}\p{M}_$.]`;
const WORD = String.raw`[\p{L}_$.](?:${NAME}|-(?=\p{L}))*`;
const STRING = String.raw`"(?:[^"\\\n]|\\.)*"`;
const NUMBER = String.raw`-?(?:0x[\da-fA-F]+|\d+)`;
const TOKEN = new RegExp(
  String.raw`([ \t\r\uFEFF]+|//.*)|([%@](?:${NAME}+|${STRING}))|(${NUMBER})|(${WORD})|(${STRING})|->|[^]`,
  'uy',
);
const BARE_NAME = new RegExp(`^${NAME}+$`, 'u');
const BARE_WORD = new RegExp(`^${WORD}$`, 'u');

/** The name of a value, after `%`, or of a symbol, after `@`; in quotes where it must be. */
export function spellName(sigil: '%' | '@', name: string): string {
  return sigil + (BARE_NAME.test(name) ? name : JSON.stringify(name));
}

/** The name of a block, a field or a C parameter; in quotes where it must be. */
export function spellLabel(name: string): string {
  return BARE_WORD.test(name) ? name : JSON.stringify(name);
}

type TokenKind = 'value' | 'symbol' | 'number' | 'word' | 'string' | 'mark';

interface Token {
  readonly kind: TokenKind;
  readonly text: string;
  readonly place: SourceLocation;
}

/** A line of tokens, which is used up from left to right. */
export class Line {
  private position = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  get start(): SourceLocation {
    return this.tokens[0].place;
  }

  /** The place of the next token, or else of the last. */
  get place(): SourceLocation {
    return this.tokens[Math.min(this.position, this.tokens.length - 1)].place;
  }

  get atEnd(): boolean {
    return this.position === this.tokens.length;
  }

  peek(ahead = 0): Token | undefined {
    return this.tokens.at(this.position + ahead);
  }

  endsWith(text: string): boolean {
    return this.tokens[this.tokens.length - 1].text === text;
  }

  expected(what: string): never {
    const found = this.peek();
    throw new InputError(`expected ${what} ${found ? `before '${found.text}'` : 'at the end of the line'}`, this.place);
  }

  accept(text: string): boolean {
    if (this.peek()?.text !== text) return false;
    this.position++;
    return true;
  }

  acceptOneOf<T extends string>(texts: readonly T[]): T | undefined {
    return texts.find((text) => this.accept(text));
  }

  expect(text: string): void {
    if (!this.accept(text)) this.expected(`'${text}'`);
  }

  finish(): void {
    if (!this.atEnd) this.expected('the end of the line');
  }

  take(kind: TokenKind, what: string): string {
    const token = this.peek();
    if (token?.kind !== kind) this.expected(what);
    this.position++;
    return token.text;
  }

  integer(): bigint {
    const text = this.take('number', 'a number');
    return text.startsWith('-') ? -BigInt(text.slice(1)) : BigInt(text);
  }

  /** A size, an offset or an address. */
  count(): number {
    const { place } = this;
    const number = this.integer();
    if (number < 0n || number > 0xffff_ffffn) throw new InputError(`${number} is out of range`, place);
    return Number(number);
  }

  string(): string {
    const { place } = this;
    return unquote(this.take('string', 'a string'), place);
  }

  name(kind: 'value' | 'symbol'): string {
    const { place } = this;
    const name = this.take(kind, kind === 'value' ? 'a %value' : 'a @name').slice(1);
    return name.startsWith('"') ? unquote(name, place) : name;
  }

  label(): string {
    return this.peek()?.kind === 'string' ? this.string() : this.take('word', 'a name');
  }

  /** One item or more, with commas between. */
  several<T>(item: (position: number) => T): T[] {
    const items: T[] = [];
    do items.push(item(items.length));
    while (this.accept(','));
    return items;
  }

  /** Any number of items between a pair of brackets. */
  list<T>([open, close]: '()' | '[]' | '{}', item: (position: number) => T): T[] {
    this.expect(open);
    if (this.accept(close)) return [];
    const items = this.several(item);
    this.expect(close);
    return items;
  }

  /** `!"file":line:column`, if it comes next. */
  location(defaultFile?: string): { location?: SourceLocation } {
    if (!this.accept('!')) return {};
    let file = defaultFile;
    if (file === undefined || this.peek()?.kind === 'string') {
      file = this.string();
      this.expect(':');
    }
    const line = this.count();
    this.expect(':');
    return { location: { file, line, column: this.count() } };
  }
}

function unquote(text: string, place: SourceLocation): string {
  try {
    return String(JSON.parse(text));
  } catch {
    throw new InputError(`malformed string ${text}`, place, 'strings have the escapes of JSON');
  }
}

function kindOf([text, , name, number, word, string]: RegExpExecArray): TokenKind {
  if (name) return text.startsWith('%') ? 'value' : 'symbol';
  if (number) return 'number';
  if (word) return 'word';
  return string ? 'string' : 'mark';
}

export function readLines(text: string, file: string): Line[] {
  const lines: Line[] = [];
  const open: Token[] = [];
  let tokens: Token[] = [];
  let [line, lineStart] = [1, 0];
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const [spelling, blank] = match;
    if (blank) continue;
    if (spelling === '\n') [line, lineStart] = [line + 1, match.index + 1];
    if (spelling !== '\n' && spelling !== ';') {
      const token = { kind: kindOf(match), text: spelling, place: { file, line, column: match.index - lineStart + 1 } };
      tokens.push(token);
      if (spelling === '(' || spelling === '[') open.push(token);
      if (spelling === ')' || spelling === ']') open.pop();
    } else if (open.length === 0 && tokens.length > 0) {
      lines.push(new Line(tokens));
      tokens = [];
    }
  }
  if (open.length > 0) throw new InputError(`this '${open[0].text}' is never closed`, open[0].place);
  return tokens.length > 0 ? [...lines, new Line(tokens)] : lines;
}
