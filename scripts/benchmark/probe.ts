/**
 * Compiles and simulates one program, in a process of its own so that time and memory are that program's alone.
 * It takes a request as JSON in its one argument, and prints figures as JSON, or an error with a failing status.
 */
import { writeFileSync } from 'node:fs';
import { tuneEngine } from '../../compiler/jobs/engine.js';
import { perform } from '../../compiler/jobs/host.js';
import type { Notify } from '../../compiler/jobs/messages.js';
import type { JobRequest } from '../../compiler/jobs/worker.js';
import type { CallResult } from '../../compiler/sim/index.js';
import type { Figures } from './figures.js';

export interface ProbeRequest extends JobRequest<'simulate'> {
  readonly verilogFile: string;
}

/** What a shell reports for a program that SIGABRT ended. */
const ABORTED = 134;

const cancellation = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => cancellation.abort());

function exitStatusOf({ returnValue = '0', trap }: CallResult): number {
  if (trap && trap.kind !== 'exit') return ABORTED;
  return Number(BigInt.asUintN(8, BigInt(trap?.code ?? (returnValue as string))));
}

async function probe({ verilogFile, ...request }: ProbeRequest): Promise<Figures> {
  const cost = { seconds: 0, proofSeconds: 0, peakMegabytes: 0 };
  let stdout = '';
  const notify: Notify = (event) => {
    if (event.kind === 'output') stdout += Buffer.from(event.bytes).toString('latin1');
    if (event.kind !== 'compiled') return;
    cost.seconds = process.uptime();
    cost.proofSeconds = event.proofMilliseconds / 1000;
    cost.peakMegabytes = process.resourceUsage().maxRSS / 1024;
  };
  const { design, result } = await perform('simulate', request, notify, cancellation.signal);
  writeFileSync(verilogFile, design.verilog);
  const optional = design.report.validation.filter((step) => step.optional);
  const call = result.calls.at(0);
  return {
    proved: design.report.proved,
    optionalSteps: optional.length,
    optionalStepsProved: optional.filter(({ verdict }) => verdict === 'proved').length,
    ...cost,
    cycles: call?.cycles,
    matches: result.matches,
    exitStatus: call && exitStatusOf(call),
    stdout,
    error: result.mismatch?.message,
  };
}

tuneEngine();
try {
  console.log(JSON.stringify(await probe(JSON.parse(process.argv[2]) as ProbeRequest)));
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
