import { expect, it, vi } from 'vitest';
import { compileDesign } from '../../compiler/driver/compile.js';

// The scheduler lies about a function's second pipeline, so that it has no proof.
vi.mock('../../compiler/schedule/schedule.js', async (original) => {
  const { scheduleFunction } = await original();
  const lying = (fn, ...rest) => {
    const { schedule, hints } = scheduleFunction(fn, ...rest);
    const fillTrips = new Map([...hints.fillTrips].map(([header, trips], place) => [header, place === 1 ? 0 : trips]));
    return { schedule, hints: { fillTrips } };
  };
  return { scheduleFunction: lying };
});

async function reportOf(source) {
  const options = { top: 'f', sources: new Map([['f.c', source]]) };
  const { report } = await compileDesign(['f.c'], options);
  const verdicts = report.validation.filter(({ pass }) => pass === 'schedule').map(({ verdict }) => verdict);
  return { proved: report.proved, verdicts, pipelined: report.loops.map(({ pipelined }) => pipelined) };
}

it('gives up the one pipeline that is not proved, and keeps the others', async () => {
  const source = `static int a[64], b[64];
    int f(int n, int m) {
      for (int i = 0; i < n; i++) a[i & 63] = a[(i + 32) & 63] * m + 1;
      for (int i = 0; i < m; i++) b[i & 63] = a[i & 63] * n;
      return b[n & 63];
    }`;
  expect(await reportOf(source)).toEqual({ proved: true, verdicts: ['unknown', 'proved'], pipelined: [true, false] });
});

it('proves a pipeline that counts many conditions and shifts an array, at the first attempt', async () => {
  const source = `static int faults; static int taps[6]; static signed char a[64] = {1, 2, 3}, b[64] = {3, 5};
    int f(signed char n) {
      for (int i = 0; i < n; i++) {
        if (a[i & 63] != i) faults++;
        if (b[i & 63] != a[(i + 1) & 63]) faults++;
        if (b[(i + 2) & 63] >> 4 != taps[5]) faults++;
        if ((b[(i + 3) & 63] & 15) != 2) faults++;
        for (int k = 5; k > 0; k--) taps[k] = taps[k - 1];
        taps[0] = a[(i + 4) & 63] * i;
      }
      return faults + taps[n & 3];
    }`;
  expect(await reportOf(source)).toEqual({ proved: true, verdicts: ['proved'], pipelined: [true] });
});
