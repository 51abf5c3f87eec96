import { runProgram, type RunOptions, type RunResult } from '../sim/index.js';
import { callbacksFor, type Notify, type Request } from './messages.js';

export function runJob({ files, options }: Request<RunOptions>, notify: Notify): Promise<RunResult> {
  return runProgram(files, { ...options, ...callbacksFor(notify) });
}
