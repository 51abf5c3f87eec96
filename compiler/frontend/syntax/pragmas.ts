/** Takes the pragmas out of a token stream, so that one may stand anywhere, and keeps those that mean something. */
import { obtain } from '../../support/collections.js';
import { InputError } from '../../support/diagnostics.js';
import type { Token } from '../preprocessor/token.js';
import type { HlsPragma } from './ast.js';

export interface PragmaFreeTokens {
  readonly tokens: readonly Token[];
  /** By the position of the token that follows them. Those that find their statement or function are taken out. */
  readonly hls: Map<number, readonly HlsPragma[]>;
  /** The `#pragma pack` in force, by the position of each `}`. */
  readonly packing: ReadonlyMap<number, number>;
}

export function extractPragmas(input: readonly Token[]): PragmaFreeTokens {
  const tokens: Token[] = [];
  const hls = new Map<number, HlsPragma[]>();
  const packing = new Map<number, number>();
  const packStack = [0];
  for (const token of input) {
    if (token.kind !== 'pragma') {
      const pack = packStack[packStack.length - 1];
      if (pack && token.text === '}') packing.set(tokens.length, pack);
      tokens.push(token);
    } else if (/^\s*pack\s*\(/.test(token.text)) {
      applyPack(token.text, packStack);
    } else if (/^\s*scalar_storage_order\s+big/.test(token.text)) {
      throw new InputError('big-endian storage is not supported', token.location, 'swap the bytes in plain C');
    } else if (/^\s*(redefine_extname\s|weak\s.*=)/.test(token.text)) {
      throw new InputError('a pragma cannot give another name', token.location, 'put asm("name") on the declaration');
    } else if (/^\s*HLS(\s|$)/i.test(token.text)) {
      obtain(hls, tokens.length, () => []).push(parseHls(token));
    }
  }
  return { tokens, hls, packing };
}

/** Zero stands for no limit. As in gcc, a number that is no small power of two is ignored. */
function applyPack(text: string, stack: number[]): void {
  const args = text.replace(/^[^(]*\(|\).*$|\s/g, '').split(',');
  const number = args.find((arg) => /^(0|1|2|4|8|16|)$/.test(arg));
  if (args[0] === 'push') stack.push(stack[stack.length - 1]);
  if (args[0] === 'pop' && stack.length > 1) stack.pop();
  if (number !== undefined) stack[stack.length - 1] = Number(number);
}

function parseHls({ text, location }: Token): HlsPragma {
  const [, directive = '', ...settings] = text
    .trim()
    .replace(/\s*=\s*/g, '=')
    .split(/\s+/);
  const options = settings.map((setting): [string, string] => {
    const [key, ...value] = setting.split('=');
    return [key.toLowerCase(), value.join('=')];
  });
  return { directive: directive.toLowerCase(), options: new Map(options), location };
}
