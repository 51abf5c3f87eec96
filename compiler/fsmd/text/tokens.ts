/** The words of an `.fsmd` file, and a cursor over them. Line breaks mean nothing. */
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import { checkNesting, checkTokenCount } from '../../support/limits.js';
import { codePointOf } from '../../support/text-file.js';
import type { Name } from './syntax.js';

export interface Token {
  readonly kind: 'name' | 'number' | 'string' | 'sign' | 'end';
  readonly text: string;
  readonly location: SourceLocation;
}

const PATTERNS = {
  space: /\s+|(?:\/\/|#).*|\/\*[^]*?\*\//y,
  name: /[\p{L}_][\p{L}\p{M}\p{N}_]*/uy,
  number: /\d\w*/y,
  string: /["“][^"”\n]*["”]/y,
  sign: /<<|>>|[<>=!]=|&&|\|\||\/(?!\*)|[-+*%<>=!~&|^()[\],;]/y,
} as const;

const KINDS = Object.keys(PATTERNS) as (keyof typeof PATTERNS)[];

export class Tokens {
  private readonly tokens: Token[] = [];
  private position = 0;
  /** A whole expression is at level 0. */
  private depth = -1;

  constructor(text: string, file: string) {
    let [offset, line, column] = [0, 1, 1];
    const here = (): SourceLocation => ({ file, line, column });
    while (offset < text.length) {
      const kind = KINDS.find((candidate) => {
        PATTERNS[candidate].lastIndex = offset;
        return PATTERNS[candidate].test(text);
      });
      if (!kind) throw new InputError(complaintAbout(text.slice(offset, offset + 2)), here());
      const end = PATTERNS[kind].lastIndex;
      if (kind !== 'space') this.tokens.push({ kind, text: text.slice(offset, end).normalize(), location: here() });
      checkTokenCount(this.tokens.length, here());
      for (const character of text.slice(offset, end)) {
        if (character === '\n') [line, column] = [line + 1, 1];
        else column++;
      }
      offset = end;
    }
    this.tokens.push({ kind: 'end', text: '', location: here() });
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  take(): Token {
    const token = this.peek();
    this.position++;
    return token;
  }

  accept(text: string): boolean {
    if (this.peek().text !== text) return false;
    this.position++;
    return true;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.expected(`'${text}'`);
  }

  name(what: string): Name {
    if (this.peek().kind !== 'name') throw this.expected(what);
    const { text, location } = this.take();
    return { name: text, location };
  }

  nested<T>(parse: () => T): T {
    checkNesting(++this.depth, this.peek().location);
    const result = parse();
    this.depth--;
    return result;
  }

  expected(what: string, advice?: string): InputError {
    const { kind, text, location } = this.peek();
    return new InputError(
      `expected ${what}, not ${kind === 'end' ? 'the end of the file' : `'${text}'`}`,
      location,
      advice,
    );
  }
}

function complaintAbout(start: string): string {
  if (start === '/*') return 'this comment never ends';
  const [character] = start;
  if (/\p{C}/u.test(character)) return `the invisible character ${codePointOf(character)} has no meaning here`;
  return '"“'.includes(character) ? 'this name has no closing quote' : `'${character}' has no meaning here`;
}
