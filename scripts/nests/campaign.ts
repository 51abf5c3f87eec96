/**
 * Puts random pairs of loop nests to the validator. Each result goes to a journal at once, so a run can be resumed.
 * The status is 1 if a verdict is wrong.
 */
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { Command } from 'commander';
import { range } from '../../compiler/support/collections.js';
import { Journal } from '../journal.js';
import { pairNumbered } from './pairs.js';
import { isWrong, type Result, tryPair } from './trial.js';

interface Entry extends Result {
  readonly number: number;
  readonly transformations: readonly string[];
  readonly milliseconds: number;
}

const { count, seed, check, output } = new Command('npx tsx scripts/nests/campaign.ts')
  .option('--count <n>', 'pairs', Number, 200)
  .option('--seed <n>', 'the number of the first', Number, 1)
  .option('--check', 'ask the whole of hwcc check too, which takes far longer', false)
  .option('-o, --output <dir>', 'for the journal and the pairs to look at; empty it to start afresh', 'build/nests')
  .parse()
  .opts<{ count: number; seed: number; check: boolean; output: string }>();

const journal = new Journal<Entry>(path.join(output, check ? 'check.jsonl' : 'prover.jsonl'));
const known = new Map(journal.read().map((entry) => [entry.number, entry]));
const entries: Entry[] = [];
for (const number of range(count).map((offset) => seed + offset))
  entries.push(known.get(number) ?? (await run(number)));
report();
process.exitCode = entries.some(isWrong) ? 1 : 0;

async function run(number: number): Promise<Entry> {
  const pair = pairNumbered(number);
  const save = (stem: string): void => {
    for (const side of ['before', 'after'] as const) writeFileSync(path.join(output, `${stem}-${side}.c`), pair[side]);
  };
  save('current');
  const start = process.cpuUsage();
  const result = await tryPair(pair, check);
  const { user, system } = process.cpuUsage(start);
  const { transformations } = pair;
  const entry = { number, transformations, ...result, milliseconds: Math.round((user + system) / 1000) };
  journal.add(entry);
  if (isWrong(result) || result.verdict === 'unknown' || (result.isLegal && !result.isProved)) {
    save(String(number));
    const verdict = [result.reason ?? 'proved', ...(result.verdict ? [result.verdict] : [])].join('; ');
    const kind = `${isWrong(result) ? 'WRONG VERDICT: ' : ''}${result.isLegal ? 'legal' : 'illegal'}`;
    console.error(`${number}: ${kind} (${transformations.join(', ')}): ${verdict}`);
  }
  return entry;
}

function report(): void {
  const columns: Record<string, (entry: Entry) => boolean> = {
    legal: ({ isLegal }) => isLegal,
    proved: ({ isLegal, isProved }) => isLegal && isProved,
    illegal: ({ isLegal }) => !isLegal,
    ...(check && {
      'check proves': ({ isLegal, verdict }) => isLegal && verdict === 'equivalent',
      'check refutes': ({ isLegal, verdict }) => !isLegal && verdict === 'not-equivalent',
    }),
    'wrong verdicts': isWrong,
  };
  const counts = (group: readonly Entry[]): object =>
    Object.fromEntries(Object.entries(columns).map(([name, counted]) => [name, group.filter(counted).length]));
  const names = [...new Set(entries.flatMap(({ transformations }) => transformations))].sort();
  const rows = names.map((name) => [name, counts(entries.filter((entry) => entry.transformations.includes(name)))]);
  console.table(Object.fromEntries([...rows, ['all', counts(entries)]]));
  console.log(`${(entries.reduce((total, { milliseconds }) => total + milliseconds, 0) / 1000).toFixed(0)} CPU s`);
}
