import { expect, test } from 'vitest';
import { compileAndSimulate } from '../../compiler/sim/index.js';
import { packageFile } from '../../compiler/support/package-files.js';

async function cyclesWith(macro: string): Promise<number> {
  const { result, compilation } = await compileAndSimulate([packageFile('examples/lu-study/lu-study.c')], {
    top: 'study',
    vectors: packageFile('examples/lu-study/vectors.json'),
    macros: [{ kind: 'define', text: macro }],
    interface: 'wishbone',
    simulator: 'icarus',
  });
  expect(result).toMatchObject({ calls: [{ returnValue: '0' }], matches: true });
  expect(compilation.report.proved).toBe(true);
  return result.calls[0].cycles;
}

test('in the LU study one shared solver is at most 8% slower than two private ones', async () => {
  const [own, shared] = [await cyclesWith('SOLVER_MODULES'), await cyclesWith('SHARED_SOLVER')];
  expect(Math.max(own, shared)).toBeLessThan(2000);
  expect(shared / own).toBeLessThanOrEqual(1.08);
});
