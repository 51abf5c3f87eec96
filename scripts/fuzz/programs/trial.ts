/** Puts one program through gcc, the interpreter, the compiler and a simulator, and says what came of it. */
import path from 'node:path';
import { execa } from 'execa';
import type { StepRecord } from '../../../compiler/driver/report.js';
import { recordAndCompile, type SimulateOptions } from '../../../compiler/sim/index.js';
import { printedBytes } from '../../../compiler/sim/results.js';
import { simulateDesign } from '../../../compiler/sim/simulate.js';
import { BudgetError, InputError } from '../../../compiler/support/diagnostics.js';
import { packageFile } from '../../../compiler/support/package-files.js';
import { withScratchFolder } from '../../../compiler/support/tools.js';
import { CSMITH_HEADERS, type Subject, writeSubject } from './subject.js';

export const KINDS = [
  'right',
  'not simulated',
  'skipped',
  'wrong',
  'crashed',
  'refused',
  'unproved',
  'too slow',
] as const;

export interface Outcome {
  readonly kind: (typeof KINDS)[number];
  readonly detail?: string;
  /** Of a design that was built: how many steps were put to the validator, and why any was dropped or done again. */
  readonly steps?: number;
  readonly dropped?: readonly string[];
}

/** For gcc and for its program, each. One that needs more most often never ends. */
const GCC_CPU_SECONDS = 2;
/** A few designs are so large, or run so long, that their simulations would take more time than all the others. */
export const MOST_SIMULATOR_SECONDS = 30;
const MOST_CYCLES = 20_000_000;

export function isFind({ kind }: Outcome): boolean {
  return kind !== 'right' && kind !== 'not simulated' && kind !== 'skipped';
}

/** The seconds that a simulation was forecast to take, if that is why it was not begun. */
export function forecastIn(detail = ''): number | undefined {
  const match = /^the simulation would take about (\d+) s$/.exec(detail);
  return match ? Number(match[1]) : undefined;
}

export function runTrial(subject: Subject, simulatorSeconds = MOST_SIMULATOR_SECONDS): Promise<Outcome> {
  return withScratchFolder(async (folder) => {
    const files = await writeSubject(subject, path.join(folder, 'program'));
    const limits = [`--cpu=${GCC_CPU_SECONDS}`, packageFile('scripts/run-with-gcc')];
    const gcc = await execa('prlimit', [...limits, '-w', '-I', CSMITH_HEADERS, ...files], {
      reject: false,
      stripFinalNewline: false,
    });
    if (gcc.exitCode === undefined) throw new Error(gcc.message);
    if (gcc.failed) return { kind: 'skipped', detail: `gcc's build ends with status ${gcc.exitCode}` };
    const outcome = await compare(subject, files, gcc.stdout, simulatorSeconds).catch(outcomeOf);
    return { ...outcome, detail: outcome.detail?.replaceAll(`${folder}/`, '') };
  });
}

async function compare(
  { settings }: Subject,
  files: readonly string[],
  expected: string,
  simulatorSeconds: number,
): Promise<Outcome> {
  const [source, testbench] = files;
  const faults: string[] = [];
  const options: SimulateOptions = {
    ...settings,
    ...(testbench ? { top: 'kernel', testbench } : { includeDirectories: [CSMITH_HEADERS] }),
    warn: ({ message }) => message.startsWith('a fault in hwcc') && faults.push(message),
  };
  const { recording, mismatch, compilation } = await recordAndCompile([source], options);
  const simulation = await simulateDesign(
    compilation,
    recording,
    { ...options, maxCycles: MOST_CYCLES },
    simulatorSeconds,
  ).catch((error: unknown) => {
    if (error instanceof BudgetError) return error;
    throw error;
  });
  const { validation } = compilation.report;
  const open = validation.filter(({ verdict }) => verdict !== 'proved');
  const counts = { steps: validation.length, dropped: open.filter(({ applied }) => !applied).map(describe) };
  const refuted = open.find(({ verdict }) => verdict === 'refuted');
  const unproved = open.find(({ applied }) => applied);
  const printed = Buffer.from(
    printedBytes(
      recording,
      recording.calls.map(({ text }) => text),
    ),
  ).toString();

  // The simulation is compared with the interpreter, and so all three agree.
  const difference = mismatch ?? (simulation instanceof BudgetError ? undefined : simulation.result.mismatch);
  if (difference) return { kind: 'wrong', detail: difference.message, ...counts };
  if (printed !== expected) return { kind: 'wrong', detail: 'the interpreter differs from gcc', ...counts };
  if (refuted) return { kind: 'wrong', detail: describe(refuted), ...counts };
  if (faults.length > 0) return { kind: 'crashed', detail: faults[0], ...counts };
  if (unproved) return { kind: 'unproved', detail: describe(unproved), ...counts };
  if (!(simulation instanceof BudgetError)) return { kind: 'right', ...counts };
  // Hardware that was begun and ran out of cycles may have hung.
  const kind = forecastIn(simulation.message) === undefined ? 'too slow' : 'not simulated';
  return { kind, detail: simulation.message, ...counts };
}

function describe({ pass, function: name, reason }: StepRecord): string {
  return `${pass} of '${name}': ${reason}`;
}

function outcomeOf(error: Error): Outcome {
  if (error instanceof InputError) return { kind: 'refused', detail: error.message };
  if (error instanceof BudgetError) return { kind: 'too slow', detail: error.message };
  return { kind: 'crashed', detail: error.stack ?? error.message };
}
