/** Takes the figures of docs/traces.md. The status is 1 if an answer is wrong. */
import { existsSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { Argument, Command } from 'commander';
import { compileAndSimulate } from '../../compiler/sim/index.js';
import { range } from '../../compiler/support/collections.js';
import { packageFile } from '../../compiler/support/package-files.js';
import { withScratchFolder } from '../../compiler/support/tools.js';
import type { DiffReport } from '../../compiler/trace/diff/index.js';
import type { MapReport } from '../../compiler/trace/map/index.js';
import { runTimed } from '../gnu-time.js';
import { bankProgram, registerOf, SIGNALS_PER_VARIABLE, writeBankWaves, writeLongTrace } from './long-runs.js';
import { KERNEL_BUGS, plant } from './planted.js';
import { mapProcessor } from './processor.js';
import { guessScrambled } from './scrambled.js';

const KERNELS = packageFile('examples/kernels');

function conclude(isRight: boolean, line: string): void {
  console.log(isRight ? line : `WRONG: ${line}`);
  if (!isRight) process.exitCode = 1;
}

/** Runs the built command in `folder`, under GNU time. */
function timed<Report>(folder: string, ...args: string[]): { report: Report; cost: string } {
  const hwcc = packageFile('dist/cli/main.js');
  if (!existsSync(hwcc)) throw new Error("this times the built command: run 'npm run build' first");
  const { stdout, seconds, cpuSeconds, megabytes } = runTimed([process.execPath, hwcc, ...args, '--json'], folder);
  const cost = `${seconds.toFixed(1)} s, ${cpuSeconds.toFixed(1)} s of CPU, ${megabytes} MB`;
  return { report: JSON.parse(stdout) as Report, cost };
}

const megabytesOf = (file: string): number => Math.round(statSync(file).size / 2 ** 20);

async function plantBugs(folder: string, kernels: readonly string[]): Promise<void> {
  for (const kernel of kernels) {
    const bug = KERNEL_BUGS[kernel];
    const { sound, faulty, unasked, truth } = await plant(bug, path.join(KERNELS, `${kernel}.c`), folder);
    const { a, b, location } = faulty.firstDifference ?? {};
    const isFirst =
      a !== undefined && BigInt.asUintN(8, BigInt(a.value) - truth.value) === 0n && (!b || b.cycle === truth.cycle);
    const isRepeated = JSON.stringify(unasked?.firstDifference) === JSON.stringify(faulty.firstDifference);
    conclude(
      sound.verdict === 'same' && isFirst && location?.line === bug.line && isRepeated,
      `${kernel}, ${bug.what}: line ${location?.line}, ${a?.kind} of ${a?.target}: ${a?.value} in the C, ` +
        (b ? `${b.value} in cycle ${b.cycle}` : 'none in the Verilog'),
    );
  }
}

async function rankScrambled(
  folder: string,
  files: readonly string[],
  simulator: 'icarus' | 'verilator',
): Promise<void> {
  const counts = { variables: 0, own: 0, copy: 0, amongThree: 0 };
  for (const file of files) {
    const vcd = path.join(folder, 'waves.vcd');
    await compileAndSimulate([file], { validate: false, simulator, vcd });
    const guesses = await guessScrambled(file, vcd);
    const missed = guesses.filter(({ outcome }) => outcome !== 'own');
    counts.variables += guesses.length;
    counts.own += guesses.length - missed.length;
    counts.copy += missed.filter(({ outcome }) => outcome === 'copy').length;
    counts.amongThree += guesses.filter(({ truth, candidates }) =>
      candidates.slice(0, 3).some((signal) => truth.includes(signal)),
    ).length;
    const names = missed.map(({ variable }) => `; not ${variable}`).join('');
    console.log(`${path.basename(file)}: ${guesses.length - missed.length} of ${guesses.length}${names}`);
  }
  const share = (count: number): string => `${count} (${((100 * count) / counts.variables).toFixed(1)}%)`;
  console.log(
    `Of ${counts.variables} variables, its own register is first for ${share(counts.own)} and among the first three ` +
      `for ${share(counts.amongThree)}; a copy of it is first for ${share(counts.copy)}`,
  );
}

async function findRegisters(folder: string): Promise<void> {
  const { variables } = await mapProcessor(folder);
  const wanted = [['cpu.pc', 'cpu.pc'], ...range(31).map((at) => [`cpu.x[${at + 1}]`, `registers[${at + 1}]`])];
  for (const [name, signal] of wanted) {
    const best = variables.find((variable) => variable.name === name)?.candidates.at(0);
    conclude(best?.signal.endsWith(signal) === true, `${name}: ${best?.signal}, fit ${best?.fit}`);
  }
}

function timeDiff(folder: string, accesses: number): void {
  const [a, b] = ['a.trace', 'b.trace'].map((name) => path.join(folder, name));
  writeLongTrace(a, accesses);
  const trials = [
    { what: 'alike', variation: {}, flags: [] },
    { what: 'a fifth out of order', variation: { swapEvery: 10 }, flags: ['--window', '8'] },
    { what: 'word by word, the last wrong', variation: { keeps: 'writes', lastIsWrong: true } as const, flags: [] },
  ];
  for (const { what, variation, flags } of trials) {
    writeLongTrace(b, accesses, variation);
    const { report, cost } = timed<DiffReport>(folder, 'diff', a, b, ...flags);
    const unmatched = report.variables.reduce((sum, { reads, writes }) => sum + reads.unmatched + writes.unmatched, 0);
    conclude(unmatched === Number('lastIsWrong' in variation), `${what}, ${megabytesOf(b)} MB each: ${cost}`);
  }
}

function timeMap(folder: string, busy: number): void {
  const bank = { variables: 400, busy, cycles: 100_000 };
  const [source, waves] = ['bank.c', 'bank.vcd'].map((name) => path.join(folder, name));
  writeFileSync(source, bankProgram(bank));
  writeBankWaves(waves, bank);
  const { report, cost } = timed<MapReport>(folder, 'map', source, '--vcd', waves);
  const firsts = new Map(report.variables.map(({ name, candidates }) => [name, candidates.at(0)?.signal]));
  const found = range(bank.variables).filter((variable) => firsts.get(`v${variable}`) === registerOf(variable)).length;
  conclude(
    found === bank.variables,
    `${found} of ${bank.variables} variables found among ${bank.variables * SIGNALS_PER_VARIABLE} signals, ` +
      `in ${megabytesOf(waves)} MB of waves: ${cost}`,
  );
}

await withScratchFolder(async (folder) => {
  const program = new Command('npx tsx scripts/traces/measure.ts');
  program
    .command('bugs')
    .description('plant a bug in the Verilog of five kernels, and have diff find it')
    .addArgument(new Argument('[kernel...]').choices(Object.keys(KERNEL_BUGS)).default(Object.keys(KERNEL_BUGS)))
    .action((kernels: string[]) => plantBugs(folder, kernels));
  program
    .command('ranking [file...]')
    .description('map the kernels, or other programs, with the names of their signals scrambled')
    .option('--verilator', 'take the waves from Verilator')
    .action((files: string[], { verilator }: { verilator?: boolean }) => {
      const kernels = readdirSync(KERNELS).map((name) => path.join(KERNELS, name));
      return rankScrambled(folder, files.length > 0 ? files : kernels, verilator ? 'verilator' : 'icarus');
    });
  program
    .command('processor')
    .description('find the registers of our processor from an instruction-set simulator')
    .action(() => findRegisters(folder));
  program
    .command('diff-time')
    .description('time diff on long traces')
    .option('--accesses <n>', 'in each trace', Number, 10_000_000)
    .action(({ accesses }: { accesses: number }) => timeDiff(folder, accesses));
  program
    .command('map-time')
    .description('time map on 400 variables, 2,400 signals and 100,000 cycles')
    .option('--busy <n>', 'the variables that change in each cycle; it must divide 400', Number, 10)
    .action(({ busy }: { busy: number }) => timeMap(folder, busy));
  await program.parseAsync();
});
