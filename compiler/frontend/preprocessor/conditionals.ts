/** Follows `#if`, `#elif`, `#else` and `#endif` through one file, to tell whether the present line is skipped. */
import { InputError } from '../../support/diagnostics.js';
import type { Lexeme } from './lexer.js';

interface Conditional {
  readonly opening: Lexeme;
  /** `waiting` has kept no group yet; `finished` has, or lies in a skipped group itself. */
  state: 'waiting' | 'keeping' | 'finished';
  sawElse: boolean;
}

export class Conditionals {
  private readonly open: Conditional[] = [];

  get skipping(): boolean {
    return this.open.length > 0 && this.open[this.open.length - 1].state !== 'keeping';
  }

  /** Acts on the directive if it is a conditional one, and says whether it was. `holds` is called only if it matters. */
  follow(directive: Lexeme, holds: () => boolean): boolean {
    const { text, location } = directive;
    if (/^if(n?def)?$/.test(text)) {
      const state = this.skipping ? 'finished' : holds() ? 'keeping' : 'waiting';
      this.open.push({ opening: directive, state, sawElse: false });
      return true;
    }
    if (!/^(elif(n?def)?|else|endif)$/.test(text)) return false;
    const innermost = this.open.at(-1);
    if (!innermost) throw new InputError(`#${text} without #if`, location);
    if (text === 'endif') this.open.pop();
    else if (innermost.sawElse) throw new InputError(`#${text} after #else`, location);
    else if (innermost.state !== 'waiting') innermost.state = 'finished';
    else if (text === 'else' || holds()) innermost.state = 'keeping';
    innermost.sawElse = text === 'else';
    return true;
  }

  endFile(): void {
    const opening = this.open.at(-1)?.opening;
    if (opening) throw new InputError(`this #${opening.text} has no #endif`, opening.location);
  }
}
