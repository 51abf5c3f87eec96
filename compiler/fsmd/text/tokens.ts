/** The words of an `.fsmd` file, and a cursor over them. Line breaks mean nothing. */
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import type { Name } from './syntax.js';

export interface Token {
  readonly kind: 'name' | 'number' | 'string' | 'sign' | 'end';
  readonly text: string;
  readonly location: SourceLocation;
}

const PATTERNS = {
  space: /\s+|(?:\/\/|#).*|\/\*[^]*?\*\//y,
  name: /[A-Za-z_]\w*/y,
  number: /\d\w*/y,
  string: /["“][^"”\n]*["”]/y,
  sign: /<<|>>|[<>=!]=|&&|\|\||\/(?!\*)|[-+*%<>=!~&|^()[\],;]/y,
} as const;

const KINDS = Object.keys(PATTERNS) as (keyof typeof PATTERNS)[];

export class Tokens {
  private readonly tokens: Token[] = [];
  private position = 0;

  constructor(text: string, file: string) {
    let [offset, line, lineStart] = [0, 1, 0];
    const here = (): SourceLocation => ({ file, line, column: offset - lineStart + 1 });
    while (offset < text.length) {
      const kind = KINDS.find((candidate) => {
        PATTERNS[candidate].lastIndex = offset;
        return PATTERNS[candidate].test(text);
      });
      if (!kind) throw new InputError(complaintAbout(text.slice(offset, offset + 2)), here());
      const end = PATTERNS[kind].lastIndex;
      if (kind !== 'space') this.tokens.push({ kind, text: text.slice(offset, end), location: here() });
      for (; offset < end; offset++) if (text[offset] === '\n') [line, lineStart] = [line + 1, offset + 1];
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
  return '"“'.includes(character) ? 'this name has no closing quote' : `'${character}' has no meaning here`;
}
