/** Reads a text file of any length in pieces of whole lines, as bytes. It may be a pipe. */
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { getSystemErrorMap, TextDecoder } from 'node:util';
import { InputError, type SourceLocation } from '../support/diagnostics.js';

export const NEWLINE = 0x0a;
export const SPACE = 0x20;

const PIECE_BYTES = 2 ** 18;
const LONGEST_LINE_MEGABYTES = 64;

export class Input {
  /** From `at` to `limit` it holds whole lines, each with its newline. A reader moves `at`, and counts `line`. */
  bytes = Buffer.alloc(0);
  at = 0;
  limit = 0;
  line = 1;
  /** Set once the piece at hand is a last line that had no newline of its own. */
  endsAbruptly = false;
  /** Whether it can be opened and read a second time. */
  readonly isFile: boolean;
  private readonly descriptor: number;
  private decoder?: TextDecoder;
  private hasBegun = false;

  constructor(readonly file: string) {
    this.descriptor = this.explainFailure(() => openSync(file, 'r'));
    this.isFile = fstatSync(this.descriptor).isFile();
  }

  /** Whether there is more to read at `at`. */
  fill(): boolean {
    if (this.at < this.limit) return true;
    const pieces: Buffer[] = [this.bytes.subarray(this.limit)];
    for (let length = 0; !pieces[pieces.length - 1].includes(NEWLINE);) {
      const piece = this.read();
      if (!piece && pieces.every((earlier) => earlier.length === 0)) return false;
      if (!piece) this.endsAbruptly = true;
      pieces.push(piece ?? Buffer.of(NEWLINE));
      if ((length += piece?.length ?? 0) > LONGEST_LINE_MEGABYTES * 2 ** 20)
        throw this.error(`this line is longer than ${LONGEST_LINE_MEGABYTES} MB`);
    }
    this.bytes = Buffer.concat(pieces);
    this.at = 0;
    this.limit = this.bytes.lastIndexOf(NEWLINE) + 1;
    return true;
  }

  /** The rest of the line, without the space around it. `at` stays where it is. */
  peekLine(): string {
    return this.fill() ? this.bytes.toString('utf8', this.at, this.bytes.indexOf(NEWLINE, this.at)).trim() : '';
  }

  skipLine(): void {
    this.at = this.bytes.indexOf(NEWLINE, this.at) + 1;
    this.line++;
  }

  /** The place of the byte at `position`, which lies in the current line. */
  location(position = this.at): SourceLocation {
    if (position >= this.limit) return { file: this.file, line: Math.max(1, this.line - 1), column: 1 };
    const start = position === 0 ? 0 : this.bytes.lastIndexOf(NEWLINE, position - 1) + 1;
    return { file: this.file, line: this.line, column: position - start + 1 };
  }

  error(message: string, advice?: string, position?: number): InputError {
    return new InputError(message, this.location(position), advice);
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private read(): Buffer | undefined {
    const buffer = Buffer.allocUnsafe(PIECE_BYTES);
    const length = this.explainFailure(() => readSync(this.descriptor, buffer));
    if (length === 0) return undefined;
    let piece = buffer.subarray(0, length);
    if (!this.hasBegun) {
      const head = piece.toString('latin1', 0, 3);
      if (head.startsWith('\x1f\x8b'))
        throw new InputError(`'${this.file}' is compressed`, undefined, 'unpack it with gunzip');
      if (head === '\xef\xbb\xbf') piece = piece.subarray(3);
      if (head.startsWith('\xff\xfe')) this.decoder = new TextDecoder('utf-16le');
      if (head.startsWith('\xfe\xff')) this.decoder = new TextDecoder('utf-16be');
      this.hasBegun = true;
    }
    return this.decoder ? Buffer.from(this.decoder.decode(piece, { stream: true })) : piece;
  }

  private explainFailure<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      const known = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0);
      throw known ? new InputError(`cannot read '${this.file}': ${known[1]}`) : error;
    }
  }
}
