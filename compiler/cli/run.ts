import path from 'node:path';
import { describeCalls, reportMismatch } from './calls.js';
import { ExitStatus } from './exit-status.js';
import { DEFAULT_OUTPUT_FOLDER, type RunFlags, runOptions } from './flags.js';
import type { Invocation } from './invocation.js';
import { writeOutputs } from './write-outputs.js';

export async function runCommand(files: string[], flags: RunFlags, invocation: Invocation): Promise<ExitStatus> {
  invocation.noteInputs([...files, flags.vectors, flags.testbench]);
  const options = { ...runOptions(flags), dumpAfter: flags.dumpAfter };
  const { result, dumps } = await invocation.perform('run', { files, options });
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
