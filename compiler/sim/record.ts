/** Runs the C on whichever stimulus the user gave. */
import type { SourceOptions } from '../driver/options.js';
import { readReference } from '../driver/reference.js';
import { BudgetError, InputError } from '../support/diagnostics.js';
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
  /** Takes the exact bytes that the program printed, once, even if it then ends with an error. */
  readonly onOutput?: (bytes: Uint8Array) => void;
}

export const DEFAULT_MAX_STEPS = 2_000_000_000;
const MOST_PRINTED_BYTES = 64 * 2 ** 20;

export async function recordRun(files: readonly string[], options: RunOptions): Promise<Played> {
  const { args = {}, vectors, testbench } = options;
  if ([Object.keys(args).at(0), vectors, testbench].filter((given) => given !== undefined).length > 1) {
    throw new InputError('only one of --arg, --vectors and --testbench may be given');
  }
  let printed = '';
  const settings = {
    ...options,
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
    return playVectors(await readReference(files, { ...options, openGlobals: [...named] }), calls, settings);
  } catch (error) {
    if (printed) options.onOutput?.(Buffer.from(printed, 'latin1'));
    throw error;
  }
}
