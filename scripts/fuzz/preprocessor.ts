/** Fuzzes the preprocessor against `gcc -E`. The status is 1 if their tokens differ, or only one refuses a program. */
import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { Command } from 'commander';
import { preprocessorTrial } from './preprocessor-trials.js';

const { count, seed, output } = new Command('npx tsx scripts/fuzz/preprocessor.ts')
  .option('--count <n>', 'programs', Number, 1000)
  .option('--seed <n>', 'the number of the first; the next run goes on from seed + count', Number, 1)
  .option('-o, --output <dir>', 'for the programs that differ', 'build/fuzz-preprocessor')
  .parse()
  .opts<{ count: number; seed: number; output: string }>();

const tally = { alike: 0, 'refused by both': 0, 'not C': 0, different: 0 };
for (let number = seed; number < seed + count; number++) {
  const trial = preprocessorTrial(number);
  if (!trial) tally['not C']++;
  else if (trial.ours === trial.gcc) tally[trial.ours === undefined ? 'refused by both' : 'alike']++;
  else {
    tally.different++;
    const file = path.join(output, `${number}.c`);
    mkdirSync(output, { recursive: true });
    writeFileSync(file, trial.source);
    console.log(`${file}\n  hwcc: ${trial.ours ?? 'refused'}\n  gcc:  ${trial.gcc ?? 'refused'}`);
    process.exitCode = 1;
  }
}
console.log(
  Object.entries(tally)
    .map(([kind, number]) => `${number} ${kind}`)
    .join(', '),
);
