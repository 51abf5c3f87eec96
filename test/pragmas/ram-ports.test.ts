import { expect, test } from 'vitest';
import { build, counting, simulate } from './support.js';

const HISTOGRAM = `void f(const unsigned char in[12], short bins[4]) {
  #pragma HLS interface mode=ap_memory port=in
  #pragma HLS INTERFACE BRAM port=bins
  for (int i = 0; i < 12; i++) {
    #pragma HLS pipeline II=1
    bins[in[i] & 3]++;
  }
}`;

function portsOf(verilog: string): string[] {
  const header = verilog.slice(verilog.indexOf('module f'), verilog.indexOf('\n);'));
  return Array.from(header.matchAll(/put wire (?:\[\d+:0\] )?(\w+)/g), ([, name]) => name).slice(4);
}

test("an array gets Vitis's ports, and a word is forwarded past its RAM", async () => {
  const args = { in: '[0,0,0,1,2,2,3,3,3,3,0,1]', bins: '[10,20,30,40]' };
  const { verilog, calls, report, warnings } = await simulate(HISTOGRAM, { args });
  expect(portsOf(verilog).join(' ')).toBe(
    'in_address0 in_ce0 in_q0 bins_address0 bins_ce0 bins_we0 bins_d0 bins_address1 bins_ce1 bins_q1',
  );
  expect(calls[0].args).toEqual({ bins: ['14', '22', '32', '44'] });
  expect([report.proved, warnings]).toEqual([true, []]);
  expect(report.assumptions).toEqual([expect.stringContaining('(in, bins) overlap no other')]);
});

test('a test bench drives RAM ports beside outside memory, with writes of single bytes', async () => {
  const design = `struct cell { int count; char mark; };
    int f(struct cell cells[3], int *total) {
      #pragma HLS interface bram port=cells
      for (int i = 0; i < 3; i++) { *total += cells[i].count++; cells[i].mark = 'a' + i; }
      return *total;
    }`;
  const bench = `#include "f.c"
    int main(void) {
      struct cell cells[3] = {{1}, {2}, {3}};
      int total = 0;
      f(cells, &total);
      return f(cells, &total) != 15 || cells[2].mark != 'c';
    }`;
  const sources = new Map(Object.entries({ 'f.c': design, 'bench.c': bench }));
  const { calls, warnings } = await simulate(design, { sources, testbench: 'bench.c', waitStates: 3 });
  expect([calls.map(({ returnValue }) => returnValue), warnings]).toEqual([['6', '15'], []]);
});

test('arrays that overlap are refused', async () => {
  const run = simulate(HISTOGRAM, { args: { in: counting(40), bins: '&in[4]' } });
  await expect(run).rejects.toThrow("'in' and 'bins' overlap");
});

test('a pointer without a size stays in outside memory', async () => {
  const { warnings, top } = await build('int f(int *p) {\n#pragma HLS interface bram port=p\nreturn *p; }');
  expect(warnings).toEqual(["2: 'p' gets no RAM ports: it is not declared with a size, as in int a[64]"]);
  expect(top.reachesOutside).toBe(true);
});
