/** Runs the C alone. Nothing here loads the rest of the compiler. */
import type { Warn } from '../support/diagnostics.js';
import { chooseSubjects } from '../trace/variables.js';
import { recordRun, type RunOptions } from './record.js';
import { callResult, printedBytes, type RunResult } from './results.js';
import { Tracer } from './tracer.js';

export async function runProgram(files: readonly string[], options: RunOptions = {}): Promise<RunResult> {
  const { trace, traceOnly } = options;
  let tracer: Tracer | undefined;
  const { recording, mismatch } = await recordRun(
    files,
    { ...options, warn: onceEach(options.warn) },
    (program, locals) => {
      if (trace !== undefined) tracer = new Tracer(trace, program, chooseSubjects(program, locals, traceOnly));
      return tracer;
    },
  ).finally(() => tracer?.close());
  const printed = printedBytes(
    recording,
    recording.calls.map(({ text }) => text),
  );
  options.onOutput?.(printed);
  return {
    calls: recording.calls.map((call) => callResult(recording, call, call)),
    stdout: Buffer.from(printed).toString(),
    ...(mismatch && { mismatch }),
  };
}

/** The sources are read more than once, and would warn each time. */
export function onceEach(warn: Warn | undefined): Warn {
  const seen = new Set<string>();
  return (warning) => {
    const key = JSON.stringify([warning.message, warning.location]);
    if (!seen.has(key)) warn?.(warning);
    seen.add(key);
  };
}
