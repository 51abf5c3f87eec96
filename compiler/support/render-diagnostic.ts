/**
 * Lays a diagnostic out as clang does:
 *
 *   fir.c:3:10: error: cannot find the header 'taps.h'
 *       3 | #include "taps.h"
 *         |          ^
 *   note: name the directory that holds it with -I
 */
import { statSync } from 'node:fs';
import { obtain } from './collections.js';
import { formatLocation, type Diagnostic } from './diagnostics.js';
import { normalizeText, pathOnDisk, readTextFile } from './text-file.js';

interface RenderOptions {
  readonly colour?: boolean;
  /** Files held in memory, by name; they hide those on disk. */
  readonly sources?: ReadonlyMap<string, string>;
  /** The lines of each file that has been quoted; share one map among many messages, so that each is read once. */
  readonly linesRead?: Map<string, readonly string[]>;
}

const STYLES = { place: '1', error: '1;31', warning: '1;35', caret: '1;32', note: '1;36' };
const TAB_STOP = 8;
/** Of a longer line, only this many characters on each side of the caret are shown. */
const CONTEXT = 80;
const ZERO_WIDTH = /[\p{Mn}\p{Me}]/u;
const DOUBLE_WIDTH =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}\p{Emoji_Presentation}]/u;

/** The lines of the message, with no newline after the last. */
export function renderDiagnostic(diagnostic: Diagnostic, options: RenderOptions = {}): string {
  const { colour, sources, linesRead = new Map<string, readonly string[]>() } = options;
  const { severity, message, location, advice } = diagnostic;
  const paint = (style: keyof typeof STYLES, text: string): string =>
    colour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
  const place = paint('place', `${location ? formatLocation(location) : 'hwcc'}:`);
  const lines = [`${place} ${paint(severity, `${severity}:`)} ${paint('place', printable(message))}`];
  const line =
    location && obtain(linesRead, location.file, () => linesOf(location.file, sources)).at(location.line - 1);
  if (location && location.line > 0 && line !== undefined) {
    const { shown, caret } = layOut([...line], location.column - 1);
    const number = String(location.line).padStart(5);
    lines.push(`${number} | ${shown}`, `${' '.repeat(number.length)} | ${' '.repeat(caret)}${paint('caret', '^')}`);
  }
  if (advice) lines.push(`${paint('note', 'note:')} ${printable(advice)}`);
  return lines.join('\n');
}

function linesOf(file: string, sources?: ReadonlyMap<string, string>): string[] {
  try {
    const inMemory = sources?.get(file);
    // A pipe cannot be read a second time.
    if (inMemory === undefined && !statSync(pathOnDisk(file)).isFile()) return [];
    return (inMemory === undefined ? readTextFile(file) : normalizeText(inMemory)).split('\n');
  } catch {
    return [];
  }
}

/** Control characters from the user's files must not reach the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{C}\n\t]/gu, '\ufffd');
}

/** The line as a terminal shows it, and how many cells stand before the character at `index`. */
function layOut(characters: readonly string[], index: number): { shown: string; caret: number } {
  const isLong = characters.length > 2 * CONTEXT;
  const start = isLong ? Math.max(0, index - CONTEXT) : 0;
  const end = Math.min(characters.length, start + 2 * CONTEXT);
  let shown = start > 0 ? '…' : '';
  let cells = shown.length;
  let caret: number | undefined;
  for (let position = start; position < end; position++) {
    if (position === index) caret = cells;
    const character = characters[position];
    const text = character === '\t' ? ' '.repeat(TAB_STOP - (cells % TAB_STOP)) : printable(character);
    shown += text;
    cells += character === '\t' ? text.length : ZERO_WIDTH.test(text) ? 0 : DOUBLE_WIDTH.test(text) ? 2 : 1;
  }
  return { shown: end < characters.length ? `${shown}…` : shown, caret: caret ?? cells };
}
