import type { DiffOptions } from '../trace/diff/index.js';
import { describeDifferences } from './differences.js';
import { ExitStatus } from './exit-status.js';
import type { Invocation } from './invocation.js';

const STATUSES = { same: ExitStatus.done, different: ExitStatus.different, unknown: ExitStatus.undecided };

export async function diffCommand(files: string[], flags: DiffOptions, invocation: Invocation): Promise<ExitStatus> {
  const { mapping, window, only, strict, context } = flags;
  invocation.noteInputs([mapping]);
  const report = await invocation.perform('diff', { files, options: { mapping, window, only, strict, context } });
  invocation.print(report, describeDifferences(report, files));
  return STATUSES[report.verdict];
}
