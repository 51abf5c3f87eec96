/** The options of one `#pragma HLS`. Vitis takes many both as `type=cyclic` and as a bare `cyclic`, in any case. */
import type { HlsPragma } from '../syntax/ast.js';

/** The pragma is of no use as it stands. */
export class BadPragma extends Error {
  constructor(
    message: string,
    readonly advice?: string,
  ) {
    super(message);
  }
}

export class Settings {
  /** The options that nothing has asked for yet. */
  readonly unread: Set<string>;

  constructor(private readonly pragma: HlsPragma) {
    this.unread = new Set(pragma.options.keys());
  }

  text(key: string): string | undefined {
    this.unread.delete(key);
    return this.pragma.options.get(key);
  }

  required(key: string): string {
    const text = this.text(key);
    if (!text) throw new BadPragma(`it needs ${key}=`);
    return text;
  }

  flag(key: string): boolean {
    const text = this.text(key);
    return text !== undefined && text.toLowerCase() !== 'false';
  }

  number(key: string, least: number): number | undefined {
    const text = this.text(key);
    if (text === undefined) return undefined;
    const value = Number(/^\(*(\d+|0x[\da-f]+)[ul]*\)*$/i.exec(text)?.[1]);
    if (!Number.isSafeInteger(value) || value < least)
      throw new BadPragma(`${key} must be a whole number of at least ${least}, not '${text}'`);
    return value;
  }

  choice<Word extends string>(key: string, words: readonly Word[]): Word | undefined {
    const text = this.text(key)?.toLowerCase();
    const word = words.find((candidate) => (text === undefined ? this.flag(candidate) : candidate === text));
    if (text !== undefined && !word) throw new BadPragma(`${key} must be one of ${words.join(', ')}, not '${text}'`);
    return word;
  }
}
