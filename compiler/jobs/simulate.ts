import { compileAndSimulate, type SimulateOptions } from '../sim/index.js';
import type { Simulation } from '../sim/simulate.js';
import { type Design, designWithPage, type PageOptions } from './compile.js';
import { callbacksFor, type Notify, type Request } from './messages.js';

export async function simulateJob(
  { files, options }: Request<SimulateOptions & PageOptions>,
  notify: Notify,
): Promise<Simulation & { readonly design: Design; readonly isEdited: boolean }> {
  const { compilation, ...simulation } = await compileAndSimulate(files, { ...options, ...callbacksFor(notify) });
  // The page shows the Verilog that hwcc wrote, of which a run of other Verilog says nothing.
  const design = await designWithPage(compilation, options, simulation.isEdited ? {} : { simulation });
  return { ...simulation, design };
}
