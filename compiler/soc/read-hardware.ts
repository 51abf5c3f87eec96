/** Reads, with hwcc's own front end, the part of a program that becomes accelerators. */
import type { Context } from '../driver/context.js';
import { Linker } from '../frontend/linker.js';
import { preprocess, type PreprocessorOptions } from '../frontend/preprocessor/index.js';
import { suggestName } from '../frontend/suggest.js';
import type { ExternalDeclaration } from '../frontend/syntax/ast.js';
import { parse } from '../frontend/syntax/parse.js';
import { loadTreeSitter } from '../frontend/syntax/tree-sitter.js';
import { checkUnit } from '../frontend/typing/check.js';
import type { Entity, FunctionEntity, TranslationUnit } from '../frontend/typing/tree.js';
import { InputError, type SourceLocation } from '../support/diagnostics.js';
import { BUILT_IN_DIRECTORY } from '../support/text-file.js';
import { type Firmware, objectOf, type Unit } from './firmware.js';
import { readSymbols } from './object-files.js';
import type { SocOptions } from './options.js';
import { type Item, itemOf, namesNeededBy } from './slice.js';

export interface HardwareSource {
  readonly linker: Linker;
  /** The definitions of the marked functions, in the order of the files. */
  readonly marked: readonly FunctionEntity[];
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

const HARDWARE_RUNTIME = `${BUILT_IN_DIRECTORY}/soc/hardware`;

export async function readHardware(
  firmware: Firmware,
  options: SocOptions,
  { warn }: Context,
): Promise<HardwareSource> {
  const treeSitter = await loadTreeSitter();
  const read = (file: string, settings: Partial<PreprocessorOptions> = {}): ExternalDeclaration[] => {
    // gcc has warned of all that a preprocessor finds.
    const { tokens, dependencies } = preprocess(file, { ...settings, warn: () => {} });
    for (const path of dependencies) if (!path.startsWith(firmware.folder.root)) options.onFileRead?.(path);
    return parse(tokens, file, treeSitter);
  };
  const check = (declarations: readonly ExternalDeclaration[]): TranslationUnit =>
    checkUnit(declarations, { warn, libraryType: (name) => linker.libraryFunction(name)?.type });
  const linker: Linker = new Linker((file) => check(read(file)));

  const system = [firmware.folder.pathOf('include'), HARDWARE_RUNTIME];
  const settings = {
    includeDirectories: [...(options.includeDirectories ?? []), ...system],
    macros: [{ kind: 'define', text: 'HWCC_SOC=1' } as const, ...(options.macros ?? [])],
  };
  const [parsed, unread] = [new Map<Unit, Item[]>(), new Map<Unit, InputError>()];
  for (const unit of firmware.units) {
    if (unit.source === undefined || !unit.file.endsWith('.c')) continue;
    try {
      parsed.set(unit, read(unit.source, settings).map(itemOf));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      unread.set(unit, error);
    }
  }

  const items = [...parsed.values()].flat();
  const needed = namesNeededBy([...items.flatMap(({ marks }) => marks), ...(options.hwcalls ?? [])], items);
  for (const [unit, error] of unread) await refuseIfNeeded(unit, error, needed, firmware);
  const units = new Map<Entity, Unit>();
  const statics = new Map<SourceLocation, StaticLocal>();
  for (const [unit, own] of parsed) {
    const kept = own.filter(({ declares, marks }) => marks.length > 0 || declares.some((name) => needed.has(name)));
    const checked = check(kept.map(({ declaration }) => declaration));
    linker.add(checked);
    for (const entity of checked.entities.values()) units.set(entity, unit);
    for (const { name = '', location } of own.flatMap((item) => item.statics))
      statics.set(location, { unit, name, line: location.line });
  }
  linker.add(check(read(`${HARDWARE_RUNTIME}/traps.c`, { includeDirectories: system })));
  markByName(options.hwcalls ?? [], [...units.keys()], items);
  return { linker, marked: markedAmong([...units.keys()], linker), units, statics };
}

/** A file that hwcc cannot read does no harm, unless it has a part in the hardware. */
async function refuseIfNeeded(
  unit: Unit,
  error: InputError,
  needed: ReadonlySet<string>,
  firmware: Firmware,
): Promise<void> {
  const symbols = await readSymbols(objectOf(unit), firmware.folder.root);
  const definesCode = symbols.some(({ name, section }) => needed.has(name) && section?.name.startsWith('.text'));
  if (!definesCode && !/\b(__)?hwcall(__)?\b/.test(await firmware.preprocess(unit))) return;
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
