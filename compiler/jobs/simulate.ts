import { compileAndSimulate, type SimulateOptions } from '../sim/index.js';
import type { Simulation } from '../sim/simulate.js';
import { type Design, designOf } from './compile.js';
import { callbacksFor, type Notify, type Request } from './messages.js';

export async function simulateJob(
  { files, options }: Request<SimulateOptions>,
  notify: Notify,
): Promise<Simulation & { readonly design: Design; readonly isEdited: boolean }> {
  const { compilation, ...simulation } = await compileAndSimulate(files, { ...options, ...callbacksFor(notify) });
  return { ...simulation, design: designOf(compilation) };
}
