/** Reads the main file and all that it includes, obeys the directives, and yields the other tokens unexpanded. */
import { obtain } from '../../support/collections.js';
import { formatLocation, InputError, type SourceLocation, type Warn } from '../../support/diagnostics.js';
import { BUILT_IN_DIRECTORY, replaceRawBytes } from '../../support/text-file.js';
import { readSource, type SourceText } from '../source-text.js';
import { holds } from './condition.js';
import { Conditionals } from './conditionals.js';
import { Expander, type MacroTable, type TokenSource } from './expander.js';
import { HeaderSearch, missingHeader, readHeaderName, type FoundFile } from './includes.js';
import { isPunctuator, Lexer, spell, type Lexeme } from './lexer.js';
import { checkLimit, meter } from './limits.js';
import { macroName, parseDefinition } from './macro.js';
import { Pragmas, unquote } from './pragmas.js';

export interface ReaderOptions {
  readonly includeDirectories?: readonly string[];
  /** Files held in memory, by name; they hide those on disk. */
  readonly sources?: ReadonlyMap<string, string>;
  readonly warn: Warn;
}

interface OpenFile extends FoundFile {
  readonly lexer: Lexer;
  readonly conditionals: Conditionals;
}

export class Reader implements TokenSource {
  /** Every file read so far, by path, in order. */
  readonly texts = new Map<string, SourceText>();
  private readonly includers: OpenFile[] = [];
  private readonly includedOnce = new Set<string>();
  private readonly countIncludes = meter('includes');
  private readonly countCharacters = meter('characters');
  private readonly search: HeaderSearch;
  private readonly pragmas: Pragmas;
  private file: OpenFile;

  constructor(
    mainFile: string,
    private readonly macros: MacroTable,
    private readonly options: ReaderOptions,
  ) {
    this.search = new HeaderSearch(options.includeDirectories ?? [], options.sources);
    this.pragmas = new Pragmas(macros, options.warn);
    this.file = this.open({ path: mainFile });
  }

  get includeDepth(): number {
    return this.includers.length;
  }

  peek(): Lexeme | undefined {
    return this.file.lexer.peek();
  }

  take(): Lexeme | undefined {
    for (;;) {
      const { lexer, conditionals } = this.file;
      const token = lexer.peek();
      const isDirective = lexer.atLineStart && isPunctuator(token, '#');
      lexer.take();
      if (!token) {
        conditionals.endFile();
        const includer = this.includers.pop();
        if (!includer) return undefined;
        this.file = includer;
      } else if (isDirective) {
        const pragma = this.obey(lexer.takeLine(), token.location);
        if (pragma) return pragma;
      } else if (!conditionals.skipping) return token;
    }
  }

  /** Obeys a pragma, or returns it as one token for the compiler. */
  pragma(tokens: readonly Lexeme[], location: SourceLocation): Lexeme | undefined {
    if (tokens.at(0)?.text !== 'once') return this.pragmas.obey(tokens, location);
    this.includedOnce.add(this.search.identity(this.file.path));
    return undefined;
  }

  private obey(line: readonly Lexeme[], location: SourceLocation): Lexeme | undefined {
    const directive = line.at(0);
    const tokens = line.slice(1);
    const { conditionals } = this.file;
    if (!directive || conditionals.follow(directive, () => this.test(directive, tokens))) return undefined;
    if (conditionals.skipping) return undefined;
    switch (directive.text) {
      case 'pragma':
        return this.pragma(tokens, location);
      case 'define':
        this.define(macroName(tokens, directive), tokens);
        break;
      case 'undef':
        this.macros.definitions.delete(macroName(tokens, directive));
        break;
      case 'include':
      case 'include_next':
        this.include(directive, tokens);
        break;
      case 'line':
        this.renumber(directive, Expander.over(this.macros, tokens).rest());
        break;
      case 'error':
        throw new InputError(replaceRawBytes(`#${spell(line)}`), directive.location);
      case 'warning':
        this.warn(replaceRawBytes(`#${spell(line)}`), directive.location);
        break;
      case 'ident':
      case 'sccs':
        break;
      default:
        if (directive.kind !== 'number')
          throw new InputError(`#${directive.text} is not a directive`, directive.location);
        this.renumber(directive, line);
    }
    return undefined;
  }

  private test(directive: Lexeme, tokens: readonly Lexeme[]): boolean {
    if (directive.text.endsWith('def')) {
      return this.macros.definitions.has(macroName(tokens, directive)) !== directive.text.endsWith('ndef');
    }
    return holds(directive, tokens, this.macros, (header, next) => !!this.search.find(header, this.file, next));
  }

  private define(name: string, tokens: readonly Lexeme[]): void {
    const macro = parseDefinition(tokens);
    const earlier = this.macros.definitions.get(name);
    this.macros.definitions.set(name, macro);
    if (earlier?.kind !== 'defined' || earlier.spelling === macro.spelling) return;
    // The user cannot know how our headers spell NULL or M_PI, so a difference from them is no news.
    if ([earlier, macro].some(({ location }) => location.file.startsWith(BUILT_IN_DIRECTORY))) return;
    const advice = `the earlier definition is at ${formatLocation(earlier.location)}; #undef it first`;
    this.warn(`the macro '${name}' is redefined`, macro.location, advice);
  }

  private include(directive: Lexeme, tokens: readonly Lexeme[]): void {
    const input = Expander.over(this.macros, tokens);
    const header = readHeaderName(input, directive);
    const extra = input.rest().at(0);
    if (extra) this.warn(`'${extra.text}' after the name of the header is ignored`, extra.location);
    const found = this.search.find(header, this.file, directive.text === 'include_next');
    if (!found) throw missingHeader(header);
    this.countIncludes(1, header.location);
    if (this.includedOnce.size > 0 && this.includedOnce.has(this.search.identity(found.path))) return;
    checkLimit('includeDepth', this.includers.push(this.file), header.location);
    this.file = this.open(found, header.location);
  }

  private open(found: FoundFile, namedAt?: SourceLocation): OpenFile {
    const source = obtain(this.texts, found.path, () => readSource(found.path, this.options.sources, namedAt));
    if (namedAt) this.countCharacters(source.text.length, namedAt);
    return { ...found, lexer: new Lexer(source, found.path), conditionals: new Conditionals() };
  }

  private renumber(directive: Lexeme, tokens: readonly Lexeme[]): void {
    const [line, file] = [tokens.at(0), tokens.at(1)];
    if (!line || !/^\d{1,10}$/.test(line.text) || (file && file.kind !== 'string')) {
      throw new InputError('#line takes a line number, and perhaps a file name in quotes', directive.location);
    }
    this.file.lexer.renumber(Number(line.text), file && unquote(file));
  }

  private warn(message: string, location: SourceLocation, advice?: string): void {
    this.options.warn({ severity: 'warning', message, location, advice });
  }
}
