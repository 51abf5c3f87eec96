/** A random program, with the way in which it is to be built. All of it follows from the generator and a number. */
import { readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { INTERFACE_KINDS, type InterfaceKind, type Goals, TARGETS } from '../../../compiler/support/goals.js';
import { Random } from '../../../compiler/support/random.js';
import { runTool, withScratchFolder } from '../../../compiler/support/tools.js';
import { nestProgram } from './nests.js';

export const GENERATORS = ['csmith', 'nests'] as const;
export type Generator = (typeof GENERATORS)[number];

export const CSMITH_HEADERS = '/usr/include/csmith';

export interface Settings extends Pick<Goals, 'optimization' | 'clockPeriod' | 'target'> {
  readonly interface: InterfaceKind;
  readonly waitStates: number;
}

export interface Subject {
  readonly source: string;
  /** A `main` that calls the source's `kernel`. Without one, the source has its own. */
  readonly bench?: string;
  readonly settings: Settings;
}

export async function subjectOf(
  generator: Generator,
  number: number,
  csmithFlags: readonly string[] = [],
): Promise<Subject> {
  const random = new Random(number);
  const settings: Settings = {
    optimization: random.pick(['0', '1', '2', '2', '2', '3', 's'] as const),
    clockPeriod: random.pick([2, 5, 7, 10, 10, 15, 25]),
    target: random.pick(['xc7', 'xc7', ...TARGETS] as const),
    interface: random.pick(['minimal', ...INTERFACE_KINDS] as const),
    waitStates: random.pick([0, 0, 1, 3]),
  };
  return {
    settings,
    ...(generator === 'csmith' ? { source: await csmithProgram(number, csmithFlags) } : nestProgram(random)),
  };
}

function csmithProgram(number: number, flags: readonly string[]): Promise<string> {
  return withScratchFolder(async (folder) => {
    // Csmith takes the target's data model from this file, and otherwise the host's.
    await writeFile(path.join(folder, 'platform.info'), 'integer size = 4\npointer size = 4\n');
    await runTool('csmith', ['--seed', String(number), '--no-argc', ...flags, '--output', 'program.c'], folder);
    return readFile(path.join(folder, 'program.c'), 'utf8');
  });
}

/** Writes `STEM.c`, and `STEM-bench.c` if there is a bench, and gives their paths in that order. */
export async function writeSubject({ source, bench }: Subject, stem: string): Promise<[string] | [string, string]> {
  const [sourceFile, benchFile] = [`${stem}.c`, `${stem}-bench.c`];
  await writeFile(sourceFile, source);
  if (bench === undefined) return [sourceFile];
  await writeFile(benchFile, bench);
  return [sourceFile, benchFile];
}

/** The command that does with the files of `writeSubject` what a trial does. */
export function commandFor({ settings }: Subject, [source, bench]: readonly string[]): string {
  return [
    `hwcc sim ${source}`,
    bench ? `--top kernel --testbench ${bench}` : `-I ${CSMITH_HEADERS}`,
    `-O${settings.optimization} --clock-period ${settings.clockPeriod} --target ${settings.target}`,
    `--interface ${settings.interface} --wait-states ${settings.waitStates}`,
  ].join(' ');
}
