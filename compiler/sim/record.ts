/** Runs the C on whichever stimulus the user gave. */
import type { SourceOptions } from '../driver/options.js';
import { readReference } from '../driver/reference.js';
import type { LocalVariable } from '../frontend/lowering/local-variables.js';
import type { MemoryObject } from '../ir/memory-object.js';
import type { Program } from '../ir/program.js';
import { instructionsOf } from '../ir/traverse.js';
import { BudgetError, InputError } from '../support/diagnostics.js';
import type { Watcher } from './recording.js';
import { playTestbench } from './stimulus/play-testbench.js';
import { playVectors, type Played } from './stimulus/play-vectors.js';
import { readVectors, vectorOfFlags } from './stimulus/vectors.js';

export interface RunOptions extends SourceOptions {
  /** The text of a value for each parameter or global: a number, or JSON. */
  readonly args?: Readonly<Record<string, string>>;
  /** The path of a file of calls. */
  readonly vectors?: string;
  /** The path of a C file whose `main` calls the top function. */
  readonly testbench?: string;
  /** The most basic blocks that the C may run through in one call. */
  readonly maxSteps?: number;
  /** Where to write a trace: of the C for a run, and of the Verilog for a simulation. */
  readonly trace?: string;
  /** The variables, memories and ports in that trace. */
  readonly traceOnly?: readonly string[];
  /** Takes the exact bytes that the program printed, once, even if it then ends with an error. */
  readonly onOutput?: (bytes: Uint8Array) => void;
}

export const DEFAULT_MAX_STEPS = 2_000_000_000;
const MOST_PRINTED_BYTES = 64 * 2 ** 20;
/** Of one global, over all calls. */
const MOST_SHOWN_BYTES = 4 * 2 ** 20;

export async function recordRun(
  files: readonly string[],
  options: RunOptions,
  watcherFor?: (program: Program, locals: readonly LocalVariable[]) => Watcher | undefined,
  read = (forRun: SourceOptions): Promise<Program> => readReference(files, forRun),
): Promise<Played> {
  const { args = {}, vectors, testbench } = options;
  if ([Object.keys(args).at(0), vectors, testbench].filter((given) => given !== undefined).length > 1) {
    throw new InputError('only one of --arg, --vectors and --testbench may be given');
  }
  let printed = '';
  const locals: LocalVariable[] = [];
  const settings = {
    ...options,
    locals,
    onLocalVariable: (local: LocalVariable): void => void locals.push(local),
    watcherFor: (program: Program): Watcher | undefined => watcherFor?.(program, locals),
    maxSteps: options.maxSteps ?? DEFAULT_MAX_STEPS,
    warn: options.warn ?? ((): void => undefined),
    print: (text: string): void => {
      printed += text;
      if (printed.length > MOST_PRINTED_BYTES)
        throw new BudgetError('the program is still running after it has printed 64 MiB');
    },
  };
  try {
    if (testbench !== undefined) return { recording: await playTestbench(files, testbench, settings) };
    const calls = vectors === undefined ? [vectorOfFlags(args)] : readVectors(vectors);
    const named = new Set(calls.flatMap((call) => [...(call.source ? call.globals : call.args).keys()]));
    const program = await read({ ...settings, openGlobals: [...named] });
    // The globals of a whole program, which is given nothing, are its working memory rather than its results.
    const isWholeProgram = program.top === 'main' && vectors === undefined && named.size === 0;
    const shownGlobals = isWholeProgram
      ? []
      : writtenGlobals(program).filter(({ size }) => size * calls.length <= MOST_SHOWN_BYTES);
    return playVectors(program, calls, { ...settings, shownGlobals });
  } catch (error) {
    if (printed) options.onOutput?.(Buffer.from(printed, 'latin1'));
    throw error;
  }
}

function writtenGlobals({ functions, objects }: Program): MemoryObject[] {
  const written = new Set(
    functions.flatMap(instructionsOf).flatMap((access) => (access.kind === 'store' ? access.targets : [])),
  );
  return objects.filter(({ name, storage, readOnly }) => storage === 'global' && !readOnly && written.has(name));
}
