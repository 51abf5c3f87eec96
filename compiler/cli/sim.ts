import path from 'node:path';
import type { JobResult } from '../jobs/worker.js';
import { BudgetError, InputError } from '../support/diagnostics.js';
import { describeCalls, reportMismatch, SIMULATOR_NAMES, traceFile } from './calls.js';
import { asksForFiles, concludeProof, describeProof, writeDesign } from './design.js';
import { describeDifferences } from './differences.js';
import { ExitStatus } from './exit-status.js';
import { compileOptions, DEFAULT_OUTPUT_FOLDER, runOptions, type SimFlags } from './flags.js';
import { describeLoops, describeProfile } from './loops.js';
import type { Invocation } from './invocation.js';
import { paint } from './terminal.js';
import { withPendingOutputs } from './write-outputs.js';

export async function simCommand(files: string[], given: SimFlags, invocation: Invocation): Promise<ExitStatus> {
  // The terminal has room for only the head of a profile, and the report shows it all.
  const flags = given.profile ? { output: DEFAULT_OUTPUT_FOLDER, ...given } : given;
  invocation.noteInputs([...files, flags.vectors, flags.testbench, flags.verilog]);
  const { design, result, simulator, diff, isEdited } = await simulate(files, flags, invocation);
  const written = writeDesign(design, flags, invocation);
  const agreement = result.matches ? `${paint('green', 'matches')} the C` : `${paint('red', 'differs')} from the C`;
  invocation.print({ ...result, simulator, diff, ...design.report, ...(isEdited && { proved: false }) }, [
    ...describeLoops(design.report),
    ...describeCalls(flags.top, result.calls),
    ...(result.profile ? describeProfile(result.profile) : []),
    `In ${SIMULATOR_NAMES[simulator]}, the Verilog ${agreement}`,
    isEdited
      ? `${flags.verilog} is ${paint('yellow', 'not proved')}: it is not what hwcc wrote`
      : describeProof(design.report),
    ...written,
    ...(diff ? ['', ...describeDifferences(diff, ['the C', 'the Verilog'])] : []),
  ]);
  const proofStatus = concludeProof(design.report, flags, invocation);
  if (result.mismatch) reportMismatch(result.mismatch, invocation);
  return result.matches ? proofStatus : ExitStatus.different;
}

function simulate(files: string[], flags: SimFlags, invocation: Invocation): Promise<JobResult<'simulate'>> {
  const { simulator, maxCycles, waitStates, seed, profile, verilog, traceOnly } = flags;
  if (flags.vcd && flags.trace && path.resolve(flags.vcd) === path.resolve(flags.trace))
    throw new InputError('--vcd and --trace name the same file');
  // The waves of a run that does not end are those that the user most wants to see.
  return withPendingOutputs([traceFile(flags), flags.vcd], invocation, [BudgetError], ([trace, vcd]) => {
    const bench = { simulator, maxCycles, waitStates, seed, profile, verilog, trace, traceOnly, vcd, locate: true };
    const options = { ...compileOptions(flags), ...runOptions(flags), ...bench, page: asksForFiles(flags) };
    return invocation.perform('simulate', { files, options });
  });
}
