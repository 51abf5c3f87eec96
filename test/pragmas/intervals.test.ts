import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packageFile } from '../../compiler/support/package-files.js';
import { build, counting, simulate } from './support.js';

test.each(['fir', 'gemm', 'spmv', 'histogram'])(
  'the inner loops of %s start an iteration every cycle',
  async (name) => {
    const source = readFileSync(packageFile(`examples/kernels/${name}.c`), 'utf8');
    const { loops } = await build(source, { top: 'main', validate: false });
    expect(loops.length).toBeGreaterThan(1);
    expect(loops.filter(({ initiationInterval }) => initiationInterval !== 1)).toEqual([]);
  },
);

const [TAPS, OUTPUTS] = [32, 8];
const fir = (parameters: string, pragmas = ''): string => `void f(${parameters}) {
  ${pragmas}
  for (int n = 0; n < ${OUTPUTS}; n++) {
    int sum = 1 << 14;
    for (int k = 0; k < ${TAPS}; k++) sum += h[k] * x[n + ${TAPS} - 1 - k];
    y[n] = sum >> 15;
  }
}`;
const args = { x: counting(TAPS + OUTPUTS - 1, 100), h: counting(TAPS, -90), y: `zeros(${OUTPUTS})` };

test('fir on RAM ports starts an iteration every cycle', async () => {
  const parameters = `const short x[${TAPS + OUTPUTS - 1}], const short h[${TAPS}], short y[${OUTPUTS}]`;
  const pragmas = ['x', 'h', 'y'].map((port) => `#pragma HLS interface bram port=${port}\n`).join('');
  const { loops, calls, report } = await simulate(fir(parameters, pragmas), { args });
  expect([loops.map((loop) => loop.initiationInterval), report.proved]).toEqual([[1], true]);
  expect(calls[0].cycles).toBeLessThan(TAPS * OUTPUTS + 8);
});

test('fir over restrict pointers makes a request in every cycle of its inner loop', async () => {
  const source = fir('const short *restrict x, const short *restrict h, short *restrict y');
  const { loops, calls, report } = await simulate(source, { args });
  expect([loops.map((loop) => loop.initiationInterval), report.proved]).toEqual([[2], true]);
  const requests = (2 * TAPS + 1) * OUTPUTS;
  expect(calls[0].cycles).toBeLessThanOrEqual(requests + 2 * OUTPUTS + 2);
});
