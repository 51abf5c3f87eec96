/** Obeys the pragmas that concern the preprocessor, and packs each of the others into one token for the compiler. */
import { obtain } from '../../support/collections.js';
import { InputError, type SourceLocation, type Warn } from '../../support/diagnostics.js';
import { Expander, type MacroTable } from './expander.js';
import { lexeme, spell, type Lexeme } from './lexer.js';
import type { Macro } from './macro.js';

/** The text of a string literal, with only `\"` and `\\` undone, as `_Pragma` and `#line` want it. */
export function unquote({ text }: Lexeme): string {
  return text.slice(text.indexOf('"') + 1, -1).replace(/\\(["\\])/g, '$1');
}

export class Pragmas {
  private readonly pushed = new Map<string, (Macro | undefined)[]>();

  constructor(
    private readonly macros: MacroTable,
    private readonly warn: Warn,
  ) {}

  obey(tokens: readonly Lexeme[], location: SourceLocation): Lexeme | undefined {
    const [first, second] = tokens.map((token) => token.text);
    const name = first === 'GCC' ? `GCC ${second}` : first;
    const operand = tokens
      .filter((token) => token.kind === 'string')
      .map(unquote)
      .join('');
    const { definitions } = this.macros;
    const shape = tokens.slice(1, 4).map(({ kind, text }) => (kind === 'string' ? '""' : text));
    if ((name === 'push_macro' || name === 'pop_macro') && shape.join('') !== '("")')
      throw new InputError(`#pragma ${name} takes the name of a macro, as ("NAME")`, location);
    switch (name) {
      case 'push_macro':
        obtain(this.pushed, operand, () => []).push(definitions.get(operand));
        return undefined;
      case 'pop_macro':
        this.restore(operand);
        return undefined;
      case 'GCC error':
        throw new InputError(operand, location);
      case 'GCC warning':
      case 'message':
        this.warn({ severity: 'warning', message: operand, location });
        return undefined;
      case 'GCC system_header':
        return undefined;
      default:
        return lexeme('pragma', spell(this.expandValues(tokens, name)), location);
    }
  }

  private restore(name: string): void {
    const saved = this.pushed.get(name);
    if (!saved?.length) return;
    const macro = saved.pop();
    if (macro) this.macros.definitions.set(name, macro);
    else this.macros.definitions.delete(name);
  }

  /** In `HLS unroll factor=N`, macros may give the values, but never replace the keywords. */
  private expandValues(tokens: readonly Lexeme[], name: string): readonly Lexeme[] {
    if (!/^HLS$/i.test(name)) return tokens;
    const isKeyword = (index: number): boolean => index < 2 || tokens.at(index + 1)?.text === '=';
    const guarded = tokens.map((token, index) => ({ ...token, painted: isKeyword(index) }));
    return Expander.over(this.macros, guarded).rest();
  }
}
