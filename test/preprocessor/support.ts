import { execaSync } from 'execa';
import { preprocess, type PreprocessorOptions, type Token } from '../../compiler/frontend/preprocessor/index.js';
import { DIGRAPHS, tokenize } from '../../compiler/frontend/preprocessor/lexer.js';

export type Options = Partial<PreprocessorOptions> & { readonly headers?: Record<string, string> };

export function tokensOf(source: string, { headers, ...options }: Options = {}): Token[] {
  const sources = new Map(Object.entries({ 'main.c': source, ...headers }));
  return preprocess('main.c', { sources, warn: () => undefined, ...options }).tokens;
}

export function spelled(tokens: readonly Token[]): string {
  return tokens.map(({ kind, text }) => (kind === 'pragma' ? `#pragma ${text}` : text)).join(' ');
}

export function expand(source: string, options?: Options): string {
  return spelled(tokensOf(source, options));
}

/** What `gcc -E` gives, spelled as `expand` spells it; undefined if gcc refuses the source. */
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
