/** Reads the two programs of `hwcc check`, which may be C, IR dumps or `.fsmd` files, and makes sure that they fit. */
import path from 'node:path';
import { takesAddressOfFunction } from '../analysis/call-graph.js';
import type { DataType } from '../ir/data-type.js';
import { operandsOf } from '../ir/instruction.js';
import type { MemoryObject } from '../ir/memory-object.js';
import type { External, Program } from '../ir/program.js';
import { functionNamed, instructionsOf } from '../ir/traverse.js';
import { byName } from '../support/collections.js';
import { formatLocation, InputError, type SourceLocation, type Warn } from '../support/diagnostics.js';
import { DEFAULT_GOALS } from '../support/goals.js';
import { normalizeText, readTextFile } from '../support/text-file.js';
import { entriesNamed, withDispatcher } from './entries.js';
import type { SourceOptions } from './options.js';

export type Language = 'c' | 'ir' | 'fsmd';

const LANGUAGE_NAMES: Readonly<Record<Language, string>> = { c: 'C', ir: 'an IR dump', fsmd: 'an FSMD' };

/** Both come as reference programs, in which the objects that are inputs and outputs are `open`. */
export async function readSubjects(
  files: readonly string[],
  options: SourceOptions,
): Promise<{ language: Language; before: Program; after: Program }> {
  const warn: Warn = (warning) => options.warn?.(warning);
  const texts = files.map((file) => normalizeText(options.sources?.get(file) ?? readTextFile(file)));
  const [language, other] = files.map((file, side) => languageOf(file, texts[side]));
  if (language !== other) {
    const message = `'${files[0]}' is ${LANGUAGE_NAMES[language]}, but '${files[1]}' is ${LANGUAGE_NAMES[other]}`;
    throw new InputError(message, startOf(files[1]), 'give two files of one kind');
  }
  if (language === 'fsmd') {
    const { parseMachine } = await import('../fsmd/text/parser.js');
    const { lowerMachines } = await import('../fsmd/text/lower.js');
    const [before, after] = lowerMachines(files.map((file, side) => parseMachine(texts[side], file, warn)));
    return { language, before, after };
  }
  const programs: Program[] = [];
  for (const [side, file] of files.entries()) {
    const program =
      language === 'c' ? await readOpenC(file, options, warn) : await readDump(texts[side], file, options);
    programs.push(language === 'c' || hasRawPointers(program) ? await resolve(program, options, warn) : program);
  }
  const [before, after] = programs;
  for (const top of language === 'c' ? entriesNamed(options.top ?? 'main') : [undefined])
    checkSignatures({ ...before, top: top ?? before.top }, { ...after, top: top ?? after.top }, files);
  checkGlobals(before, after, files);
  const externals = jointExternals(before, after);
  return { language, before: { ...before, externals }, after: { ...after, externals } };
}

export function languageOf(file: string, text: string): Language {
  const extension = path.extname(file).toLowerCase();
  if (extension === '.ir' || /^\s*hwcc-ir\s/.test(text)) return 'ir';
  return extension === '.fsmd' || /^\s*"/.test(text) ? 'fsmd' : 'c';
}

async function readOpenC(file: string, options: SourceOptions, warn: Warn): Promise<Program> {
  const { readC } = await import('../frontend/index.js');
  const entries = entriesNamed(options.top ?? 'main');
  const [top, ...extraRoots] = entries;
  const lowered = await readC([file], { ...options, top, extraRoots, warn, keepGlobals: true, allowUndefined: true });
  const program = entries.length > 1 ? withDispatcher(lowered, entries) : lowered;
  const opened = (object: MemoryObject): MemoryObject =>
    object.storage === 'global' && !object.readOnly ? { ...object, open: true } : object;
  return { ...program, objects: program.objects.map(opened) };
}

async function readDump(text: string, file: string, { top }: SourceOptions): Promise<Program> {
  const program = (await import('../ir/text/parser.js')).parseProgram(text, file);
  if (top === undefined || top === program.top) return program;
  throw new InputError(
    `the top function of this dump is '${program.top}', not '${top}'`,
    startOf(file),
    'leave out --top',
  );
}

/** Whether a dump is from before `resolve-pointers`. */
function hasRawPointers({ functions, objects, externals }: Program): boolean {
  if (objects.some(({ address }) => address !== 0)) return false;
  const outside = byName(externals);
  const instructions = functions.flatMap(instructionsOf);
  if (instructions.some(({ kind }) => kind === 'read' || kind === 'write')) return false;
  return (
    instructions.every((instruction) => !('targets' in instruction) || instruction.targets.length === 0) ||
    instructions.flatMap(operandsOf).some((operand) => operand.kind === 'symbol' && !outside.has(operand.name))
  );
}

async function resolve(lowered: Program, { stackDepth }: SourceOptions, warn: Warn): Promise<Program> {
  const { removeRecursion } = await import('../memory/stack.js');
  const { resolvePointers } = await import('../memory/resolve-pointers.js');
  const { program } = resolvePointers(removeRecursion(lowered, stackDepth)?.program ?? lowered, DEFAULT_GOALS, warn);
  return { ...program, hasNoFunctionPointers: !takesAddressOfFunction(lowered) };
}

function checkSignatures(before: Program, after: Program, files: readonly string[]): void {
  const [old, fresh] = [before, after].map((program) => functionNamed(program, program.top));
  const refuse = (what: string): never => {
    const elsewhere = formatLocation(old.location ?? startOf(files[0]));
    throw new InputError(`'${fresh.name}' has ${what} than at ${elsewhere}`, fresh.location ?? startOf(files[1]));
  };
  if (old.parameters.length !== fresh.parameters.length) refuse('another number of parameters');
  fresh.signature.parameters.forEach(({ name, type }, position) => {
    if (!isSameType(type, old.signature.parameters[position].type)) refuse(`another type for '${name}'`);
  });
  if (!isSameType(old.signature.result, fresh.signature.result) || old.resultWidth !== fresh.resultWidth)
    refuse('another result type');
  if (old.parameters.some(({ width }, position) => width !== fresh.parameters[position].width))
    refuse('parameters of other widths');
}

function checkGlobals(before: Program, after: Program, files: readonly string[]): void {
  const globals = [before, after].map(({ objects }) => byName(objects.filter(({ open }) => open)));
  for (const side of [1, 0]) {
    for (const { name, type, location = startOf(files[side]) } of globals[side].values()) {
      const other = globals[1 - side].get(name);
      if (!other) {
        const advice = 'globals are inputs and outputs; make it static if it is private';
        throw new InputError(`'${files[1 - side]}' has no global '${name}'`, location, advice);
      }
      if (!isSameType(type, other.type)) throw anotherType(name, location, other.location ?? startOf(files[1 - side]));
    }
  }
}

/** One list for both, so that each `extern` object has one address. */
function jointExternals(before: Program, after: Program): External[] {
  const joint = byName(before.externals);
  const addresses = before.externals.map((external) => (external.kind === 'object' ? external.defaultAddress : 0));
  const offset = addresses.some((address) => address > 0) ? 2 ** 28 : 0;
  const typesOf = (external: External): DataType[] =>
    external.kind === 'object'
      ? [external.type]
      : [external.signature.result, ...external.signature.parameters.map(({ type }) => type)];
  for (const external of after.externals) {
    const { name, location } = external;
    const known = joint.get(name);
    if (known && (known.kind !== external.kind || spell(typesOf(known)) !== spell(typesOf(external))))
      throw anotherType(name, location, known.location);
    if (!known)
      joint.set(
        name,
        external.kind === 'object' ? { ...external, defaultAddress: external.defaultAddress + offset } : external,
      );
  }
  for (const [own, other] of [
    [before, after],
    [after, before],
  ]) {
    const defined = byName([...other.functions, ...other.objects]);
    const clash = own.externals.find(({ name }) => defined.has(name));
    if (clash)
      throw new InputError(`'${clash.name}' is only declared here, but the other file defines it`, clash.location);
  }
  return [...joint.values()];
}

function anotherType(name: string, here?: SourceLocation, there?: SourceLocation): InputError {
  return new InputError(
    `'${name}' has another type ${there ? `at ${formatLocation(there)}` : 'in the other file'}`,
    here,
  );
}

function isSameType(a: DataType, b: DataType): boolean {
  return spell([a]) === spell([b]);
}

/** What a pointer promises, and what members are called, are no part of a type here. */
function spell(types: readonly DataType[]): string {
  return JSON.stringify(types, (key, part: DataType) =>
    key === 'name' ? undefined : part?.kind === 'pointer' ? { pointee: part.pointee } : part,
  );
}

function startOf(file: string): SourceLocation {
  return { file, line: 1, column: 1 };
}
