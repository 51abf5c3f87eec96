/**
 * Reads text files as people save them: UTF-8 with or without a byte order mark, UTF-16, Latin-1, and any of the three
 * line endings. What comes out has `\n` alone. A file that is not text is refused with a guess at what it is.
 */
import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { obtain } from './collections.js';
import { InputError, type SourceLocation } from './diagnostics.js';
import { packageFile } from './package-files.js';

/** Begins the name of a C file that ships with hwcc, so that no output depends on where hwcc is installed. */
export const BUILT_IN_DIRECTORY = '<hwcc>';

const MAX_FILE_BYTES = 64 * 2 ** 20;

/** What each pipe gave, as in `hwcc check <(git show HEAD:f.c) f.c`: it cannot be read a second time. */
const piped = new Map<string, Buffer>();

/** A byte that is not part of valid UTF-8 is kept as this plus its value: a lone surrogate, which no text holds. */
const RAW_BYTE_BASE = 0xdc00;
const RAW_BYTE = /[\udc80-\udcff]/gu;

const SIGNATURES: readonly (readonly [string, string])[] = [
  ['\x7fELF', 'a compiled program or object file'],
  ['\xcf\xfa\xed\xfe', 'a compiled program or object file'],
  ['MZ\x90', 'a compiled program'],
  ['!<arch>\n', 'a library of object files'],
  ['BC\xc0\xde', 'LLVM bitcode'],
  ['PK\x03\x04', 'a zip archive or an office document'],
  ['\x1f\x8b', 'a compressed file'],
  ['%PDF-', 'a PDF document'],
  ['{\\rtf', 'a rich text document'],
  ['\x89PNG', 'an image'],
  ['\xff\xd8\xff', 'an image'],
];

export function pathOnDisk(file: string): string {
  return file.startsWith(BUILT_IN_DIRECTORY) ? packageFile(`runtime-ip${file.slice(BUILT_IN_DIRECTORY.length)}`) : file;
}

/** `namedAt` is the place that asked for the file, if a file did. */
export function readTextFile(file: string, namedAt?: SourceLocation): string {
  return replaceRawBytes(readTextKeepingBytes(file, namedAt));
}

/** Like `readTextFile`, but bytes that are not UTF-8 are left for `replaceRawBytes` to interpret. */
export function readTextKeepingBytes(file: string, namedAt?: SourceLocation): string {
  const bytes = readWholeFile(file, namedAt);
  const head = bytes.toString('latin1', 0, 8);
  const known = SIGNATURES.find(([signature]) => head.startsWith(signature))?.[1];
  const text = known ? '' : decode(bytes);
  if (known || (text.includes('\0') && !isMostlyText(text))) {
    const location = namedAt ?? { file, line: 1, column: 1 };
    throw new InputError(`'${file}' is ${known ?? 'a binary file'}, not plain text`, location);
  }
  const plain = normalizeText(text);
  const zero = plain.indexOf('\0');
  if (zero >= 0) throw new InputError('the text holds a NUL character', locate(file, plain, zero), 'delete it');
  return plain;
}

function isMostlyText(text: string): boolean {
  const sample = text.slice(0, 4096);
  return sample.replace(/[^\p{Cc}\p{Cs}]|\s/gu, '').length < sample.length / 50;
}

/** The place of the character at `offset`. */
export function locate(file: string, text: string, offset: number): SourceLocation {
  const lines = text.slice(0, offset).split('\n');
  return { file, line: lines.length, column: [...lines[lines.length - 1]].length + 1 };
}

/** As in `U+00A0`. */
export function codePointOf(character: string): string {
  return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
}

/** By default a raw byte is read as Latin-1. */
export function replaceRawBytes(text: string, spell: (byte: number) => string = String.fromCharCode): string {
  return text.replace(RAW_BYTE, (raw) => spell(raw.charCodeAt(0) - RAW_BYTE_BASE));
}

/** Drops a byte order mark and the end-of-file mark of DOS, and ends lines with `\n`. */
export function normalizeText(text: string): string {
  return text.slice(text.startsWith('\ufeff') ? 1 : 0, text.endsWith('\x1a') ? -1 : undefined).replace(/\r\n?/g, '\n');
}

function readWholeFile(file: string, namedAt?: SourceLocation): Buffer {
  let reason: string;
  try {
    const status = statSync(pathOnDisk(file));
    if (status.isDirectory()) reason = 'it is a directory';
    else if (status.isCharacterDevice() && file !== '/dev/null') reason = 'it is a device';
    else if (status.size > MAX_FILE_BYTES) throw tooLarge(file, namedAt);
    else return status.isFile() ? readFileSync(pathOnDisk(file)) : obtain(piped, file, () => readPipe(file, namedAt));
  } catch (error) {
    if (error instanceof InputError) throw error;
    const code = error instanceof Error && 'code' in error ? String(error.code) : String(error);
    reason = { ENOENT: 'no such file', ENOTDIR: 'no such file', EACCES: 'permission denied' }[code] ?? code;
  }
  throw new InputError(`cannot read '${file}': ${reason}`, namedAt);
}

function tooLarge(file: string, namedAt: SourceLocation = { file, line: 1, column: 1 }): InputError {
  return new InputError(`cannot read '${file}': it is larger than 64 MiB`, namedAt);
}

/** A pipe does not tell its size beforehand, and may never end. */
function readPipe(file: string, namedAt?: SourceLocation): Buffer {
  const descriptor = openSync(file, 'r');
  try {
    const bytes = Buffer.allocUnsafe(MAX_FILE_BYTES + 1);
    for (let length = 0; length < bytes.length;) {
      const count = readSync(descriptor, bytes, length, bytes.length - length, null);
      if (count === 0) return bytes.subarray(0, length);
      length += count;
    }
    throw tooLarge(file, namedAt);
  } finally {
    closeSync(descriptor);
  }
}

function decode(bytes: Buffer): string {
  if (bytes.length >= 2 && bytes.length % 2 === 0) {
    // Without a mark, UTF-16 shows by the zero half of its first, ASCII, character.
    const [first, second] = bytes;
    const isAscii = (byte: number): boolean => byte >= 9 && byte < 127;
    if ((first === 0xff && second === 0xfe) || (isAscii(first) && second === 0)) return bytes.toString('utf16le');
    if ((first === 0xfe && second === 0xff) || (first === 0 && isAscii(second))) {
      return Buffer.from(bytes).swap16().toString('utf16le');
    }
  }
  if (isUtf8(bytes)) return bytes.toString('utf8');
  const sequence = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
  return bytes.toString('latin1').replace(sequence, (match) => {
    const part = Buffer.from(match, 'latin1');
    return isUtf8(part) ? part.toString('utf8') : String.fromCharCode(...[...part].map((byte) => RAW_BYTE_BASE + byte));
  });
}
