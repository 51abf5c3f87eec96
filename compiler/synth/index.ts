/** Maps a design to its target device with outside tools, and says how large and how fast it is. */
import { withScratchFolder } from '../support/tools.js';
import type { Goals, Target } from '../support/goals.js';
import { measureIce40 } from './ice40.js';
import type { Area } from './measurement.js';
import { describePath, type PathStep } from './source-path.js';
import { measureXc7 } from './xc7.js';

export interface Synthesis {
  readonly target: Target;
  readonly device: string;
  readonly area: Area;
  readonly latches: number;
  /** Whether `pathNs` includes routing. Without it, a clock that is only just met may still fail on the chip. */
  readonly routed: boolean;
  readonly pathNs: number;
  readonly path: readonly PathStep[];
  readonly clockPeriodNs: number;
  readonly clockMet: boolean;
}

export async function synthesize(verilog: string, top: string, { target, clockPeriod }: Goals): Promise<Synthesis> {
  // The name goes into a Yosys script.
  if (!/^[\w$]+$/.test(top)) throw new Error(`'${top}' is not a plain Verilog name`);
  const { longestPath, ...measured } = await withScratchFolder((folder) =>
    target === 'xc7' ? measureXc7(folder, verilog, top) : measureIce40(folder, verilog, top, clockPeriod),
  );
  const delay = longestPath.at(-1)?.time ?? 0;
  return {
    target,
    ...measured,
    pathNs: Number(delay.toFixed(2)),
    path: describePath(longestPath, verilog, top),
    clockPeriodNs: clockPeriod,
    clockMet: delay <= clockPeriod,
  };
}
