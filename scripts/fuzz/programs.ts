/**
 * Fuzzes the whole compiler with random programs, against gcc. Each result goes to a journal at once, so a run can be
 * resumed, and runs over different numbers can share one folder. The status is 1 if there is a find.
 */
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Argument, Command } from 'commander';
import { Journal } from '../journal.js';
import { reduceSource } from './programs/reduce.js';
import { cpuSeconds, Runner } from './programs/runner.js';
import { commandFor, type Generator, GENERATORS, subjectOf, writeSubject } from './programs/subject.js';
import { forecastIn, isFind, KINDS, MOST_SIMULATOR_SECONDS, type Outcome } from './programs/trial.js';

interface Entry extends Outcome {
  readonly version: 1;
  readonly number: number;
  readonly seconds: number;
}

const command = new Command('npx tsx scripts/fuzz/programs.ts')
  .addArgument(new Argument('<generator>').choices(GENERATORS))
  .argument('[csmith-flag...]', 'after --, such as --max-funcs 2 for smaller programs')
  .option('--count <n>', 'programs', Number, 100)
  .option('--seed <n>', 'the number of the first', Number, 1)
  .option('--limit <seconds>', 'of CPU time, after which a program counts as too slow', Number, 300)
  .option(
    '--simulate <seconds>',
    'the longest forecast with which a simulation is begun',
    Number,
    MOST_SIMULATOR_SECONDS,
  )
  .option('-o, --output <dir>', 'for the journal and the finds; empty it to start afresh', 'build/fuzz-programs')
  .option('--reduce', 'shrink the program that --seed names, for as long as it fails in the same way')
  .parse();
const flags = command.opts<{
  count: number;
  seed: number;
  limit: number;
  simulate: number;
  output: string;
  reduce?: true;
}>();
const [generator, csmithFlags] = command.processedArgs as [Generator, string[]];
const stem = path.join(flags.output, [generator, ...csmithFlags].join('-').replace(/\W+/g, '-'));
const journal = new Journal<Entry>(`${stem}.jsonl`);

// A campaign keeps every core busy, and a collector that uses them all only takes more time in sum.
setFlagsFromString('--no-parallel-scavenge');
const runner = new Runner(flags.limit, flags.simulate);
for (const signal of ['SIGINT', 'SIGTERM'])
  process.once(signal, () => void runner.close().then(() => process.exit(130)));
await (flags.reduce ? reduce() : campaign()).finally(() => runner.close());

async function campaign(): Promise<void> {
  const end = flags.seed + flags.count;
  const recorded = journal.read().filter(({ number }) => number >= flags.seed && number < end);
  const latest = new Map(recorded.map((entry) => [entry.number, entry]));
  for (let number = flags.seed; number < end; number++) {
    const earlier = latest.get(number);
    if (earlier && (forecastIn(earlier.detail) ?? Infinity) > flags.simulate) continue;
    const start = cpuSeconds();
    const subject = await subjectOf(generator, number, csmithFlags);
    const entry: Entry = {
      version: 1,
      number,
      ...(await runner.run(subject)),
      seconds: Number((cpuSeconds() - start).toFixed(2)),
    };
    latest.set(number, entry);
    journal.add(entry);
    if (!isFind(entry)) continue;
    const files = await writeSubject(subject, `${stem}-${number}`);
    console.log(`${entry.kind}: ${entry.detail}\n  ${commandFor(subject, files)}`);
  }

  const entries = [...latest.values()];
  const total = (of: (entry: Entry) => number): number => entries.reduce((sum, entry) => sum + of(entry), 0);
  console.log(KINDS.map((kind) => `${total((entry) => Number(entry.kind === kind))} ${kind}`).join(', '));
  const dropped = total((entry) => entry.dropped?.length ?? 0);
  console.log(`${total(({ steps = 0 }) => steps)} steps, of which ${dropped} were dropped for want of a proof`);
  console.log(`${(total(({ seconds }) => seconds) / entries.length).toFixed(1)} CPU seconds a program`);
  process.exitCode = entries.some(isFind) ? 1 : 0;
}

async function reduce(): Promise<void> {
  const subject = await subjectOf(generator, flags.seed, csmithFlags);
  const outcome = await runner.run(subject);
  const symptom = symptomsOf(outcome).at(0);
  if (!symptom) {
    console.log(`There is nothing to reduce: the program is ${outcome.kind}.`);
    return;
  }
  const files = await writeSubject(subject, `${stem}-${flags.seed}-reduced`);
  console.log(`${symptom}\n  ${commandFor(subject, files)}`);
  await reduceSource(
    subject.source,
    async (source) => symptomsOf(await runner.run({ ...subject, source })).includes(symptom),
    (source) => writeFileSync(files[0], source),
  );
}

/** What went wrong, less the names and numbers that change as a program shrinks. */
function symptomsOf(outcome: Outcome): string[] {
  const texts = isFind(outcome) ? [`${outcome.kind}: ${outcome.detail}`] : (outcome.dropped ?? []);
  return texts.map((text) => text.split('\n')[0].replace(/'[^']*'|-?\d\w*/g, '…'));
}
