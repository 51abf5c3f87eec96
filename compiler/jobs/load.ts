import { loadBoard, loadSimulation } from '../soc/load.js';
import type { SimulationOptions } from '../soc/options.js';
import { requireExit, type Run } from '../soc/simulate.js';
import type { Notify, Request } from './messages.js';

/** Without a `port`, the system is simulated. */
export async function loadJob(
  { files: [folder], options }: Request<SimulationOptions & { readonly port?: string }>,
  notify: Notify,
): Promise<{ readonly bytes: number; readonly run?: Run }> {
  if (options.port !== undefined) {
    const { bytes, text } = await loadBoard(folder, options.port);
    notify({ kind: 'output', bytes: text });
    return { bytes };
  }
  const { bytes, run } = await loadSimulation(folder, options);
  notify({ kind: 'output', bytes: run.stdout });
  requireExit(run, 'the program');
  return { bytes, run };
}
