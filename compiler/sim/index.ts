/** Running a program: in the interpreter alone, or in the interpreter and then, compiled, in a Verilog simulator. */
import type { Compilation } from '../driver/compile.js';
import type { CompileOptions } from '../driver/options.js';
import { readTextFile } from '../support/text-file.js';
import { chooseSubjects } from '../trace/variables.js';
import { DEFAULT_MAX_STEPS, recordRun, type RunOptions } from './record.js';
import { globalsSetIn } from './recording.js';
import { onceEach } from './run.js';
import { DEFAULT_MAX_CYCLES, simulateDesign, type BenchOptions, type Simulation } from './simulate.js';
import { Sources } from './sources.js';

export type { RunOptions } from './record.js';
export type { CallResult, Mismatch, RunResult, SimulationResult } from './results.js';
export { runProgram } from './run.js';
export type { CValue } from './values.js';

export interface SimulateOptions extends CompileOptions, RunOptions, BenchOptions {
  /** The path of an edited copy of the design's Verilog, which is simulated in its place. */
  readonly verilog?: string;
}

export async function compileAndSimulate(
  files: readonly string[],
  given: SimulateOptions = {},
): Promise<Simulation & { readonly compilation: Compilation; readonly isEdited: boolean }> {
  const options = { ...given, warn: onceEach(given.warn) };
  const edited = options.verilog === undefined ? undefined : readTextFile(options.verilog);
  const { recording, mismatch, compilation } = await recordAndCompile(files, options);
  const verilog = edited ?? compilation.verilog;
  const { result, ...simulation } = await simulateDesign({ ...compilation, verilog }, recording, options);
  return {
    compilation,
    ...simulation,
    isEdited: verilog !== compilation.verilog,
    result: result.matches && mismatch ? { ...result, matches: false, mismatch } : result,
  };
}

/** The C runs first: its faults show before a long compilation, and its stimulus tells which globals are inputs. */
export async function recordAndCompile(
  files: readonly string[],
  options: SimulateOptions,
): Promise<Awaited<ReturnType<typeof recordRun>> & { readonly compilation: Compilation }> {
  // Hardware does the work of many blocks in a cycle, and the compiler may have done that of a whole loop.
  const stepsToSpare = (DEFAULT_MAX_STEPS / DEFAULT_MAX_CYCLES) * (options.maxCycles ?? DEFAULT_MAX_CYCLES);
  const maxSteps = options.maxSteps ?? Math.max(DEFAULT_MAX_CYCLES, stepsToSpare);
  // No host writes an exported function pointer here, so the interpreter need not allow for a call over the bus.
  const exports = options.interface === 'wishbone' ? undefined : options.exports;
  const sources = new Sources(files, options);
  const read = sources.reference.bind(sources);
  const run = await recordRun(files, { ...options, exports, maxSteps }, undefined, read);
  const { recording } = run;
  // A misspelt name is to show before the compilation too.
  if (options.traceOnly) chooseSubjects(recording.program, recording.locals, options.traceOnly);
  const openGlobals = new Set([...(options.openGlobals ?? []), ...globalsSetIn(recording)]);
  return { ...run, compilation: await sources.compile([...openGlobals]) };
}
