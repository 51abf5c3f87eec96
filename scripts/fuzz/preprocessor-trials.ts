/** Compares the preprocessor with `gcc -E`, on random programs and on damaged copies of them. */
import { execaSync } from 'execa';
import fc from 'fast-check';
import { preprocess, type Token } from '../../compiler/frontend/preprocessor/index.js';
import { DIGRAPHS, tokenize } from '../../compiler/frontend/preprocessor/lexer.js';
import { InputError } from '../../compiler/support/diagnostics.js';
import { Random } from '../../compiler/support/random.js';
import { directiveProgram, macroProgram } from './macro-programs.js';
import { mutateText } from './mutate-text.js';

export function spelled(tokens: readonly Token[]): string {
  return tokens.map(({ kind, text }) => (kind === 'pragma' ? `#pragma ${text}` : text)).join(' ');
}

/** What `gcc -E` gives, as `spelled` spells it; undefined if gcc refuses the source. */
export function expandWithGcc(source: string, flags: readonly string[] = []): string | undefined {
  const args = ['-m32', '-std=gnu11', '-undef', '-nostdinc', '-E', '-P', '-w', ...flags, '-xc', '-'];
  const { failed, stdout } = execaSync('gcc', args, { input: source, reject: false });
  if (failed) return undefined;
  const spellLine = (line: string): string[] =>
    line.startsWith('#pragma')
      ? [line]
      : tokenize(line, { file: 'gcc', line: 1, column: 1 }).map(({ text }) => DIGRAPHS.get(text) ?? text);
  return stdout.split('\n').flatMap(spellLine).join(' ');
}

/** `gcc -E` passes on what is no token of C, and cuts an oversized number short. hwcc refuses both at once. */
const STRICTER = /stray|is not part of C|lacks its closing|too large for any integer type/;

interface Trial {
  readonly source: string;
  /** Absent for a side that refuses the source. */
  readonly ours?: string;
  readonly gcc?: string;
}

/** Half of the programs are damaged. Gives nothing where the two cannot be compared. */
export function preprocessorTrial(number: number): Trial | undefined {
  const random = new Random(number);
  const [whole] = fc.sample(random.pick([macroProgram, directiveProgram]), { seed: number, numRuns: 1 });
  // gcc skips a NUL, and spells letters outside ASCII as \U escapes.
  const source = random.chance(0.5) ? whole : mutateText(whole, random).replace(/[^\t-~]/gu, '');
  let ours: string | undefined;
  try {
    ours = spelled(preprocess('<stdin>', { sources: new Map([['<stdin>', source]]), warn: () => {} }).tokens);
  } catch (error) {
    if (!(error instanceof InputError && error.diagnostic.location)) throw error;
    if (STRICTER.test(error.message)) return undefined;
  }
  const gcc = expandWithGcc(source);
  // gcc prints a number and the wide character after it without a space, so that they read as other tokens.
  return gcc !== ours && /\b\d\w*[LuU] '/.test(gcc ?? '') ? undefined : { source, ours, gcc };
}
