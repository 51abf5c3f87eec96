import path from 'node:path';
import { BudgetError, InputError } from '../support/diagnostics.js';
import { describeCalls, reportMismatch, traceFile } from './calls.js';
import { ExitStatus } from './exit-status.js';
import { DEFAULT_OUTPUT_FOLDER, type RunFlags, runOptions } from './flags.js';
import type { Invocation } from './invocation.js';
import { withPendingOutputs, writeOutputs } from './write-outputs.js';

export async function runCommand(files: string[], flags: RunFlags, invocation: Invocation): Promise<ExitStatus> {
  invocation.noteInputs([...files, flags.vectors, flags.testbench]);
  const { dumpAfter, traceOnly } = flags;
  // A trace also shows how the C came to a fault, or why it does not end.
  const { result, dumps } = await withPendingOutputs(
    [traceFile(flags)],
    invocation,
    [BudgetError, InputError],
    ([trace]) => invocation.perform('run', { files, options: { ...runOptions(flags), dumpAfter, trace, traceOnly } }),
  );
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
