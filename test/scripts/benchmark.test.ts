import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { packageFile } from '../../compiler/support/package-files.js';
import { withScratchFolder } from '../../compiler/support/tools.js';
import type { Result } from '../../scripts/benchmark/figures.js';
import { formatTable } from '../../scripts/benchmark/table.js';

test('ratios and their means cover the programs that both sides have', () => {
  const results = [
    { name: 'a', cycles: 100 },
    { name: 'b', cycles: 400 },
    { name: 'c', error: 'timed out' },
  ];
  const peer = {
    version: 1,
    peer: 'P',
    method: 'by a stopwatch',
    programs: { a: { cycles: 400 }, b: { cycles: 400 } },
  };
  expect(formatTable(results, peer, true).split('\n')).toEqual([
    '| Program | Cycles | P cycles | Cycles ÷ P |',
    '| --- | ---: | ---: | ---: |',
    '| a | 100 | 400 | 0.25 |',
    '| b | 400 | 400 | 1.00 |',
    '| c | - | - | - |',
    '| Geometric mean, or all | 200 | 400 | 0.50 |',
    '',
    'Failed; a mean covers only the figures above it:',
    '- c: timed out',
    '',
    'P: by a stopwatch',
  ]);
});

test('finds programs in nested folders, measures them, and goes on after a failure', async () => {
  const files = {
    'broken.c': 'int main(void) { return undeclared; }',
    'pair/main.c': '#include "included.c"\nint linked(void);\nint main(void) { return linked() + included(); }',
    'pair/included.c': 'int included(void) { return 1; }',
    'pair/linked.c': '/* int main() { } */ int linked(void) { return N; }',
  };
  const { stdout, exitCode } = await withScratchFolder((folder) => {
    mkdirSync(path.join(folder, 'pair'));
    for (const [name, text] of Object.entries(files)) writeFileSync(path.join(folder, name), text);
    const args = ['--import', 'tsx', 'scripts/benchmark.ts', folder, '-DN=-3', '--gcc', '--json'];
    return execa(process.execPath, args, { cwd: packageFile(''), reject: false });
  });
  const [broken, pair] = JSON.parse(stdout) as Result[];
  expect(broken.error).toContain('broken.c:1:25');
  expect(pair).toMatchObject({ name: 'pair', exitStatus: 254, matches: true, matchesGcc: true, proved: true });
  expect(pair.peakMegabytes).toBeGreaterThan(20);
  expect(exitCode).toBe(1);
});
