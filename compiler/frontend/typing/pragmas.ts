/** A pragma names its variable in the scope in which it stands. */
import type { HlsPragma } from '../syntax/ast.js';
import type { Checker } from './checker.js';
import type { Pragma } from './tree.js';

export function checkPragmas({ names }: Checker, pragmas: readonly HlsPragma[]): Pragma[] {
  return pragmas.map((pragma) => {
    const meaning = names.find(pragma.options.get('variable') ?? pragma.options.get('port') ?? '');
    return meaning?.kind === 'variable' ? { ...pragma, variable: meaning } : pragma;
  });
}
