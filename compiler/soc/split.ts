/** Splits a program between software and hardware: which functions are accelerators, and which variables both have. */
import { analysePointers, contextsOf, originsOf } from '../analysis/points-to.js';
import { partition } from '../cluster/partition.js';
import type { Context } from '../driver/context.js';
import { lowerRoots } from '../frontend/lowering/program.js';
import type { Symbols } from '../frontend/lowering/symbols.js';
import { suggestName } from '../frontend/suggest.js';
import type { Entity, FunctionEntity, Variable } from '../frontend/typing/tree.js';
import type { Cluster } from '../ir/cluster.js';
import { type MemoryObject, OUTSIDE } from '../ir/memory-object.js';
import type { Program } from '../ir/program.js';
import { findFunction, functionNamed, instructionsOf } from '../ir/traverse.js';
import { lookup } from '../support/collections.js';
import { type Diagnostic, InputError } from '../support/diagnostics.js';
import { Pragmas } from '../support/directives.js';
import { BUILT_IN_DIRECTORY } from '../support/text-file.js';
import { ACCELERATORS_BASE, type Ram, RAM_BASE } from './address-map.js';
import { type Definition, type Firmware, type Layout, RESET_BYTES, symbolOf } from './firmware.js';
import { type Piece, prints, printThroughSoftware } from './printing.js';
import type { HardwareSource } from './read-hardware.js';
import { SharedVariables } from './shared-variables.js';

export interface Split {
  /** The hardware's part. Its `extern` objects have their true addresses. */
  readonly program: Program;
  readonly pragmas: Pragmas;
  readonly cluster: Cluster;
  /** For each accelerator of the cluster. */
  readonly functions: readonly FunctionEntity[];
  readonly shared: readonly { readonly name: string; readonly address: number }[];
  readonly layout: Layout;
  /** What software prints for the accelerators, by number. */
  readonly pieces: readonly Piece[];
}

const RUNTIME_VARIABLES = ['hwcc_trap_cause', 'hwcc_piece'];

/**
 * The address of an unmarked function is of use to both sides only if it is that of an accelerator. So one whose
 * address the hardware gives away, or compares with one from outside, is marked too, and the split is made again.
 */
export async function splitProgram(
  source: HardwareSource,
  firmware: Firmware,
  ram: Ram,
  context: Context,
): Promise<Split> {
  const { exports = [] } = context.options;
  const roots = [...source.marked];
  for (;;) {
    const definitions = roots.flatMap((root) => definitionsOf(root, source));
    await firmware.mark(definitions);
    const entries = definitions.map((definition) => ({ symbol: symbolOf(definition), address: ACCELERATORS_BASE }));
    const trial = await firmware.measure({ ram, entries, pinned: [], withheld: [] });
    const variables = await SharedVariables.find(source, firmware, trial.symbols, exports);

    const { program, symbols, pragmas, warnings, pieces } = lower(source, roots, variables);
    const { cluster } = partition(program);
    const functionOf = (name: string): FunctionEntity[] => {
      const entity = symbols.entityNamed(name);
      return entity.kind === 'function' ? [entity] : [];
    };
    const functions = cluster.accelerators.flatMap((accelerator) => functionOf(accelerator.program.top));
    const promoted = [...functions, ...comparedFunctions(cluster).flatMap(functionOf)].filter(
      (fn) => !roots.includes(fn),
    );
    for (const fn of new Set(promoted)) roots.push(mark(fn));
    if (promoted.length > 0) continue;

    refuseRenamed([...functions, ...variablesOf([...program.objects, ...program.externals], symbols)], source);
    for (const warning of warnings) context.warn(warning);
    warnOfRamPorts(program, pragmas, context);
    warnOfOwnState(program, context);
    const placed = place(program, symbols, variables, ram, exports);
    const registers = cluster.accelerators.flatMap(({ offset }, position) =>
      definitionsOf(functions[position], source).map((definition) => ({
        symbol: symbolOf(definition),
        address: ACCELERATORS_BASE + offset,
      })),
    );
    return { ...placed, pragmas, pieces, cluster, functions, layout: { ...placed.layout, entries: registers } };
  }
}

interface Lowered extends Pick<Split, 'program' | 'pragmas' | 'pieces'> {
  readonly symbols: Symbols;
  readonly warnings: readonly Diagnostic[];
}

function lower(source: HardwareSource, roots: readonly FunctionEntity[], variables: SharedVariables): Lowered {
  const [warnings, pragmas] = [new Array<Diagnostic>(), new Pragmas()];
  const { program, symbols } = lowerRoots(source.linker, roots, {
    pragmas,
    warn: (warning) => warnings.push(warning),
    liesOutside: (variable) => variables.isShared(variable),
  });
  if (prints(program) && !roots.includes(source.sender)) return lower(source, [...roots, source.sender], variables);
  return { ...printThroughSoftware(program), symbols, pragmas, warnings };
}

function mark(fn: FunctionEntity): FunctionEntity {
  if (fn.type.variadic || fn.attributes.has('always_inline'))
    throw new InputError(
      `the address of '${fn.name}' leaves an accelerator, so it must be one too`,
      fn.location,
      'it may then be neither variadic nor always_inline',
    );
  fn.attributes.add('hwcall');
  return fn;
}

/** An inline or weak function may have several, and one of the library has none. */
function definitionsOf(fn: FunctionEntity, { linker, units }: HardwareSource): Definition[] {
  return [...units].flatMap(([entity, unit]) =>
    entity.kind === 'function' && entity.name === fn.name && entity.definition && linker.resolve(entity) === fn
      ? { unit, name: fn.name, isStatic: fn.storage === 'static' }
      : [],
  );
}

function comparedFunctions({ accelerators }: Cluster): string[] {
  return accelerators.flatMap(({ program }) =>
    contextsOf(analysePointers(program)).flatMap((context) =>
      instructionsOf(functionNamed(program, context.function)).flatMap((instruction) => {
        if (instruction.kind !== 'compute' || instruction.result.width !== 1) return [];
        const origins = instruction.args.flatMap((operand) => originsOf(operand, context, program));
        return origins.includes(OUTSIDE) ? origins.filter((name) => findFunction(program, name)) : [];
      }),
    ),
  );
}

function variablesOf(things: readonly { name: string }[], symbols: Symbols): Variable[] {
  return things.map(({ name }) => symbols.entityNamed(name)).filter((entity) => entity.kind === 'variable');
}

/** The two sides of a system find each other by their C names. */
function refuseRenamed(used: readonly Entity[], { linker }: HardwareSource): void {
  const entity = [...used, ...linker.entities].find(
    (declared) => declared.assemblerName !== undefined && used.includes(linker.resolve(declared)),
  );
  if (entity)
    throw new InputError(
      `'${entity.name}' has a part in the hardware, so it cannot have another name in assembly`,
      entity.location,
      'take the asm("…") out of its declaration',
    );
}

function place(
  program: Program,
  symbols: Symbols,
  variables: SharedVariables,
  ram: Ram,
  exports: readonly string[],
): Pick<Split, 'program' | 'shared'> & { layout: Omit<Layout, 'entries'> } {
  const shared = variablesOf(program.externals, symbols);
  const names = [...shared, ...variablesOf(program.objects, symbols)].map(({ name }) => name);
  const unknown = exports.find((name) => !shared.some((variable) => variable.name === name));
  if (unknown !== undefined)
    throw new InputError(
      `cannot export '${unknown}': the accelerators and the firmware have no such variable`,
      undefined,
      suggestName(unknown, names),
    );

  const { pinned, addresses } = variables.pin(shared, RAM_BASE + ram.stack + RESET_BYTES);
  const byName = new Map(shared.map((variable) => [symbols.nameOf(variable), lookup(addresses, variable)]));
  const externals = program.externals.map((external) => ({
    ...external,
    defaultAddress: lookup(byName, external.name),
  }));
  const writable = variablesOf(
    program.objects.filter(({ readOnly }) => !readOnly),
    symbols,
  );
  variables.checkLiterals(writable);
  const withheld = variables.sectionsOf(writable);
  return {
    program: { ...program, externals },
    shared: Array.from(byName, ([name, address]) => ({ name, address })).filter(
      ({ name }) => !RUNTIME_VARIABLES.includes(name),
    ),
    layout: { ram, pinned, withheld },
  };
}

function warnOfRamPorts(program: Program, { interfaces }: Pragmas, { warn }: Context): void {
  for (const { function: owner, position, location } of interfaces) {
    const { name } = functionNamed(program, owner).signature.parameters[position];
    warn({
      severity: 'warning',
      message: `'${name}' gets no RAM ports: in a system it is reached over the bus`,
      location,
    });
  }
}

function warnOfOwnState({ objects }: Program, { warn }: Context): void {
  const isState = ({ storage, readOnly, location }: MemoryObject): boolean =>
    storage !== 'automatic' && !readOnly && location?.file.startsWith(BUILT_IN_DIRECTORY) === true;
  const state = objects.find(isState);
  const message = "the accelerators have their own state for rand, strtok and errno, apart from software's";
  if (state) warn({ severity: 'warning', message, location: state.location });
}
