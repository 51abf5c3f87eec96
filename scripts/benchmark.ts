/** Measures hwcc on folders of programs. The status is 1 if any program fails, differs or is not proved. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { Command, Option } from 'commander';
import { type Goals, OPTIMIZATION_LEVELS, TARGETS } from '../compiler/support/goals.js';
import type { Result } from './benchmark/figures.js';
import { type BenchmarkProgram, findPrograms } from './benchmark/find-programs.js';
import { measure, type Settings } from './benchmark/measure.js';
import { formatTable, type PeerTable, readPeerTable } from './benchmark/table.js';
import { takeSnapshot } from './snapshot.js';

interface Flags extends Pick<Settings['options'], 'clockPeriod' | 'target' | 'simulator' | 'validate' | 'validateRtl'> {
  readonly O: Goals['optimization'];
  readonly D?: string[];
  readonly I?: string[];
  readonly only?: string;
  readonly gcc?: true;
  readonly hardware?: true;
  readonly peer?: string;
  readonly timeout: number;
  readonly keep?: string;
  readonly markdown?: true;
  readonly json?: true;
}

const append = (value: string, earlier: string[] = []): string[] => [...earlier, value];

const command = new Command('npm run benchmark --')
  .argument('<place...>', 'folders of programs, or single C files')
  .addOption(new Option('-O <level>').choices(OPTIMIZATION_LEVELS).default('2'))
  .option('-D <name[=value]>', 'define a macro', append)
  .option('-I <dir>', 'search this folder for headers', append)
  .option('--clock-period <ns>', 'in nanoseconds', Number)
  .addOption(new Option('--target <family>').choices(TARGETS))
  .addOption(new Option('--simulator <name>').choices(['auto', 'icarus', 'verilator']))
  .option('--no-validate', 'skip the proofs')
  .option('--validate-rtl', 'also prove the Verilog itself')
  .option('--only <names>', 'only these programs, with commas between')
  .option('--gcc', "also compare with the exit status and output of gcc's build")
  .option('--hardware', 'also area, longest path, lint warnings and latches')
  .option('--peer <file>', "print ratios to a peer's figures; see scripts/benchmark/peers/")
  .option('--timeout <seconds>', 'for each tool on each program', Number, 900)
  .option('--keep <dir>', "keep each program's Verilog in this folder")
  .option('--markdown', 'print the table as Markdown')
  .option('--json', 'print the figures as JSON')
  .parse();

function readInputs(places: readonly string[], flags: Flags): { programs: BenchmarkProgram[]; peer?: PeerTable } {
  try {
    const programs = places.flatMap(findPrograms).filter(({ name }) => flags.only?.split(',').includes(name) ?? true);
    if (programs.length === 0) throw new Error('found no program to measure');
    return { programs, peer: flags.peer === undefined ? undefined : readPeerTable(flags.peer) };
  } catch (error) {
    return command.error(`error: ${(error as Error).message}`, { exitCode: 2 });
  }
}

async function measureAll(programs: readonly BenchmarkProgram[], flags: Flags, scratch: string): Promise<Result[]> {
  takeSnapshot(scratch, ['scripts/benchmark/probe.ts']);
  const { O, D = [], I, clockPeriod, target, simulator, validate, validateRtl } = flags;
  const macros = D.map((text) => ({ kind: 'define', text }) as const);
  const settings: Settings = {
    options: { optimization: O, macros, includeDirectories: I, clockPeriod, target, simulator, validate, validateRtl },
    probe: path.join(scratch, 'scripts/benchmark/probe.js'),
    timeoutSeconds: flags.timeout,
    gcc: flags.gcc ?? false,
    hardware: flags.hardware ?? false,
  };
  const results: Result[] = [];
  for (const program of programs) {
    const result = await measure(program, path.resolve(flags.keep ?? `${scratch}/designs`, program.name), settings);
    results.push(result);
    console.error(
      `[${results.length}/${programs.length}] ${result.name}: ${result.error ?? `${result.cycles} cycles`}`,
    );
  }
  return results;
}

function passes({ error, matches, matchesGcc, proved }: Result, flags: Flags): boolean {
  return error === undefined && matches === true && matchesGcc !== false && (proved === true || !flags.validate);
}

const flags = command.opts<Flags>();
const { programs, peer } = readInputs(command.args, flags);
const scratch = mkdtempSync(path.join(tmpdir(), 'hwcc-benchmark-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130));

const results = await measureAll(programs, flags, scratch);
console.log(flags.json ? JSON.stringify(results, undefined, 2) : formatTable(results, peer, flags.markdown ?? false));
process.exitCode = results.every((result) => passes(result, flags)) ? 0 : 1;
