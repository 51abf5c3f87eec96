import path from 'node:path';
import type { JobResult } from '../jobs/worker.js';
import { BudgetError, InputError } from '../support/diagnostics.js';
import { describeCalls, pendingTrace, reportMismatch } from './calls.js';
import { ExitStatus } from './exit-status.js';
import { DEFAULT_OUTPUT_FOLDER, type RunFlags, runOptions } from './flags.js';
import type { Invocation } from './invocation.js';
import { writeOutputs } from './write-outputs.js';

export async function runCommand(files: string[], flags: RunFlags, invocation: Invocation): Promise<ExitStatus> {
  invocation.noteInputs([...files, flags.vectors, flags.testbench]);
  const { result, dumps } = await run(files, flags, invocation);
  const folder = flags.output ?? DEFAULT_OUTPUT_FOLDER;
  writeOutputs(
    dumps.map(({ fileName, text }) => ({ path: path.join(folder, fileName), text })),
    invocation.inputs,
  );
  invocation.print(result, describeCalls(flags.top, result.calls));
  if (!result.mismatch) return ExitStatus.done;
  reportMismatch(result.mismatch, invocation);
  return ExitStatus.different;
}

async function run(files: string[], flags: RunFlags, invocation: Invocation): Promise<JobResult<'run'>> {
  const { dumpAfter, traceOnly } = flags;
  const trace = pendingTrace(flags, invocation);
  try {
    const options = { ...runOptions(flags), dumpAfter, trace: trace?.temporary, traceOnly };
    const outcome = await invocation.perform('run', { files, options });
    trace?.keep(invocation.inputs);
    return outcome;
  } catch (error) {
    // A trace also shows how the C came to a fault, or why it does not end.
    if (error instanceof BudgetError || error instanceof InputError) trace?.keep(invocation.inputs);
    throw error;
  } finally {
    trace?.cleanUp();
  }
}
