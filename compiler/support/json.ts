/** JSON in which every value knows its place, and numbers keep their digits: 64 bits do not fit in a `double`. */
import { parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser';
import { InputError, type SourceLocation } from './diagnostics.js';

interface Document {
  readonly text: string;
  /** A file's name, or else the flag that the text came with. */
  readonly origin: { readonly file: string } | { readonly flag: string };
}

export class Json {
  private constructor(
    private readonly node: Node,
    private readonly document: Document,
  ) {}

  static parse(text: string, origin: Document['origin']): Json {
    const document = { text, origin };
    const errors: ParseError[] = [];
    let root: Node | undefined;
    try {
      root = parseTree(text, errors, { allowTrailingComma: true });
    } catch (error) {
      if (error instanceof RangeError) throw errorAt(document, 0, 'the JSON is nested too deeply');
      throw error;
    }
    if (root && errors.length === 0) return new Json(root, document);
    const [{ error, offset }] = errors;
    const problem = printParseErrorCode(error)
      .replace(/\B[A-Z]/g, ' $&')
      .toLowerCase();
    const advice = /^[-+]?0[xb]/i.test(text.slice(Math.max(0, offset - 1)))
      ? 'put a number like "0xff" in quotes'
      : undefined;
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
  const lines = text.slice(0, offset).split('\n');
  const location: SourceLocation = {
    file: origin.file,
    line: lines.length,
    column: [...lines[lines.length - 1]].length + 1,
  };
  return new InputError(message, location, advice);
}
