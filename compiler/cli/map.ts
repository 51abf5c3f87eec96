import path from 'node:path';
import { printable } from '../support/render-diagnostic.js';
import { type Candidate, LEAST_LIKELY_FIT, type MapReport } from '../trace/map/index.js';
import { ExitStatus } from './exit-status.js';
import { compileOptions, type MapFlags, runOptions } from './flags.js';
import type { Invocation } from './invocation.js';
import { alignColumns, plural } from './terminal.js';
import { writeOutputs } from './write-outputs.js';

const CANDIDATES_SHOWN = 2;
const LEAST_FIT_SHOWN = 0.1;

export async function mapCommand(files: string[], flags: MapFlags, invocation: Invocation): Promise<ExitStatus> {
  const { vcd, exact, only, candidates, gtkwave } = flags;
  invocation.noteInputs([...files, flags.vectors, flags.testbench, vcd]);
  const options = { ...compileOptions(flags), ...runOptions(flags), vcd, exact, only, candidates };
  const { report, saveFile } = await invocation.perform('map', { files, options });
  if (gtkwave !== undefined) writeOutputs([{ path: gtkwave, text: saveFile }], invocation.inputs);
  const lines = describeMap(report, exact ? Infinity : (candidates ?? CANDIDATES_SHOWN));
  invocation.print(report, [...lines, ...(gtkwave === undefined ? [] : [`Wrote ${gtkwave}`])]);
  return ExitStatus.done;
}

function describeMap({ variables, states }: MapReport, most: number): string[] {
  const rows = variables.flatMap(({ name, function: owner, location, candidates }) => {
    const heading = [
      owner === undefined ? name : `${owner}: ${name}`,
      location ? `${path.basename(location.file)}:${location.line}` : '',
    ];
    const shown = candidates.filter(({ fit }) => fit >= LEAST_FIT_SHOWN).slice(0, most);
    if (shown.length === 0) return [[...heading, '', 'no signal is like it', '']];
    return shown.map((candidate, at) => [
      ...(at === 0 ? heading : ['', '']),
      states ? '' : candidate.fit.toFixed(2),
      candidate.signal + spellBits(candidate.signalBits),
      remarkOn(candidate),
    ]);
  });
  const likely = variables.filter(({ candidates }) => (candidates.at(0)?.fit ?? 0) >= LEAST_LIKELY_FIT).length;
  const summary = states
    ? `${plural(variables.length, 'variable')} and ${plural(states.length, 'state')} have signals; no register bears the name of any other variable`
    : `${likely} of ${plural(variables.length, 'variable')} fit a signal by ${LEAST_LIKELY_FIT} or more`;
  return [...alignColumns(rows, 5).map(printable), summary];
}

function remarkOn({ role, variableBits }: Candidate): string {
  return [variableBits && `has the bits ${spellBits(variableBits)}`, role].filter(Boolean).join(', ');
}

function spellBits(bits: readonly number[] | undefined): string {
  return bits ? `[${bits.join(':')}]` : '';
}
