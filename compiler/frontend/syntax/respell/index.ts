/** Respells a translation unit for tree-sitter; `../words.ts` says why and into what. */
import type { Token } from '../../preprocessor/token.js';
import { STANDARD_SPELLINGS } from '../keywords.js';
import { extractPragmas } from '../pragmas.js';
import type { Aside, Respelling } from '../words.js';
import { declaration, typeName } from './declarations.js';
import { expression, initializer } from './expressions.js';
import { Respeller } from './respeller.js';
import { block, withPragmas } from './statements.js';

class UnitRespeller extends Respeller {
  expression(commas = false): void {
    this.nested('expression', () => expression(this, commas));
  }

  initializer(): void {
    initializer(this);
  }

  block(): void {
    this.nested('statement', () => block(this));
  }

  memberDeclaration(): void {
    declaration(this, 'member');
  }

  typeName(): Aside {
    return typeName(this);
  }
}

export function respell(tokens: readonly Token[], file: string): Respelling {
  const standard = tokens
    .filter(({ text }) => text !== '__extension__')
    .map((token) => {
      const text = token.text.startsWith('__') && STANDARD_SPELLINGS.get(token.text);
      return text ? { ...token, text } : token;
    });
  const input = new UnitRespeller(extractPragmas(standard), file);
  const wasFunction = (): boolean => input.words.at(-1)?.spelling === '}';
  while (!input.at('')) {
    if (input.at('}')) input.fail("this '}' closes nothing");
    if (input.at('asm')) input.fail('assembly code cannot become hardware', 'write it in C');
    if (!input.skip(';')) withPragmas(input, () => declaration(input, 'file'), wasFunction);
  }
  return { program: input.words, asides: input.asides, strayPragmas: [...input.input.hls.values()].flat() };
}
