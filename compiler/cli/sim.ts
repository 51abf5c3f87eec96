import type { JobResult } from '../jobs/worker.js';
import { BudgetError } from '../support/diagnostics.js';
import { describeCalls, reportMismatch } from './calls.js';
import { concludeProof, describeProof, writeDesign } from './design.js';
import { ExitStatus } from './exit-status.js';
import { compileOptions, runOptions, type SimFlags } from './flags.js';
import { describeLoops } from './loops.js';
import type { Session } from './session.js';
import { paint } from './terminal.js';
import { PendingOutput } from './write-outputs.js';

const SIMULATOR_NAMES = { icarus: 'Icarus', verilator: 'Verilator' };

export async function simCommand(files: string[], flags: SimFlags, session: Session): Promise<ExitStatus> {
  session.noteInputs([...files, flags.vectors, flags.testbench]);
  const { design, result, simulator } = await simulate(files, flags, session);
  const written = await writeDesign(design, flags, session);
  const agreement = result.matches ? `${paint('green', 'matches')} the C` : `${paint('red', 'differs')} from the C`;
  session.print({ ...result, simulator, ...design.report }, [
    ...describeLoops(design.report),
    ...describeCalls(flags.top, result.calls),
    `In ${SIMULATOR_NAMES[simulator]}, the Verilog ${agreement}`,
    describeProof(design.report),
    ...written,
  ]);
  const proofStatus = concludeProof(design.report, flags, session);
  if (result.mismatch) reportMismatch(result.mismatch, session);
  return result.matches ? proofStatus : ExitStatus.different;
}

async function simulate(files: string[], flags: SimFlags, session: Session): Promise<JobResult<'simulate'>> {
  const { simulator, maxCycles, waitStates, seed } = flags;
  const waves = flags.vcd === undefined ? undefined : new PendingOutput(flags.vcd, session.inputs);
  const bench = { simulator, maxCycles, waitStates, seed, vcd: waves?.temporary };
  try {
    const options = { ...compileOptions(flags), ...runOptions(flags), ...bench };
    const simulation = await session.perform('simulate', { files, options });
    waves?.keep(session.inputs);
    return simulation;
  } catch (error) {
    // The waves of a run that does not end are those that the user most wants to see.
    if (error instanceof BudgetError) waves?.keep(session.inputs);
    throw error;
  } finally {
    waves?.cleanUp();
  }
}
