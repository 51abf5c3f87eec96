/** JSON in which every value knows its place, and numbers keep their digits: 64 bits do not fit in a `double`. */
import { parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser';
import { InputError } from './diagnostics.js';
import { locate } from './text-file.js';

interface Document {
  readonly text: string;
  /** A file's name, or else the flag that the text came with. */
  readonly origin: { readonly file: string } | { readonly flag: string };
}

/** By the text from one character before an error. */
const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [/^[-+]?0[xb]/i, 'put a number like "0xff" in quotes'],
  [/^\s?```/, 'take away the Markdown code fence'],
  [/^.?['‘“]/s, 'write strings in straight double quotes'],
  [/^.?\u00a0/s, 'this is a no-break space: type a plain one'],
];

/**
 * What the parser sees, with every offset kept: a space for a form feed, and a number for the bare `NaN` and
 * `Infinity` that Python writes, whose value is read from the text.
 */
function asStrictJson(text: string): string {
  return text.replace(/"[^"\\\n]*(?:\\.[^"\\\n]*)*"|\b(NaN|Infinity)\b|\f/g, (match, word?: string) =>
    word ? '1'.repeat(word.length) : match === '\f' ? ' ' : match,
  );
}

export class Json {
  private constructor(
    private readonly node: Node,
    private readonly document: Document,
  ) {}

  static parse(text: string, origin: Document['origin']): Json {
    const document = { text, origin };
    if (text.trim() === '' && 'file' in origin) throw errorAt(document, 0, 'the file is empty');
    const errors: ParseError[] = [];
    let root: Node | undefined;
    try {
      root = parseTree(asStrictJson(text), errors, { allowTrailingComma: true });
    } catch (error) {
      if (error instanceof RangeError) throw errorAt(document, 0, 'the JSON is nested too deeply');
      throw error;
    }
    if (root && errors.length === 0) return new Json(root, document);
    const [{ error, offset }] = errors;
    const problem = printParseErrorCode(error)
      .replace(/\B[A-Z]/g, ' $&')
      .toLowerCase();
    const advice = REMEDIES.find(([pattern]) => pattern.test(text.slice(Math.max(0, offset - 1), offset + 4)))?.[1];
    throw errorAt(document, offset, `not valid JSON: ${problem}`, advice);
  }

  get kind(): Node['type'] {
    return this.node.type;
  }

  /** A string's contents, or anything else as it was written. */
  get text(): string {
    const { type, offset, length } = this.node;
    return type === 'string' ? String(this.node.value) : this.document.text.slice(offset, offset + length);
  }

  items(): Json[] {
    if (this.kind !== 'array') throw this.error('expected an array');
    return (this.node.children ?? []).map((child) => new Json(child, this.document));
  }

  /** An object's members, whose names must be among `known` if that is given. */
  members(known?: readonly string[]): Map<string, Json> {
    if (this.kind !== 'object') throw this.error('expected an object');
    const members = new Map<string, Json>();
    for (const property of this.node.children ?? []) {
      const [key, value] = (property.children ?? []).map((child) => new Json(child, this.document));
      if (members.has(key.text)) throw key.error(`'${key.text}' is given twice`);
      if (known && !known.includes(key.text)) throw key.error(`unknown name '${key.text}'`, listing(known));
      members.set(key.text, value);
    }
    return members;
  }

  error(message: string, advice?: string): InputError {
    return errorAt(this.document, this.node.offset, message, advice);
  }
}

export function listing(names: readonly string[]): string {
  return names.length > 0 ? `the names here are: ${names.join(', ')}` : 'nothing can be given here';
}

function errorAt({ text, origin }: Document, offset: number, message: string, advice?: string): InputError {
  if ('flag' in origin) return new InputError(`${origin.flag}: ${message}`, undefined, advice);
  return new InputError(message, locate(origin.file, text, offset), advice);
}
