/** Reads, with hwcc's own front end, the part of a program that becomes accelerators. */
import type { Context } from '../driver/context.js';
import { Linker } from '../frontend/linker.js';
import { strayPragma } from '../frontend/pragmas/reader.js';
import { preprocess, type PreprocessorOptions } from '../frontend/preprocessor/index.js';
import { suggestName } from '../frontend/suggest.js';
import type { Token } from '../frontend/preprocessor/token.js';
import type { ExternalDeclaration, HlsPragma } from '../frontend/syntax/ast.js';
import { parse } from '../frontend/syntax/parse.js';
import { loadTreeSitter, type WordParser } from '../frontend/syntax/tree-sitter.js';
import { checkUnit } from '../frontend/typing/check.js';
import type { Entity, FunctionEntity, TranslationUnit } from '../frontend/typing/tree.js';
import { lookup } from '../support/collections.js';
import { InputError, type SourceLocation, type Warn } from '../support/diagnostics.js';
import { BUILT_IN_DIRECTORY } from '../support/text-file.js';
import { type Firmware, objectOf, type Unit } from './firmware.js';
import { readSymbols } from './object-files.js';
import type { SocOptions } from './options.js';
import { SENDER } from './printing.js';
import { attempt, parseReadablePart, type Unreadable } from './readable-part.js';
import { type Item, itemOf, namesNeededBy } from './slice.js';
import { systemDirectories } from './toolchain.js';

export interface HardwareSource {
  readonly linker: Linker;
  /** The definitions of the marked functions, in the order of the files. */
  readonly marked: readonly FunctionEntity[];
  /** The runtime's function through which they print. */
  readonly sender: FunctionEntity;
  /** For all that is declared outside functions, in the user's files. */
  readonly units: ReadonlyMap<Entity, Unit>;
  /** Each `static` variable in a function, be it hardware or software, by the very place that its entity has. */
  readonly statics: ReadonlyMap<SourceLocation, StaticLocal>;
}

export interface StaticLocal {
  readonly unit: Unit;
  readonly name: string;
  readonly line: number;
}

interface ParsedFile {
  readonly items: readonly Item[];
  readonly unreadable: readonly Unreadable[];
}

const HARDWARE_RUNTIME = `${BUILT_IN_DIRECTORY}/soc/hardware`;
const MARK = /\b(__)?hwcall(__)?\b/;
/** picolibc's headers ask which processor this is only to learn its byte order. */
const MACROS = ['HWCC_SOC=1', '__IEEE_LITTLE_ENDIAN'].map((text) => ({ kind: 'define', text }) as const);

export async function readHardware(
  firmware: Firmware,
  options: SocOptions,
  { warn, filesRead }: Context,
): Promise<HardwareSource> {
  const treeSitter = await loadTreeSitter();
  const tokensOf = (file: string, settings: Partial<PreprocessorOptions> = {}): readonly Token[] => {
    // gcc has warned of all that a preprocessor finds.
    const { tokens, dependencies } = preprocess(file, { ...settings, warn: () => {} });
    for (const path of dependencies.filter((name) => !name.startsWith(firmware.folder.root))) {
      filesRead.push(path);
      options.onFileRead?.(path);
    }
    return tokens;
  };
  const check = (declarations: readonly ExternalDeclaration[]): TranslationUnit =>
    checkUnit(declarations, { warn, libraryType: (name) => linker.libraryFunction(name)?.type });
  const readOwn = (file: string, includeDirectories: readonly string[] = []): TranslationUnit =>
    check(parse(tokensOf(file, { includeDirectories }), file, treeSitter));
  const linker: Linker = new Linker(readOwn);

  // A header that hwcc has is its own, and any other is picolibc's or gcc's.
  const own = [firmware.folder.pathOf('include'), HARDWARE_RUNTIME, `${BUILT_IN_DIRECTORY}/include`];
  const settings = {
    includeDirectories: [...(options.includeDirectories ?? []), ...own, ...(await systemDirectories())],
    macros: [...MACROS, ...(options.macros ?? [])],
  };
  const parsed = new Map<Unit, ParsedFile>();
  const unread = new Map<Unit, InputError>();
  for (const unit of firmware.units) {
    const { source } = unit;
    if (source === undefined || !unit.file.endsWith('.c')) continue;
    const part = attempt(() => parseFile(tokensOf(source, settings), source, treeSitter, warn));
    if (part instanceof InputError) unread.set(unit, part);
    else parsed.set(unit, part);
  }

  const items = [...parsed.values()].flatMap((part) => part.items);
  const needed = namesNeededBy([...items.flatMap(({ marks }) => marks), ...(options.hwcalls ?? [])], items);
  for (const [unit, error] of unread) await refuseIfNeeded(unit, error, needed, firmware);
  const units = new Map<Entity, Unit>();
  const statics = new Map<SourceLocation, StaticLocal>();
  for (const [unit, { items: all, unreadable }] of parsed) {
    for (const { error, tokens: passage, declares } of unreadable)
      if (declares.some((name) => needed.has(name)) || passage.some(isMark)) throw error;
    const kept = all.filter(({ declares, marks }) => marks.length > 0 || declares.some((name) => needed.has(name)));
    const checked = check(kept.map(({ declaration }) => declaration));
    linker.add(checked);
    for (const entity of checked.entities.values()) units.set(entity, unit);
    for (const { name = '', location } of [...all.flatMap((item) => item.statics), ...unreadable.flatMap(mayBeStatic)])
      statics.set(location, { unit, name, line: location.line });
  }
  const [traps, printing] = ['traps.c', 'printing.c'].map((file) => readOwn(`${HARDWARE_RUNTIME}/${file}`, own));
  for (const runtime of [traps, printing]) linker.add(runtime);
  markByName(options.hwcalls ?? [], [...units.keys()], items);
  const sender = lookup(printing.entities, SENDER) as FunctionEntity;
  return { linker, marked: markedAmong([...units.keys()], linker), sender, units, statics };
}

function parseFile(tokens: readonly Token[], file: string, treeSitter: WordParser, warn: Warn): ParsedFile {
  // Only the last parse is that of all that can be read.
  let strays: HlsPragma[] = [];
  const { declarations, unreadable } = parseReadablePart(tokens, (part) => {
    strays = [];
    return parse(part, file, treeSitter, (pragma) => strays.push(pragma));
  });
  for (const pragma of strays) warn({ severity: 'warning', ...strayPragma(pragma) });
  return { items: declarations.map(itemOf), unreadable };
}

function isMark({ kind, text }: Token): boolean {
  return kind === 'identifier' && MARK.test(text);
}

/** Each name that follows the word `static` in its declaration, once a line. */
function mayBeStatic({ tokens }: Unreadable): { name: string; location: SourceLocation }[] {
  const names = new Map<string, { name: string; location: SourceLocation }>();
  let isStatic = false;
  for (const { kind, text, location } of tokens) {
    isStatic = text === 'static' || (isStatic && text !== ';');
    if (isStatic && kind === 'identifier') names.set(`${location.line} ${text}`, { name: text, location });
  }
  return [...names.values()];
}

/** A file that hwcc cannot even preprocess does no harm, unless it has a part in the hardware. */
async function refuseIfNeeded(
  unit: Unit,
  error: InputError,
  needed: ReadonlySet<string>,
  firmware: Firmware,
): Promise<void> {
  const symbols = await readSymbols(objectOf(unit), firmware.folder.root);
  const definesCode = symbols.some(({ name, section }) => needed.has(name) && section?.name.startsWith('.text'));
  if (!definesCode && !MARK.test(await firmware.preprocess(unit))) return;
  const { message, location } = error.diagnostic;
  throw new InputError(message, location, 'only gcc can read this: move it to a file that has no part in the hardware');
}

function markByName(names: readonly string[], entities: readonly Entity[], items: readonly Item[]): void {
  for (const name of names) {
    const named = entities.flatMap((entity) => (entity.kind === 'function' && entity.name === name ? entity : []));
    for (const entity of named) entity.attributes.add('hwcall');
    if (named.length > 0) continue;
    const functions = items.flatMap(
      ({ declaration }) => (declaration.kind === 'function' && declaration.declarator.name) || [],
    );
    throw new InputError(`--hwcall: no function named '${name}' is defined`, undefined, suggestName(name, functions));
  }
}

function markedAmong(entities: readonly Entity[], linker: Linker): FunctionEntity[] {
  const marked = entities.flatMap((entity) => {
    if (entity.kind !== 'function' || !entity.attributes.has('hwcall')) return [];
    const defined = linker.resolve(entity);
    const refuse = (reason: string, advice: string): InputError =>
      new InputError(`'${entity.name}' cannot be an accelerator: ${reason}`, entity.location, advice);
    if (defined.kind !== 'function' || !defined.definition || !linker.isDefinedByUser(entity))
      throw refuse('it is not defined', 'name the C file that defines it on the command line');
    if (entity.name === 'main') throw refuse('the processor runs it', 'mark the functions that it calls');
    if (defined.type.variadic)
      throw refuse('it takes any number of arguments', 'call it from a marked function that does not');
    if (defined.attributes.has('always_inline')) throw refuse('it is always_inline', 'take that attribute away');
    defined.attributes.add('hwcall');
    return defined;
  });
  return [...new Set(marked)];
}
