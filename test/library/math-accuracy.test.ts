import { readFileSync } from 'node:fs';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { packageFile } from '../../compiler/support/package-files.js';
import { measureAccuracy } from '../../scripts/math/accuracy.js';

const APPROXIMATE = /^(exp|log|pow|cbrt|hypot|a?sin|a?cos|a?tan)/;

it('keeps the math library within its stated bounds', async () => {
  const results = await measureAccuracy(20_000, 1);
  expect(results).toHaveLength(82);
  for (const { name, fromGlibc, error, worstArguments } of results) {
    const errorBound = !APPROXIMATE.test(name) ? 0 : name.startsWith('pow') ? 1.5 : 0.8;
    expect(error, `${name}(${worstArguments})`).toBeLessThanOrEqual(errorBound);
    // glibc's own cbrt is off by more than two units.
    expect(fromGlibc, name).toBeLessThanOrEqual(errorBound === 0 ? 0 : name === 'cbrt' ? 4 : 2);
  }
});

it('has the tables that their script writes', async () => {
  const script = packageFile('scripts/generate-math-tables.ts');
  const { stdout } = await execa('tsx', [script], { preferLocal: true, stripFinalNewline: false });
  expect(readFileSync(packageFile('runtime-ip/libc/math/tables.h'), 'utf8')).toBe(stdout);
});
