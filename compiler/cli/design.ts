/** What every command that compiles does with the design: writes its files, and says whether it is proved. */
import path from 'node:path';
import type { Report } from '../driver/report.js';
import type { Design } from '../jobs/compile.js';
import { dependencyFile } from './dependency-file.js';
import { ExitStatus } from './exit-status.js';
import { type CompileFlags, DEFAULT_OUTPUT_FOLDER } from './flags.js';
import { saveReproducer } from './reproducer.js';
import type { Invocation } from './invocation.js';
import { paint, plural } from './terminal.js';
import { writeOutputs } from './write-outputs.js';

export function asksForFiles(flags: CompileFlags): boolean {
  return flags.output !== undefined || Boolean(flags.dumpAfter ?? flags.dumpProofs ?? flags.dependencies);
}

/** Writes nothing unless a flag asks for a file. Returns a line for the user on what was written. */
export function writeDesign(design: Design, flags: CompileFlags, invocation: Invocation): string[] {
  if (!asksForFiles(flags)) return [];
  const { verilog, header, report, page, dumps } = design;
  const folder = flags.output ?? DEFAULT_OUTPUT_FOLDER;
  const inFolder = (name: string): string => path.join(folder, name);
  const verilogFile = inFolder(`${report.top}.v`);
  const outputs = [
    { path: verilogFile, text: verilog },
    ...(header === undefined ? [] : [{ path: inFolder(`${report.top}.h`), text: header }]),
    { path: inFolder('report.json'), text: `${JSON.stringify(report, undefined, 2)}\n` },
    ...(page === undefined ? [] : [{ path: inFolder('report.html'), text: page }]),
  ];
  if (flags.dependencies) {
    outputs.push({ path: inFolder(`${report.top}.d`), text: dependencyFile(verilogFile, invocation.inputs) });
  }
  const dumpFiles = dumps.map(({ fileName, text }) => ({ path: inFolder(fileName), text }));
  writeOutputs([...outputs, ...dumpFiles], invocation.inputs);
  const names = outputs.map((output) => output.path);
  return [`Wrote ${[...names, ...(dumps.length > 0 ? [plural(dumps.length, 'dump')] : [])].join(', ')}`];
}

export function describeProof({ top, proved, provedTo, validation, assumptions, wishbone }: Report): string {
  if (validation.length === 0 && !proved) return `${top} is ${paint('yellow', 'not proved')}: validation is off`;
  const applied = validation.filter((step) => step.applied);
  if (!proved) {
    const unproved = applied.filter((step) => step.verdict !== 'proved');
    return `${top} is ${paint('red', 'not proved')}: no proof for ${unproved.length} of ${plural(applied.length, 'step')}`;
  }
  const dropped = validation.length - applied.length;
  return [
    `${top} is ${paint('green', 'proved')} down to the ${provedTo === 'verilog' ? 'Verilog' : provedTo}, in ${plural(applied.length, 'step')}`,
    ...(dropped > 0 ? [`${dropped} more had no proof and ${dropped === 1 ? 'was' : 'were'} left out`] : []),
    ...(wishbone ? ['the bus logic around the cores is tested, not proved'] : []),
    ...assumptions.map((assumption) => `assuming ${assumption}`),
  ].join('; ');
}

/** The status that the proofs earn. A refuted step is a fault in hwcc even when rolled back, so it gets a reproducer. */
export function concludeProof(report: Report, flags: CompileFlags, invocation: Invocation): ExitStatus {
  const refuted = report.validation.filter(({ verdict }) => verdict === 'refuted');
  if (refuted.length > 0) {
    const advice = saveReproducer(JSON.stringify(refuted, undefined, 2), invocation.inputs, invocation.refutations);
    invocation.report({
      severity: 'warning',
      message: `the validator refuted ${plural(refuted.length, 'step')}`,
      advice,
    });
  }
  return report.proved || !flags.validate ? ExitStatus.done : ExitStatus.undecided;
}
