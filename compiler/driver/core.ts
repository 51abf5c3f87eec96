/** From a lowered program to Verilog with the minimal interface: a whole design, or the core of one accelerator. */
import { directivesFor, followingBanks } from '../analysis/directives.js';
import type { TopInterface } from '../backend/top-interface.js';
import { emitVerilog, type Setting } from '../backend/verilog.js';
import type { Legend } from '../fsmd/legend.js';
import type { Program } from '../ir/program.js';
import type { Context } from './context.js';
import { buildHardware, type Hardware } from './hardware.js';
import { optimise } from './optimise.js';
import { buildReference } from './reference.js';
import { loopRecordOf } from './report.js';
import { warnOfUnmetPragmas } from './unmet-pragmas.js';
import { proveVerilog } from './verilog-proof.js';

export interface Core extends Hardware {
  readonly reference: Program;
  readonly optimised: Program;
  readonly verilog: string;
  readonly top: TopInterface;
  readonly legend: Legend;
}

export async function buildCore(lowered: Program, context: Context, setting: Setting): Promise<Core> {
  const reference = await buildReference(lowered, context);
  const directives = directivesFor(context.pragmas, reference);
  const optimised = await optimise(reference, { ...context, goals: { ...context.goals, directives } });
  const directed = { ...context, goals: { ...context.goals, directives: followingBanks(directives, optimised) } };
  const hardware = await buildHardware(optimised, directed);
  warnOfUnmetPragmas(optimised, hardware, directed);
  for (const { machine, loops } of hardware.schedules)
    for (const summary of loops) context.loops.push(loopRecordOf(machine.name, summary, context.goals.isBehindBus));
  const emitted = emitVerilog(optimised, hardware.modules, context.goals, setting);
  if (context.options.validateRtl) await proveVerilog(hardware.bound, emitted.verilog, emitted.legend, context);
  return { reference, optimised, ...hardware, ...emitted };
}
