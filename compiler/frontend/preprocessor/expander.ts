/**
 * Expands macros in a stream of tokens. Each expansion is pushed on a stack and scanned again from there; a macro is
 * off for as long as its expansion is on the stack, and its name, if met meanwhile, is painted for good (C11 6.10.3.4).
 */
import { formatLocation, InputError } from '../../support/diagnostics.js';
import { lexeme, withSpacing, type Lexeme } from './lexer.js';
import { checkLimit, meter } from './limits.js';
import type { DefinedMacro, Macro } from './macro.js';
import { substitute } from './substitute.js';

export interface TokenSource {
  take(): Lexeme | undefined;
  /** The next token, without acting on a directive or leaving a file. */
  peek(): Lexeme | undefined;
}

/** What all the expanders of one translation unit share. */
export class MacroTable {
  readonly definitions = new Map<string, Macro>();
  readonly beingExpanded = new Set<string>();
  readonly charge = meter('expansion');
  argumentDepth = 0;
}

interface Expansion {
  readonly name: string;
  readonly tokens: readonly Lexeme[];
  position: number;
}

export class Expander {
  private readonly stack: Expansion[] = [];
  /** Space that stood before a macro's name or a placemarker, and is owed to the next token. */
  private spaceOwed = false;

  constructor(
    private readonly macros: MacroTable,
    private readonly source: TokenSource,
  ) {}

  static over(macros: MacroTable, tokens: readonly Lexeme[]): Expander {
    let position = 0;
    return new Expander(macros, { take: () => tokens.at(position++), peek: () => tokens.at(position) });
  }

  next(): Lexeme | undefined {
    for (;;) {
      const token = this.nextUnexpanded();
      const macro = token?.kind === 'identifier' && !token.painted && this.macros.definitions.get(token.text);
      if (!token || !macro) return token;
      if (macro.kind === 'computed') return withSpacing(macro.compute(token), token.spaceBefore);
      if (macro.parameters && this.peek()?.text !== '(') return token;
      this.expand(token, macro);
    }
  }

  nextUnexpanded(): Lexeme | undefined {
    const expansion = this.currentExpansion();
    let token = expansion ? expansion.tokens[expansion.position++] : this.source.take();
    if (!token) return undefined;
    if (this.spaceOwed) token = withSpacing(token, true);
    this.spaceOwed = false;
    return token.kind === 'identifier' && this.macros.beingExpanded.has(token.text)
      ? { ...token, painted: true }
      : token;
  }

  /** Whether the token last read came from a macro. */
  isInsideMacro(): boolean {
    return this.stack.length > 0;
  }

  /** All that is left, expanded. */
  rest(): Lexeme[] {
    const tokens: Lexeme[] = [];
    for (let token = this.next(); token; token = this.next()) tokens.push(token);
    return tokens;
  }

  private peek(): Lexeme | undefined {
    const expansion = this.currentExpansion();
    return expansion ? expansion.tokens[expansion.position] : this.source.peek();
  }

  /** The innermost expansion with a token left; those that are used up end here. */
  private currentExpansion(): Expansion | undefined {
    for (let top = this.stack.at(-1); top; top = this.stack.at(-1)) {
      for (; top.position < top.tokens.length; top.position++) {
        if (top.tokens[top.position].kind !== 'placemarker') return top;
        this.spaceOwed ||= top.tokens[top.position].spaceBefore;
      }
      this.macros.beingExpanded.delete(top.name);
      this.stack.pop();
    }
    return undefined;
  }

  private expand(name: Lexeme, macro: DefinedMacro): void {
    const args = macro.parameters ? this.readArguments(name, macro, macro.parameters.length) : [];
    const cache: Lexeme[][] = [];
    const expanded = (index: number): Lexeme[] => (cache[index] ??= this.expandArgument(args.at(index) ?? [], name));
    const tokens = substitute({ macro, location: name.location, args, expanded, charge: this.macros.charge });
    this.macros.charge(1, name.location);
    this.macros.beingExpanded.add(name.text);
    this.stack.push({ name: name.text, tokens, position: 0 });
    this.spaceOwed = name.spaceBefore;
  }

  private expandArgument(argument: readonly Lexeme[], { location }: Lexeme): Lexeme[] {
    checkLimit('argumentDepth', ++this.macros.argumentDepth, location);
    this.macros.charge(argument.length, location);
    const inner = Expander.over(
      this.macros,
      argument.map((token, index) => (index > 0 ? token : withSpacing(token, false))),
    );
    const tokens = inner.rest();
    if (inner.spaceOwed) tokens.push(lexeme('placemarker', '', location, true));
    this.macros.argumentDepth--;
    return tokens;
  }

  private readArguments(name: Lexeme, macro: DefinedMacro, count: number): Lexeme[][] {
    const args: Lexeme[][] = [[]];
    this.nextUnexpanded();
    for (let depth = 0; ;) {
      const token = this.nextUnexpanded();
      if (!token) throw new InputError(`the arguments of the macro '${name.text}' lack their ')'`, name.location);
      if (token.text === '(') depth++;
      if (token.text === ')' && depth-- === 0) break;
      if (token.text === ',' && depth === 0 && !(macro.variadic && args.length === count)) args.push([]);
      else args[args.length - 1].push(token);
    }
    const named = macro.variadic ? count - 1 : count;
    if (named === 0 && args.length === 1 && args[0].length === 0) return [];
    if (args.length === count || args.length === named) return args;
    const wanted = `${macro.variadic ? 'at least ' : ''}${named} argument${named === 1 ? '' : 's'}`;
    const advice = `it is defined at ${formatLocation(macro.location)}`;
    throw new InputError(`the macro '${name.text}' takes ${wanted}, not ${args.length}`, name.location, advice);
  }
}
