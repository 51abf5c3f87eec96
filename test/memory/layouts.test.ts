import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { originOf } from '../../compiler/analysis/origins.js';
import type { Compilation } from '../../compiler/driver/compile.js';
import { compileAndSimulate } from '../../compiler/sim/index.js';
import { runProgram } from '../../compiler/sim/run.js';
import { groupBy } from '../../compiler/support/collections.js';
import { withScratchFolder } from '../../compiler/support/tools.js';
import { diffFiles } from '../../compiler/trace/diff/index.js';
import { build, simulate } from '../pragmas/support.js';

/** For each array of the C: its banks, their bits, and what restores the others. */
function layoutsOf({ optimised, report }: Compilation): Record<string, string> {
  expect(report.validation.filter(({ verdict }) => verdict !== 'proved')).toEqual([]);
  const origins = groupBy(optimised.objects.map(originOf), ({ whole }) => whole.name.replace(/^.*\./, ''));
  return Object.fromEntries(
    [...origins].map(([name, banks]) => [name, `${banks.length} × ${banks[0].bits} ${banks[0].extension}`]),
  );
}

describe('narrowing', () => {
  test('follows values from one array to the next, and round a cycle', async () => {
    const compilation = await simulate(
      `static const int table[4] = {-100, 7, 90, -3};
      static int copied[16], doubled[16], counts[16], clamped[16];
      int f(int x, int y) {
        copied[x & 15] = table[y & 3];
        copied[y & 15] = copied[(x + 1) & 15];
        doubled[x & 15] = 2 * copied[x & 15];
        counts[x & 15]++;
        int more = clamped[y & 15] + 1;
        clamped[y & 15] = more > 1000 ? 1000 : more;
        return doubled[y & 15] + doubled[x & 15] + counts[y & 15] + clamped[x & 15];
      }`,
      { args: { x: '5', y: '4' } },
    );
    expect(layoutsOf(compilation)).toEqual({
      table: '1 × 8 sext',
      copied: '1 × 8 sext',
      doubled: '1 × 9 sext',
      counts: '1 × 32 zext',
      clamped: '1 × 10 zext',
    });
    expect(compilation.verilog).toContain('reg [7:0] copied [0:15]');
    expect(compilation.calls[0].returnValue).toBe('-200');
  });

  test.each([
    ['exported', 'int a[16];', 'a[x & 15] = 1;', { exports: ['a'] }],
    ['volatile', 'volatile int a[16];', 'a[x & 15] = 1;', {}],
    ['written by bytes', 'int a[16];', '((char *)a)[x & 63] = 1;', {}],
  ])('leaves alone an array that is %s', async (_, declaration, write, options) => {
    const compilation = await build(`${declaration} int f(int x) { ${write} return a[x >> 4 & 15]; }`, options);
    expect(layoutsOf(compilation)).toEqual({ a: '1 × 32 zext' });
  });
});

describe('partitioning', () => {
  test('gives each kind of pragma its ports, and the Verilog, its trace and its globals are those of the C', async () => {
    const file = 'test/programs/storage/banks.c';
    await withScratchFolder(async (folder) => {
      const traces = ['c.trace', 'verilog.trace'].map((name) => path.join(folder, name));
      const call = { top: 'f', args: { seed: '-123456', pick: '14' } };
      await runProgram([file], { ...call, trace: traces[0] });
      const options = { ...call, simulator: 'icarus', trace: traces[1], validateRtl: true } as const;
      const { result, compilation } = await compileAndSimulate([file], options);
      expect(layoutsOf(compilation)).toEqual({
        cyclic: '4 × 7 sext',
        thirds: '3 × 16 zext',
        blocks: '4 × 32 zext',
        rows: '3 × 32 zext',
        taps: '4 × 8 sext',
        unread: '1 × 8 unread',
      });
      expect(compilation.report.loops.slice(0, 4).map((loop) => loop.initiationInterval)).toEqual([1, 1, 1, 1]);
      expect([result.matches, compilation.report.provedTo]).toEqual([true, 'verilog']);
      expect(await diffFiles(traces)).toMatchObject({ verdict: 'same', onlyInA: ['f.unread'] });
    });
  });

  const QUADS = (pragma: string, bound = '64'): string => `static int a[64][4];
    int f(int x, int n) {
      ${pragma}
      for (int i = 0; i < ${bound}; i++) { a[i][0] = x; a[i][1] = -x; a[i][2] = ~x; a[i][3] = x ^ i; }
      return a[n & 63][x & 3];
    }`;

  test.each([
    ['#pragma HLS array_partition variable=a complete dim=2', 'n', 's', '4 × 32 zext', 1],
    ['', '64', '2', '2 × 32 zext', 1],
    ['', '64', '1', '1 × 32 zext', 4],
  ] as const)('%s in a loop to %s at -O%s', async (pragma, bound, optimization, layout, interval) => {
    const compilation = await simulate(QUADS(pragma, bound), { optimization, args: { x: '7', n: '9' } });
    expect([layoutsOf(compilation).a, compilation.loops[0].initiationInterval]).toEqual([layout, interval]);
    expect(compilation.warnings).toEqual([]);
  });

  test.each([
    ['complete dim=3', "'a' has no dimension 3"],
    ['cyclic factor=2 dim=1', 'the ports of a still hold the loop at line 4 to II 4; it stays whole'],
  ])('warns of %s', async (options, reason) => {
    const source = QUADS(`#pragma HLS array_partition variable=a ${options}`);
    const { warnings } = await build(source, { optimization: '1', validate: false });
    expect(warnings).toEqual([expect.stringContaining(`3: #pragma HLS array_partition is not met: ${reason}`)]);
  });
});
