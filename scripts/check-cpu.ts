/**
 * Runs self-checking programs on the processor of the system on chip, in each of its settings. A program is an ELF file
 * that starts at 0x8000_0000, fits 48 KiB, and ends by writing to its symbol `tohost`: 1 if it passed.
 * Usage: npx tsx scripts/check-cpu.ts FOLDER
 */
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { runTool } from '../compiler/support/tools.js';
import { imageOf, runImage, type Setting } from '../test/soc-hardware/bench.js';

const SETTINGS: Readonly<Record<string, Setting>> = {
  default: {},
  'serial multiplier, with noise': { parameters: { SERIAL_MULTIPLIER: 1 }, plusArguments: ['+noise=1'] },
};

async function findFailures(elf: string): Promise<string[]> {
  const tohost = /^(\w+) \w tohost$/m.exec(await runTool('riscv64-unknown-elf-nm', [elf], '.'))?.[1];
  if (!tohost) return ['it has no symbol tohost'];
  const image = await imageOf(elf);
  const failures: string[] = [];
  for (const [name, { parameters, plusArguments = [] }] of Object.entries(SETTINGS)) {
    const run = runImage(image, { parameters, plusArguments: [...plusArguments, `+tohost=${tohost}`] });
    const outcome = await run.then(({ exit }) => exit?.code, String);
    if (outcome !== 1) failures.push(`${name}: ended with ${outcome}`);
  }
  return failures;
}

const folder = process.argv.at(2);
if (!folder) throw new Error('usage: npx tsx scripts/check-cpu.ts FOLDER');
const programs = readdirSync(folder, { withFileTypes: true })
  .filter((entry) => entry.isFile())
  .map((entry) => path.resolve(folder, entry.name))
  .filter((file) => readFileSync(file, 'latin1').startsWith('\x7fELF'));

let passed = 0;
for (const program of programs) {
  const failures = await findFailures(program);
  console.log(`${path.basename(program)}: ${failures.join('; ') || 'passed'}`);
  if (failures.length === 0) passed++;
}
console.log(`${passed} of ${programs.length} passed`);
process.exitCode = passed > 0 && passed === programs.length ? 0 : 1;
