/** Lowers what the roots reach, and nothing else: a function's instructions name the symbols that are lowered next. */
import { operandsOf } from '../../ir/instruction.js';
import type { MemoryObject } from '../../ir/memory-object.js';
import type { External, Program, SsaFunction } from '../../ir/program.js';
import { terminatorOperands } from '../../ir/traverse.js';
import { alignUp } from '../../support/bits.js';
import { InputError, type SourceLocation, type Warn } from '../../support/diagnostics.js';
import { Pragmas } from '../../support/directives.js';
import { isDefined, type Linker, symbolOf } from '../linker.js';
import { suggestName } from '../suggest.js';
import type { Entity, FunctionEntity, Variable } from '../typing/tree.js';
import { sizeOf } from '../typing/types.js';
import { dataTypeOf, signatureOf } from './data-types.js';
import { lowerFunction } from './function.js';
import type { LocalVariable } from './local-variables.js';
import { memoryObjectOf } from './objects.js';
import { Symbols } from './symbols.js';
import { unavailable, undefinedFunction } from './undefined.js';

export interface LoweringOptions {
  readonly top: string;
  /** Further functions that are called from outside the program. */
  readonly extraRoots?: readonly string[];
  /** A function whose calls a host is to answer, and which therefore takes its arguments as the C declares them. */
  readonly intercepted?: string;
  /** Keeps every global that is not `static`, used or not. */
  readonly keepGlobals?: boolean;
  /** Keeps those of these names. */
  readonly openGlobals?: readonly string[];
  /** Makes a function without a definition an external one, not an error. */
  readonly allowUndefined?: boolean;
  /** Whether a defined variable is to be an `extern` object all the same, because software holds it. */
  readonly liesOutside?: (variable: Variable) => boolean;
  /** Takes the `#pragma HLS` lines of what is lowered. */
  readonly pragmas?: Pragmas;
  readonly onLocalVariable?: (variable: LocalVariable) => void;
  readonly warn: Warn;
}

/** `extern` objects lie from here by default, each in whole mebibytes of its own. */
const EXTERN_BASE = 0x6000_0000;
const EXTERN_SPACING = 2 ** 20;

export function lowerProgram(linker: Linker, options: LoweringOptions): Program {
  const roots = [options.top, ...(options.extraRoots ?? [])].map((name) => rootNamed(linker, name));
  return lowerRoots(linker, roots, options).program;
}

/** The first of `roots` is the top function. */
export function lowerRoots(
  linker: Linker,
  roots: readonly Entity[],
  options: Omit<LoweringOptions, 'top' | 'extraRoots'>,
): { program: Program; symbols: Symbols } {
  const symbols = new Symbols(linker, roots, options.intercepted);
  const globals = linker.entities.filter(
    (entity) => entity.kind === 'variable' && entity.storage === 'external' && entity.defined,
  );
  const reached = new Map<string, SourceLocation | undefined>();
  const reach = (name: string, use?: SourceLocation): void => void reached.set(name, reached.get(name) ?? use);
  const kept = globals.filter(({ name }) => options.keepGlobals === true || options.openGlobals?.includes(name));
  for (const entity of [...roots, ...kept]) reach(symbols.nameOf(entity));

  const [functions, objects, externals]: [SsaFunction[], MemoryObject[], External[]] = [[], [], []];
  let nextAddress = EXTERN_BASE;
  for (const [name, use] of reached) {
    const entity = symbols.entityNamed(name);
    const { location } = entity;
    if (entity.kind === 'function' && entity.definition) {
      const { warn, pragmas = new Pragmas(), onLocalVariable } = options;
      const fn = lowerFunction(entity, entity.definition, symbols, warn, pragmas, onLocalVariable);
      const used = symbolsUsedBy(fn);
      for (const [symbol, place] of used) reach(symbol, place);
      functions.push({
        ...fn,
        locals: [...used.keys()].filter((symbol) => symbols.entityNamed(symbol).storage === 'automatic'),
      });
    } else if (entity.kind === 'variable' && entity.defined && !options.liesOutside?.(entity)) {
      const object = memoryObjectOf(entity, symbols);
      for (const { symbol } of object.relocations) reach(symbol, location);
      objects.push(object);
    } else if (entity.kind === 'function') {
      if (!entity.attributes.has('hwcall') && !options.allowUndefined)
        throw (
          unavailable(symbolOf(entity), use) ??
          undefinedFunction(symbolOf(entity), use, definedFunctions(linker).map(nameOf))
        );
      externals.push({
        kind: 'function',
        name,
        signature: externalSignature(entity, use),
        attributes: [...entity.attributes].sort(),
        location,
      });
    } else {
      const refusal = /^std(in|out|err)$/.test(name) && unavailable(name, use);
      if (refusal) throw refusal;
      externals.push({ kind: 'object', name, type: dataTypeOf(entity.type), defaultAddress: nextAddress, location });
      nextAddress += alignUp(Math.max(1, sizeOf(entity.type)), EXTERN_SPACING);
    }
  }
  return { program: { top: symbols.nameOf(roots[0]), functions, objects, externals }, symbols };
}

function nameOf({ name }: Entity): string {
  return name;
}

function definedFunctions(linker: Linker): Entity[] {
  return linker.entities.filter((entity) => entity.kind === 'function' && isDefined(entity));
}

function rootNamed(linker: Linker, name: string): Entity {
  const defined = definedFunctions(linker);
  const candidates = defined.filter((entity) => entity.name === name);
  const root = candidates.find(({ storage }) => storage === 'external') ?? candidates.at(0);
  if (root?.storage === 'static' && candidates.length > 1)
    throw new InputError(
      `several files define a static function '${name}'`,
      candidates[1].location,
      'rename one of them',
    );
  if (root?.type.kind === 'function' && root.type.variadic)
    throw new InputError(
      `'${name}' takes any number of arguments, so it cannot have ports`,
      root.location,
      'call it from a function that does not',
    );
  if (root) return linker.resolve(root);
  const names = defined.map(nameOf);
  const choices = `${names.slice(0, 8).join(', ')}${names.length > 8 ? ', …' : ''}`;
  const advice =
    suggestName(name, names) ??
    (names.length > 0 ? `name the top function with --top; there are: ${choices}` : undefined);
  const declaration = linker.entities.find((entity) => entity.name === name);
  throw new InputError(`no function named '${name}' is defined`, declaration?.location, advice);
}

function externalSignature({ name, type }: FunctionEntity, use?: SourceLocation): SsaFunction['signature'] {
  if (!type.prototyped)
    throw new InputError(
      `'${name}' has neither a definition nor a prototype`,
      use,
      "declare its parameters, or '(void)'",
    );
  return signatureOf(type);
}

/** With the place of the first use of each. */
function symbolsUsedBy(fn: SsaFunction): Map<string, SourceLocation | undefined> {
  const used = new Map<string, SourceLocation | undefined>();
  const note = (name: string, location?: SourceLocation): void => void used.set(name, used.get(name) ?? location);
  for (const { instructions, terminator } of fn.blocks) {
    for (const instruction of instructions) {
      if (instruction.kind === 'call') note(instruction.callee, instruction.location);
      for (const operand of operandsOf(instruction))
        if (operand.kind === 'symbol') note(operand.name, instruction.location);
    }
    for (const operand of terminatorOperands(terminator))
      if (operand.kind === 'symbol') note(operand.name, terminator.location);
  }
  return used;
}
