import type { JobResult } from '../jobs/worker.js';
import { BudgetError } from '../support/diagnostics.js';
import { describeCalls, reportMismatch } from './calls.js';
import { concludeProof, describeProof, writeDesign } from './design.js';
import { ExitStatus } from './exit-status.js';
import { compileOptions, runOptions, type SimFlags } from './flags.js';
import { describeLoops } from './loops.js';
import type { Invocation } from './invocation.js';
import { paint } from './terminal.js';
import { PendingOutput } from './write-outputs.js';

const SIMULATOR_NAMES = { icarus: 'Icarus', verilator: 'Verilator' };

export async function simCommand(files: string[], flags: SimFlags, invocation: Invocation): Promise<ExitStatus> {
  invocation.noteInputs([...files, flags.vectors, flags.testbench]);
  const { design, result, simulator } = await simulate(files, flags, invocation);
  const written = await writeDesign(design, flags, invocation);
  const agreement = result.matches ? `${paint('green', 'matches')} the C` : `${paint('red', 'differs')} from the C`;
  invocation.print({ ...result, simulator, ...design.report }, [
    ...describeLoops(design.report),
    ...describeCalls(flags.top, result.calls),
    `In ${SIMULATOR_NAMES[simulator]}, the Verilog ${agreement}`,
    describeProof(design.report),
    ...written,
  ]);
  const proofStatus = concludeProof(design.report, flags, invocation);
  if (result.mismatch) reportMismatch(result.mismatch, invocation);
  return result.matches ? proofStatus : ExitStatus.different;
}

async function simulate(files: string[], flags: SimFlags, invocation: Invocation): Promise<JobResult<'simulate'>> {
  const { simulator, maxCycles, waitStates, seed } = flags;
  const waves = flags.vcd === undefined ? undefined : new PendingOutput(flags.vcd, invocation.inputs);
  const bench = { simulator, maxCycles, waitStates, seed, vcd: waves?.temporary };
  try {
    const options = { ...compileOptions(flags), ...runOptions(flags), ...bench };
    const simulation = await invocation.perform('simulate', { files, options });
    waves?.keep(invocation.inputs);
    return simulation;
  } catch (error) {
    // The waves of a run that does not end are those that the user most wants to see.
    if (error instanceof BudgetError) waves?.keep(invocation.inputs);
    throw error;
  } finally {
    waves?.cleanUp();
  }
}
