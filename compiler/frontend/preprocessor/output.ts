/** The last step: preprocessing tokens become the parser's, and what cannot be C is refused with the likely reason. */
import { InputError } from '../../support/diagnostics.js';
import { codePointOf, replaceRawBytes } from '../../support/text-file.js';
import { DIGRAPHS, type Lexeme } from './lexer.js';
import type { Token } from './token.js';

/** Runs of tokens that no C program holds, by their first word. */
const CPP_PHRASES: ReadonlyMap<string, RegExp> = new Map([
  ['using', /^using namespace \w/],
  ['namespace', /^namespace \w+ \{/],
  ['template', /^template < (typename|class|int|unsigned|bool) /],
  ['class', /^class \w+ (\{|: (public|private|protected) \w)/],
  ['extern', /^extern "C(\+\+)?"/],
  ['std', /^std : :/],
]);

export function toToken({ kind, text, location }: Lexeme): Token {
  switch (kind) {
    case 'identifier':
    case 'number':
      return { kind, text, location };
    case 'punctuator':
      return { kind, text: DIGRAPHS.get(text) ?? text, location };
    case 'string':
    case 'character':
      return { kind, text: escapeRawBytes(text), location };
    case 'pragma':
      return { kind, text: replaceRawBytes(text), location };
    case 'other':
    case 'placemarker': {
      const [message, advice] = describeStray(replaceRawBytes(text));
      throw new InputError(message, location, advice);
    }
  }
}

export function refuseCpp(tokens: readonly Token[]): void {
  for (let index = 0; index < tokens.length; index++) {
    const { kind, text, location } = tokens[index];
    const phrase = kind === 'identifier' && CPP_PHRASES.get(text);
    const following = phrase && tokens.slice(index, index + 5).map((token) => token.text);
    if (!following || !phrase.test(following.join(' '))) continue;
    const advice = text === 'extern' ? 'put it under #ifdef __cplusplus' : 'write it with plain functions and structs';
    throw new InputError('this is C++, and hwcc reads C', location, advice);
  }
}

/** A backslash before a raw byte escapes nothing (Shift JIS has such pairs), and must not escape the escape. */
function escapeRawBytes(literal: string): string {
  const unescaped = literal.replace(/\\\\|\\([\udc80-\udcff])/gu, (pair, raw?: string) => raw ?? pair);
  return replaceRawBytes(unescaped, (byte) => `\\${byte.toString(8)}`);
}

function describeStray(text: string): [message: string, advice?: string] {
  const quote = /['"]/.exec(text)?.[0];
  if (quote) return [`this ${quote === '"' ? 'string' : 'character constant'} lacks its closing ${quote}`];
  const code = codePointOf(text);
  if (text === '\u00a0') return ['a no-break space (U+00A0) is not part of C', 'type a plain space'];
  if (/[\p{C}\p{Z}]/u.test(text)) return [`the invisible character ${code} is not part of C`, 'delete it'];
  if (text < '\x80') return [`stray '${text}' in the program`];
  return [
    `the character '${text}' (${code}) is not part of C`,
    'if it was pasted from a document, type it again in ASCII',
  ];
}
