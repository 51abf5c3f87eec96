import { preprocess, type PreprocessorOptions, type Token } from '../../compiler/frontend/preprocessor/index.js';
import { spelled } from '../../scripts/fuzz/preprocessor-trials.js';

export type Options = Partial<PreprocessorOptions> & { readonly headers?: Record<string, string> };

export function tokensOf(source: string, { headers, ...options }: Options = {}): Token[] {
  const sources = new Map(Object.entries({ 'main.c': source, ...headers }));
  return preprocess('main.c', { sources, warn: () => undefined, ...options }).tokens;
}

export function expand(source: string, options?: Options): string {
  return spelled(tokensOf(source, options));
}
