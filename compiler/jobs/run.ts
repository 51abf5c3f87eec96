import { createContext } from '../driver/context.js';
import type { CompileOptions } from '../driver/options.js';
import { buildReference, readProgram } from '../driver/reference.js';
import type { Dump } from '../driver/stages.js';
import type { RunOptions, RunResult } from '../sim/index.js';
import { runProgram } from '../sim/run.js';
import { callbacksFor, type Notify, type Request } from './messages.js';

export async function runJob(
  { files, options }: Request<RunOptions & Pick<CompileOptions, 'dumpAfter'>>,
  notify: Notify,
): Promise<{ readonly result: RunResult; readonly dumps: readonly Dump[] }> {
  const result = await runProgram(files, { ...options, ...callbacksFor(notify) });
  const context = createContext({ ...options, validate: false });
  if (options.dumpAfter) await buildReference(await readProgram(files, context), context);
  return { result, dumps: context.history.dumps };
}
