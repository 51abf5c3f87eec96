import path from 'node:path';
import type { Checked, CheckReport } from '../jobs/check.js';
import type { VectorCall } from '../sim/stimulus/write-vectors.js';
import { formatLocation, InputError, type SourceLocation } from '../support/diagnostics.js';
import { printable } from '../support/render-diagnostic.js';
import { readTextFile } from '../support/text-file.js';
import { ExitStatus } from './exit-status.js';
import { type CheckFlags, DEFAULT_OUTPUT_FOLDER, sourceOptions } from './flags.js';
import type { Invocation } from './invocation.js';
import { paint } from './terminal.js';
import { type Output, writeOutputs } from './write-outputs.js';

const MOST_CALLS_SHOWN = 16;

export async function checkCommand(files: string[], flags: CheckFlags, invocation: Invocation): Promise<ExitStatus> {
  const options = {
    ...sourceOptions(flags),
    assume: flags.assume,
    relation: flags.relation,
    obligations: flags.exportSmt !== undefined,
  };
  const checked = await invocation.perform('check', { files, options });
  const { report } = checked;
  const subject = `${files[0]} and ${files[1]}`;
  switch (report.verdict) {
    case 'equivalent': {
      const outputs = flags.exportSmt === undefined ? [] : [{ path: flags.exportSmt, text: checked.obligations ?? '' }];
      writeOutputs(outputs, invocation.inputs);
      const verdict = `${subject} are ${paint('green', 'equivalent')}`;
      invocation.print(report, [
        verdict,
        ...(report.relation ?? []),
        ...outputs.map((output) => `Wrote ${output.path}`),
      ]);
      return ExitStatus.done;
    }
    case 'not-equivalent': {
      const written = writeVectors(report.counterexample.calls, checked, flags, invocation);
      const verdict = `${subject} are ${paint('red', 'not equivalent')}`;
      invocation.print(report, [
        verdict,
        ...describeCalls(checked.inputs ?? []),
        ...describeDifference(report, files),
        ...written,
      ]);
      return ExitStatus.different;
    }
    case 'unknown':
      invocation.print(report, [
        `Whether ${subject} are equivalent is ${paint('yellow', 'unknown')}: no proof and no difference was found`,
        `  ${report.location ? `${formatLocation(report.location)}: ` : ''}${report.reason}`,
      ]);
      return ExitStatus.undecided;
  }
}

/** Only one function of C can be replayed. A file that was not asked for and cannot be written does not hide the verdict. */
function writeVectors(
  calls: readonly VectorCall[],
  { isC, renamedCalls }: Checked,
  flags: CheckFlags,
  invocation: Invocation,
): string[] {
  const canReplay = isC && calls.every((call) => !('function' in call));
  if (!canReplay && flags.counterexample === undefined) return [];
  const file = flags.counterexample ?? path.join(flags.output ?? DEFAULT_OUTPUT_FOLDER, 'counterexample.json');
  const outputs: Output[] = [{ path: file, text: vectorFile(calls) }];
  if (renamedCalls) outputs.push({ path: file.replace(/(\.json)?$/, '.after$1'), text: vectorFile(renamedCalls) });
  try {
    writeOutputs(outputs, invocation.inputs);
  } catch (error) {
    if (!(error instanceof InputError) || flags.counterexample !== undefined) throw error;
    invocation.report({ ...error.diagnostic, severity: 'warning', advice: 'choose a place with --counterexample' });
    return [];
  }
  return [
    `Wrote ${outputs.map((output) => output.path).join(' and ')}${canReplay ? ', for --vectors of run and sim' : ''}`,
  ];
}

function vectorFile(calls: readonly VectorCall[]): string {
  return `{\n  "version": 1,\n  "calls": [\n${calls.map((call) => `    ${JSON.stringify(call)}`).join(',\n')}\n  ]\n}\n`;
}

/** Equal calls in a row share a line. */
function describeCalls(inputs: readonly string[]): string[] {
  const starts = [...inputs.keys()].filter((position) => inputs[position] !== inputs[position - 1]);
  const lines = starts.map((start, position) => {
    const end = starts.at(position + 1) ?? inputs.length;
    return `  ${end - start > 1 ? `calls ${start + 1} to ${end}` : `call ${end}`}: ${inputs[start]}`;
  });
  return lines.length > MOST_CALLS_SHOWN
    ? lines.toSpliced(MOST_CALLS_SHOWN / 2, lines.length - MOST_CALLS_SHOWN, '  …')
    : lines;
}

function describeDifference(
  { before, after, computed }: CheckReport & { verdict: 'not-equivalent' },
  files: readonly string[],
): string[] {
  const places = [before.location, after.location].flatMap((location) =>
    location ? [`  ${quoteLine(location)}`] : [],
  );
  return [
    'On the last call:',
    ...[before, after].map(({ outcome }, side) => `  ${files[side]} ${outcome}`),
    ...(computed ? ['The call is too long to run: that value was computed from all that it depends on.'] : []),
    ...(places.length > 0 ? ['The runs part at:', ...places] : []),
  ];
}

/** A dump may cite a source that is no longer there. */
function quoteLine({ file, line }: SourceLocation): string {
  try {
    const text =
      readTextFile(file)
        .split('\n')
        .at(line - 1) ?? '';
    return `${file}:${line}: ${printable(text.trim().slice(0, 100))}`;
  } catch (error) {
    if (error instanceof InputError) return `${file}:${line}`;
    throw error;
  }
}
