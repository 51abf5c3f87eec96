/**
 * The mutation campaign: plants faults in the output of every stage, and sees that none that changes what the design
 * does is proved. Each mutant has a seed of its own, so a run can be resumed from its journal.
 */
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { inspect } from 'node:util';
import { Command, Option } from 'commander';
import { printSystem } from '../compiler/fsmd/text/printer.js';
import { groupBy, range } from '../compiler/support/collections.js';
import { InputError } from '../compiler/support/diagnostics.js';
import { type Goals, OPTIMIZATION_LEVELS } from '../compiler/support/goals.js';
import { Random } from '../compiler/support/random.js';
import { Journal } from './journal.js';
import { changesBehaviour, drawMutant, isWronglyProved, judgeMutant, type Result } from './mutation/campaign.js';
import { type Step, stepsOf } from './mutation/steps.js';

interface Flags {
  readonly count: number;
  readonly seed: number;
  readonly top: string;
  readonly stage?: readonly string[];
  readonly O: Goals['optimization'];
  readonly output: string;
  readonly sample: number;
  readonly thorough?: true;
}

interface Entry extends Result {
  readonly file: string;
  readonly number: number;
  readonly milliseconds: number;
}

const command = new Command('npm run mutate --')
  .argument('<path...>', 'C files, or folders to search for them')
  .option('--count <n>', 'mutants for each program', Number, 100)
  .option('--seed <n>', 'chooses the mutants', Number, 1)
  .option('--top <name>', 'the top function of programs that have no main', 'f')
  .option('--stage <name...>', 'plant faults after these stages alone')
  .addOption(new Option('-O <level>', 'as for hwcc').choices(OPTIMIZATION_LEVELS).default('2'))
  .option('-o, --output <dir>', 'for the journal and for reproducers; empty it to start afresh', 'build/mutants')
  .option('--sample <n>', 'show so many of the proved mutants that execution could not tell apart', Number, 0)
  .option('--thorough', "give the prover the compiler's whole budget")
  .parse();
const flags = command.opts<Flags>();

const files = command.args.flatMap(programsIn);
const run = [`seed-${flags.seed}-O${flags.O}`, ...(flags.thorough ? ['thorough'] : []), ...(flags.stage ?? [])].join(
  '-',
);
const journal = new Journal<Entry>(path.join(flags.output, `${run}.jsonl`));
const entries = journal.read().filter(({ file, number }) => files.includes(file) && number < flags.count);
for (const file of files) await mutate(file);
report();
process.exitCode = entries.some(isWronglyProved) ? 1 : 0;

function programsIn(place: string): string[] {
  if (!existsSync(place)) command.error(`there is no file or folder '${place}'`, { exitCode: 2 });
  if (!statSync(place).isDirectory()) return [path.normalize(place)];
  const names = readdirSync(place, { recursive: true, encoding: 'utf8' });
  return names
    .filter((name) => name.endsWith('.c'))
    .map((name) => path.join(place, name))
    .sort();
}

async function mutate(file: string): Promise<void> {
  const done = new Set(entries.filter((entry) => entry.file === file).map(({ number }) => number));
  const missing = range(flags.count).filter((number) => !done.has(number));
  const all = missing.length > 0 ? await compile(file) : undefined;
  const steps = all?.filter(({ stage }) => flags.stage?.includes(stage) ?? true);
  if (!steps?.length) return;
  const fileSeed = [...path.basename(path.dirname(file)), ...path.basename(file)].reduce(
    (hash, letter) => Math.imul(hash, 31) + letter.charCodeAt(0),
    flags.seed,
  );
  for (const number of missing) {
    const start = performance.now();
    const { step, mutant } = drawMutant(steps, Math.imul(fileSeed, 0x0100_0193) + number);
    const result = await judgeMutant(step, mutant, flags.thorough === true);
    const entry = { file, number, ...result, milliseconds: Math.round(performance.now() - start) };
    entries.push(entry);
    journal.add(entry);
    if (!isWronglyProved(entry)) continue;
    const stem = path.join(flags.output, `${run}-${file.replace(/\W+/g, '-')}-${number}`);
    writeFileSync(`${stem}.before.txt`, printSystem(step.before));
    writeFileSync(
      `${stem}.mutant.txt`,
      `${printSystem(mutant.system)}\nhints: ${inspect(mutant.hints, { depth: null })}\n`,
    );
    console.error(`WRONGLY PROVED: ${describe(entry)}\n  see ${stem}.*`);
  }
  console.error(`${file}: ${missing.length} mutants`);
}

async function compile(file: string): Promise<Step[] | undefined> {
  try {
    return await stepsOf(file, /\bmain\s*\(/.test(readFileSync(file, 'utf8')) ? 'main' : flags.top, flags.O);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(`${file} is left out: ${error.message}`);
    return undefined;
  }
}

function describe({ file, number, stage, fault, behaviour, change }: Entry): string {
  return [`${file}, mutant ${number}: ${fault} after ${stage} (${behaviour})`, ...change].join('\n  ');
}

function report(): void {
  const columns: Record<string, (entry: Entry) => boolean> = {
    mutants: () => true,
    'change behaviour': changesBehaviour,
    'refuted with inputs': ({ behaviour }) => behaviour === 'refuted',
    'run away': ({ behaviour }) => behaviour === 'runaway',
    'wrongly proved': isWronglyProved,
    'not told apart': ({ behaviour }) => behaviour === 'alike',
    'of those proved': ({ behaviour, proved }) => behaviour === 'alike' && proved,
  };
  const stages = [...groupBy(entries, ({ stage }) => stage)].sort(([a], [b]) => (a < b ? -1 : 1));
  const counts = (group: readonly Entry[]): object =>
    Object.fromEntries(Object.entries(columns).map(([name, counted]) => [name, group.filter(counted).length]));
  console.table(
    Object.fromEntries([...stages, ['all', entries] as const].map(([stage, group]) => [stage, counts(group)])),
  );
  console.log(`${(entries.reduce((total, { milliseconds }) => total + milliseconds, 0) / 1000).toFixed(0)} s in all`);

  const random = new Random(flags.seed);
  const harmless = entries.filter(columns['of those proved']);
  for (let shown = 0; shown < flags.sample && harmless.length > 0; shown++)
    console.log(`\n${describe(harmless.splice(random.below(harmless.length), 1)[0])}`);
  for (const entry of entries.filter(isWronglyProved)) console.log(`\nWRONGLY PROVED: ${describe(entry)}`);
}
