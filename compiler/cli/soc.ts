import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { LoopRecord } from '../driver/report.js';
import type { JobResult } from '../jobs/worker.js';
import type { Fit } from '../soc/bitstream.js';
import { MEMORY_MAP } from '../soc/memory-map.js';
import type { Run } from '../soc/simulate.js';
import { hexadecimal } from '../support/bits.js';
import { BudgetError, InputError } from '../support/diagnostics.js';
import { BUILT_IN_DIRECTORY } from '../support/text-file.js';
import { SIMULATOR_NAMES } from './calls.js';
import { dependencyFile } from './dependency-file.js';
import { concludeProof, describeProof } from './design.js';
import { ExitStatus } from './exit-status.js';
import { DEFAULT_OUTPUT_FOLDER } from './flags.js';
import type { Invocation } from './invocation.js';
import { describeLoops } from './loops.js';
import { type LoadFlags, type SocFlags, socOptions } from './soc-flags.js';
import { paint, plural } from './terminal.js';
import { withPendingOutputs, writeOutputs } from './write-outputs.js';

type Soc = JobResult<'soc'>;

export async function socCommand(files: string[], flags: SocFlags, invocation: Invocation): Promise<ExitStatus> {
  if (flags.board && flags.target !== 'ice40') throw new InputError(`the board is an iCE40, and no ${flags.target}`);
  if (!flags.board && flags.pins !== undefined) throw new InputError('--pins needs --board');
  const folder = flags.output ?? DEFAULT_OUTPUT_FOLDER;
  spareForeignFiles(folder, ['Makefile']);
  invocation.noteInputs([...files, flags.input]);
  const soc = await withPendingOutputs([flags.vcd], invocation, [BudgetError], ([waves]) =>
    invocation.perform('soc', { files, options: socOptions(flags, waves && path.resolve(waves)) }),
  );
  write(soc, folder, flags, invocation);

  const { design, map, run, softwareRun, fit } = soc;
  const report = design?.report;
  const comparison = run && softwareRun && compare(run, softwareRun);
  const names = map.accelerators.map(({ name }) => name).join(', ');
  invocation.print({ ...(run && resultOf(run)), ...comparison?.result, board: fit, memoryMap: map, ...report }, [
    ...(run ? describeRun(run) : []),
    ...(comparison?.lines ?? []),
    ...(report ? describeLoops({ ...report, loops: report.loops.filter(isUsers) }) : []),
    ...describeSystem(soc),
    ...(fit ? [describeFit(fit)] : []),
    ...(report ? [describeProof({ ...report, top: `The hardware of ${names}` })] : []),
    `Wrote ${path.join(folder, 'soc.v')}, the firmware${fit ? ', the bitstream soc.bin' : ''} and a Makefile`,
  ]);
  if (fit && !fit.clockMet)
    invocation.report({
      severity: 'warning',
      message: `the bitstream is clocked at ${fit.clockMhz} MHz, but is good for only ${fit.maximumMhz} MHz`,
      advice: 'build it with a longer --clock-period',
    });
  const status = report ? concludeProof(report, flags, invocation) : ExitStatus.done;
  return comparison && !comparison.result.matches ? ExitStatus.different : status;
}

export async function loadCommand(folder: string, flags: LoadFlags, invocation: Invocation): Promise<ExitStatus> {
  const { port, sim, simulator, maxCycles } = flags;
  if (!port && !sim) throw new InputError('say where to load it', undefined, 'give --port DEVICE, or --sim');
  const { bytes, run } = await invocation.perform('load', { files: [folder], options: { port, simulator, maxCycles } });
  invocation.print({ loaded: bytes, ...(run && resultOf(run)) }, [
    `Loaded ${plural(bytes, 'byte')} through the debug port, read them back, and started them`,
    ...(run ? describeRun(run) : []),
  ]);
  return ExitStatus.done;
}

function write({ files, design }: Soc, folder: string, flags: SocFlags, invocation: Invocation): void {
  spareForeignFiles(
    folder,
    files.map(({ name }) => name),
  );
  const texts = new Map<string, string | Uint8Array | undefined>([
    ...files.map(({ name, bytes }) => [name, bytes] as const),
    ['report.json', design && `${JSON.stringify(design.report, undefined, 2)}\n`],
    ['report.html', design?.page],
    ['soc.d', flags.dependencies && dependencyFile(path.join(folder, 'soc.v'), invocation.inputs)],
    ...(design?.dumps ?? []).map(({ fileName, text }) => [fileName, text] as const),
  ]);
  const outputs = [...texts].flatMap(([name, text]) =>
    text === undefined ? [] : { path: path.join(folder, name), text },
  );
  writeOutputs(outputs, invocation.inputs);
}

/** A system has files with such common names as `Makefile`, so it replaces only those of an earlier system. */
function spareForeignFiles(folder: string, names: readonly string[]): void {
  const isOurs = (name: string): boolean =>
    name === 'Makefile'
      ? startsWith(path.join(folder, name), '# Written by hwcc')
      : existsSync(path.join(folder, MEMORY_MAP));
  const foreign = names.find((name) => existsSync(path.join(folder, name)) && !isOurs(name));
  if (foreign !== undefined)
    throw new InputError(
      `'${path.join(folder, foreign)}' is not of an earlier system, and would be overwritten`,
      undefined,
      'choose another folder with -o',
    );
}

function startsWith(file: string, text: string): boolean {
  try {
    return readFileSync(file, 'latin1').startsWith(text);
  } catch {
    return false;
  }
}

function isUsers({ location }: LoopRecord): boolean {
  return !location?.file.startsWith(`${BUILT_IN_DIRECTORY}/soc/`);
}

function resultOf({ exitCode, uart, stdout, cycles, gpio, simulator }: Run): object {
  const [sent, printed] = [uart, stdout].map((bytes) => Buffer.from(bytes).toString());
  return { exitCode, uart: sent, cycles, stdout: printed, gpio, simulator };
}

function describeRun({ exitCode, cycles, gpio, simulator }: Run): string[] {
  return [
    `In ${SIMULATOR_NAMES[simulator]}, the program ended with exit code ${exitCode} after ${plural(cycles, 'cycle')}`,
    ...(gpio.driven === 0 ? [] : [`GPIO shows ${hexadecimal(gpio.levels)} on the pins ${hexadecimal(gpio.driven)}`]),
  ];
}

function compare(run: Run, software: Run): { result: { matches: boolean } & Record<string, unknown>; lines: string[] } {
  const differences = [
    ...(run.exitCode === software.exitCode ? [] : [`exit code ${software.exitCode}`]),
    ...(Buffer.compare(run.uart, software.uart) === 0 ? [] : ['other text']),
    ...(run.gpio.levels === software.gpio.levels ? [] : [`GPIO ${hexadecimal(software.gpio.levels)}`]),
  ];
  const matches = differences.length === 0;
  const speedUp = Math.round((100 * software.cycles) / run.cycles) / 100;
  const outcome = matches ? `${paint('green', 'the same')} results` : paint('red', differences.join(' and '));
  return {
    result: { software: resultOf(software), speedUp, matches },
    lines: [
      `Without accelerators it gives ${outcome} after ${plural(software.cycles, 'cycle')}: a speed-up of ${speedUp}×`,
    ],
  };
}

function describeSystem({ map: { accelerators, shared, ram }, firmwareBytes }: Soc): string[] {
  const places = accelerators.map(({ name, address }) => `${name} at ${address}`);
  return [
    ...(places.length > 0 ? [`Accelerators: ${places.join(', ')}`] : []),
    ...(shared.length > 0 ? [`Shared with software: ${shared.map(({ name }) => name).join(', ')}`] : []),
    `Of ${plural(ram.size, 'byte')} of RAM, the firmware takes ${firmwareBytes.toLocaleString('en-US')} and the stack ${ram.stack.toLocaleString('en-US')}`,
  ];
}

function describeFit({ cells, blockRams, clockMhz, maximumMhz }: Fit): string {
  const area = `${plural(cells, 'logic cell')} and ${plural(blockRams, 'block RAM')}`;
  return `On the board: ${area}, clocked at ${clockMhz} MHz and good for ${maximumMhz} MHz`;
}
