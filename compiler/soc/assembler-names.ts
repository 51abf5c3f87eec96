/**
 * In `int x asm("y")`, gcc calls the variable `y`. The front end passes over that, and the two sides of a system find
 * each other by name, so they would each keep an `x` of their own.
 */
import type { Token } from '../frontend/preprocessor/token.js';
import type { Declarator } from '../frontend/syntax/ast.js';
import { formatLocation } from '../support/diagnostics.js';
import { nesting } from './readable-part.js';

const ASM = /^(asm|__asm|__asm__)$/;

/** Those of `declarators` after which the tokens have such a name. */
export function withAssemblerNames(declarators: readonly Declarator[], tokens: readonly Token[]): Declarator[] {
  const places = new Set<string>();
  tokens.forEach(({ text }, position) => {
    if (!ASM.test(text)) return;
    for (let at = position - 1, depth = 0; at >= 0; at--) {
      const token = tokens[at];
      if (depth <= 0 && /^[;,{}]$/.test(token.text)) break;
      depth -= nesting(token);
      places.add(`${token.text} ${formatLocation(token.location)}`);
    }
  });
  return declarators.filter(({ name, location }) => places.has(`${name} ${formatLocation(location)}`));
}
