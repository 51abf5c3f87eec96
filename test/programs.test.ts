/** The whole way, on programs that check themselves: each must be proved, and return 0 under Icarus. */
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compileAndSimulate } from '../compiler/sim/index.js';
import { packageFile } from '../compiler/support/package-files.js';

function programsIn(folder: string): string[] {
  const names = readdirSync(packageFile(folder)).filter((name) => name.endsWith('.c'));
  return names.map((name) => `${folder}/${name}`);
}

test.each([
  ...programsIn('test/programs/c-cases').flatMap((file) => [[file, '0'] as const, [file, '2'] as const]),
  ...programsIn('examples/kernels').map((file) => [file, '2'] as const),
])('%s at -O%s', async (file, optimization) => {
  const { result, compilation } = await compileAndSimulate([packageFile(file)], { optimization, simulator: 'icarus' });
  const { proved, validation } = compilation.report;
  expect(result.mismatch).toBeUndefined();
  expect(result).toMatchObject({ calls: [{ returnValue: '0' }], matches: true });
  expect(
    validation.filter(({ verdict, applied }) => verdict === 'refuted' || (applied && verdict !== 'proved')),
  ).toEqual([]);
  expect(proved).toBe(true);
});
