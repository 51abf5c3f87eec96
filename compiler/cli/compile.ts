import { concludeProof, describeProof, writeDesign } from './design.js';
import type { ExitStatus } from './exit-status.js';
import { type CompileFlags, compileOptions, DEFAULT_OUTPUT_FOLDER } from './flags.js';
import { describeLoops } from './loops.js';
import type { Invocation } from './invocation.js';

export async function compileCommand(
  files: string[],
  flags: CompileFlags,
  invocation: Invocation,
): Promise<ExitStatus> {
  const design = await invocation.perform('compile', { files, options: { ...compileOptions(flags), page: true } });
  const written = writeDesign(design, { output: DEFAULT_OUTPUT_FOLDER, ...flags }, invocation);
  invocation.print(design.report, [...describeLoops(design.report), describeProof(design.report), ...written]);
  return concludeProof(design.report, flags, invocation);
}
