import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { compileDesign, type Compilation } from '../../compiler/driver/compile.js';
import type { CompileOptions } from '../../compiler/driver/options.js';
import { range } from '../../compiler/support/collections.js';
import { runTool } from '../../compiler/support/tools.js';
import { scratchFolder, simulate, vectorFile } from '../sim/support.js';

function compile(source: string, options: CompileOptions = {}, file = 'design.c'): Promise<Compilation> {
  return compileDesign([file], { sources: new Map([[file, source]]), validate: false, ...options });
}

/** Has a call from two places, a trap, shared memories, byte writes, outside memory, both units and a print. */
const EVERYTHING = `
  #include <stdio.h>
  #include <stdlib.h>
  static union { unsigned words[256]; unsigned char bytes[1024]; } pool;
  static int calls;
  __attribute__((noinline)) static int fetch(const short *from, int i) {
    if (from[i] == 99) exit(7);
    pool.bytes[i + calls++] = from[i];
    return from[i] / (i + 1);
  }
  __attribute__((noinline)) static int both(const short *from, int i) { return fetch(from, i) - fetch(from, i + 1); }
  long long f(short *data, int n, long long scale) {
    long long sum = both(data, 0) + fetch(data, 2);
    for (int i = 0; i < n; i++) { sum += scale * (sum ^ data[i]); data[i] = pool.words[i] % 1000; }
    for (int i = 0; i < n; i++) pool.words[data[i] & 3] += i;
    printf("%d calls\\n", calls);
    return sum;
  }`;

describe('the Verilog', () => {
  it.each([
    ['0', 10, 'xc7'],
    ['2', 10, 'xc7'],
    ['2', 4, 'xc7'],
    ['s', 20, 'ice40'],
  ] as const)(
    'at -O%s, %i ns on %s, agrees with the C over calls, stalls and a trap',
    async (optimization, clockPeriod, target) => {
      const data = [
        [5, -700, 31, 8, 1200, 3],
        [1, 99, 2, 3, 4, 5],
        [-9, 17, 300, 4, 4, 4],
      ];
      const vectors = vectorFile(
        data.map((row, call) => ({ args: { data: row, n: 6 - call, scale: '-81985529216486895' } })),
      );
      const result = await simulate(EVERYTHING, { top: 'f', vectors, optimization, clockPeriod, target });
      expect(result).toMatchObject({ matches: true, stdout: '3 calls\n7 calls\n' });
      expect(result.calls[1].trap).toEqual({ kind: 'exit', code: '7' });
    },
  );

  it('is clean under lint, and has no latch', async () => {
    const folder = scratchFolder();
    writeFileSync(path.join(folder, 'f.v'), (await compile(EVERYTHING, { top: 'f' })).verilog);
    expect(await runTool('verilator', ['--lint-only', 'f.v'], folder)).toBe('');
    const check = 'read_verilog f.v; hierarchy -top f; proc; flatten; check -assert; select -assert-none t:$dlatch';
    expect(await runTool('yosys', ['-q', '-p', check], folder)).not.toContain('Warning');
  });

  it('has its updates in batches where they are many, and still agrees with the C and passes lint', async () => {
    const steps = range(140).map(
      (k) => `static int v${k}, a${k}[3]; if (n >> ${k % 7} & 1) s += v${k}++ + (a${k}[n % 3] += s);`,
    );
    const source = `unsigned f(int n) { unsigned s = n; ${steps.join('\n')} return s; }`;
    const options = { top: 'f', optimization: '0' } as const;
    const { verilog } = await compile(source, options);
    expect(verilog.split('endmodule').filter((module) => module.includes('if (batch_acts'))).toHaveLength(2);
    const vectors = vectorFile([127, 85, 42, 127].map((n) => ({ args: { n } })));
    expect(await simulate(source, { ...options, vectors })).toMatchObject({ matches: true });
    const folder = scratchFolder();
    writeFileSync(path.join(folder, 'f.v'), verilog);
    expect(await runTool('verilator', ['--lint-only', 'f.v'], folder)).toBe('');
  });

  it('shares one function among many strings to print', async () => {
    const calls = range(20).map((k) => `show("item ${k}", n + ${k});`);
    const source = `#include <stdio.h>
      static void show(const char *name, int n) { printf("%s %d\\n", name, n); }
      void f(int n) { ${calls.join(' ')} }`;
    const { reference } = await compile(source, { top: 'f' });
    expect(reference.functions.map(({ name }) => name)).toEqual(['f', 'show']);
    expect((await simulate(source, { top: 'f', args: { n: '1' } })).stdout).toContain('item 18 19\nitem 19 20\n');
  });

  it('renames the ports whose names are taken', async () => {
    const { top } = await compile(
      'int wire(int input, int input_, int clock, int x) { return input + input_ + clock + x; }',
      { top: 'wire' },
    );
    expect([top.module, ...top.parameters.map(({ port }) => port)]).toEqual([
      'wire_',
      'input__',
      'input_',
      'clock_',
      'x',
    ]);
  });

  it('gives no signal inside the name of a port that an array needs', async () => {
    const source = `
      int log[8];
      static int log_address, log_we, in_q0, in_address0;
      int f(int in[4]) {
        #pragma HLS interface mode=ap_memory port=in
        return log[log_address++ & 7] = in[in_address0++ & 3] + log_we++ + in_q0++;
      }`;
    const { top } = await compile(source, { top: 'f', exports: ['log'] });
    expect(top.exportInputs.map(({ name }) => name)).toEqual(['log_address', 'log_oe', 'log_we', 'log_wdata']);
    expect(top.rams[0].sides).toMatchObject([{ address: 'in_address0', ce: 'in_ce0', q: 'in_q0' }]);
  });

  it('cites the source, whatever its file is called', async () => {
    const { verilog } = await compile('int f(int x) {\n  return x + 1;\n}', { top: 'f' }, 'verilator *\n.c');
    expect(verilog).toContain('// at verilator___.c:2');
  });

  it('prints what printf does', async () => {
    const source = String.raw`
      #include <stdio.h>
      volatile int numbers[] = { 0, 7, -42, 2147483647, -2147483647 - 1 }, field = -6;
      volatile double reals[] = { 0.0, -0.0, 0.5, 2.5, -1234.5678, 9.9999995, 1e-5, 123456789e13, 0x1.fffp-1, 5e-324, 1.0 / 0.0, 0.0 / 0.0 };
      int main(void) {
        for (int i = 0; i < 5; i++) {
          int n = numbers[i];
          printf("%d|%5d|%-5d|%+05d|% .3d|%.0d|%u|%#o|%#x|%#08X|%hhd|%lld|%*d|%.*d|%3c\n", n, n, n, n, n, n, n, n, n, n, n, n * 4096LL, field, n, field, n, 'a' + i);
        }
        for (int i = 0; i < 12; i++) {
          double x = reals[i];
          printf("%f|%.0f|%#.0f|%+012.3f|%-12.2e|%E|%g|%#.3g|%.0G|%a|%.2A|%.25f\n", x, x, x, x, x, x, x, x, x, x, x, x);
        }
        printf("100%% \"quoted\" \\ \a\xe9\n");
        return 0;
      }`;
    const result = await simulate(source);
    expect(result.mismatch).toBeUndefined();
    expect(result.stdout).toContain('\n-1234.567800|-1235|-1235.|-0001234.568|-1.23e+03   |-1.234568E+03|-1234.57|');
  });
});
