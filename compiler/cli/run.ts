import { describeCalls, reportMismatch } from './calls.js';
import { ExitStatus } from './exit-status.js';
import { type RunFlags, runOptions } from './flags.js';
import type { Session } from './session.js';

export async function runCommand(files: string[], flags: RunFlags, session: Session): Promise<ExitStatus> {
  session.noteInputs([...files, flags.vectors, flags.testbench]);
  const result = await session.perform('run', { files, options: runOptions(flags) });
  session.print(result, describeCalls(flags.top, result.calls));
  if (!result.mismatch) return ExitStatus.done;
  reportMismatch(result.mismatch, session);
  return ExitStatus.different;
}
