import { expect, test } from 'vitest';
import { compile, InputError, simulate } from '../../compiler/index.js';

test('compiles and proves C that is held in memory', async () => {
  const sources = { 'scale.c': 'int scale(int x) { return x * FACTOR; }' };
  const { verilog, report } = await compile(['scale.c'], { top: 'scale', sources, defines: { FACTOR: 4 } });
  expect(verilog).toMatch(/^module scale\b/m);
  expect(report.proved).toBe(true);
});

test('simulates a call with arrays and 64-bit arguments', async () => {
  const sources = { 'sum.c': 'long long sum(const int *p, long long start) { return start + p[0] + p[1]; }' };
  const args = { p: [1, -3n], start: 2n ** 62n };
  const result = await simulate(['sum.c'], { top: 'sum', sources, args, validate: false });
  expect(result).toMatchObject({ calls: [{ returnValue: String(2n ** 62n - 2n) }], matches: true });
});

test('rejects bad C and bad options with an InputError', async () => {
  const failure: unknown = await compile(['a.c'], { sources: { 'a.c': '\n#error no' } }).catch(
    (error: unknown) => error,
  );
  expect(failure).toBeInstanceOf(InputError);
  expect(failure).toMatchObject({ diagnostic: { location: { file: 'a.c', line: 2 } } });
  await expect(compile(['a.c'], { clockPeriod: -1 })).rejects.toThrow('clockPeriod cannot be -1');
});

test('can be cancelled', async () => {
  const options = { sources: { 'a.c': 'int main(void) { for (;;); }' }, signal: AbortSignal.timeout(200) };
  await expect(simulate(['a.c'], options)).rejects.toMatchObject({ name: 'TimeoutError' });
});
