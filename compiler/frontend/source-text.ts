/** A C file with its backslash-newlines removed, which still knows the line and column of each character. */
import { InputError, type SourceLocation } from '../support/diagnostics.js';
import { normalizeText, readTextKeepingBytes } from '../support/text-file.js';

export interface SourceText {
  readonly text: string;
  /** Where in `text` each line of the file begins. */
  readonly lineStarts: readonly number[];
}

const OTHER_LANGUAGES: readonly (readonly [RegExp, string])[] = [
  [/\.(cpp|cc|cxx|c\+\+|hpp|hh|hxx)$/i, 'C++'],
  [/\.s?v$/, 'Verilog'],
  [/\.vhdl?$/, 'VHDL'],
  [/\.py$/, 'Python'],
  [/\.rs$/, 'Rust'],
  [/\.[sS]$/, 'assembly language'],
];

export function readSource(file: string, sources?: ReadonlyMap<string, string>, namedAt?: SourceLocation): SourceText {
  const inMemory = sources?.get(file);
  return joinLines(inMemory === undefined ? readTextKeepingBytes(file, namedAt) : normalizeText(inMemory));
}

/** As in gcc, blanks may stand between the backslash and the end of the line. */
export function joinLines(text: string): SourceText {
  const lineStarts = [0];
  let removed = 0;
  const joined = text.replace(/\\[ \t]*\n|\n/g, (ending: string, offset: number) => {
    const kept = ending === '\n' ? ending : '';
    removed += ending.length - kept.length;
    lineStarts.push(offset + ending.length - removed);
    return kept;
  });
  return { text: joined, lineStarts };
}

export function refuseOtherLanguage(file: string): void {
  const language = OTHER_LANGUAGES.find(([ending]) => ending.test(file))?.[1];
  if (!language) return;
  const advice = 'if the file holds plain C, give it a name that ends in .c';
  throw new InputError(`'${file}' is ${language} by its name, and hwcc reads C`, { file, line: 1, column: 1 }, advice);
}
