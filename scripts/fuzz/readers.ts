/** Fuzzes the readers with mutated files. The status is 1 if one of them crashes, is slow, or gives an error no place. */
import { copyFileSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import { Argument, Command } from 'commander';
import { prepareTrials, READERS } from './reader-trials.js';

const SLOW_SECONDS = 3;

const command = new Command('npx tsx scripts/fuzz/readers.ts')
  .addArgument(new Argument('[reader...]', 'all by default').choices(Object.keys(READERS)))
  .option('--count <n>', 'mutants for each reader', Number, 1000)
  .option('--seed <n>', 'the number of the first mutant; the next run goes on from seed + count', Number, 1)
  .option('-o, --output <dir>', 'for the files that show a fault', 'build/fuzz-readers')
  .parse();
const { count, seed, output } = command.opts<{ count: number; seed: number; output: string }>();
mkdirSync(output, { recursive: true });

for (const name of command.args.length > 0 ? command.args : Object.keys(READERS)) {
  const { file, attempt } = await prepareTrials(name, output);
  const tally = { read: 0, refused: 0, fault: 0 };
  const seen = new Set<string>();
  for (let number = seed; number < seed + count; number++) {
    const start = process.cpuUsage();
    let outcome = await attempt(number);
    const seconds = process.cpuUsage(start).user / 1e6;
    if (outcome.kind !== 'fault' && seconds > SLOW_SECONDS)
      outcome = { kind: 'fault', details: `took ${seconds.toFixed()} s` };
    tally[outcome.kind]++;
    if (outcome.kind !== 'fault') continue;
    process.exitCode = 1;
    const lines = outcome.details.split('\n').slice(0, 3);
    const origin = lines.slice(1).join() || lines[0];
    if (seen.has(origin)) continue;
    seen.add(origin);
    const kept = path.join(output, `${number}${path.extname(file)}`);
    copyFileSync(file, kept);
    console.log(`${kept}: ${lines.join('\n')}`);
  }
  console.log(`${name}: ${tally.read} read, ${tally.refused} refused, ${tally.fault} faults`);
}
