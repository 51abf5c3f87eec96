import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { DEFAULT_GOALS } from '../../compiler/support/goals.js';
import { packageFile } from '../../compiler/support/package-files.js';
import { withScratchFolder } from '../../compiler/support/tools.js';
import { synthesize } from '../../compiler/synth/index.js';
import { describePath } from '../../compiler/synth/source-path.js';

const ACCUMULATOR = `module top (input wire clock, input wire [7:0] i, output wire [31:0] result);
  reg [31:0] acc;  // dot.c:3
  reg [31:0] word;  // dot.c:4
  reg [31:0] table_ [0:255];
  wire [31:0] product = word[7:0] * acc[7:0];  // dot.c:5
  wire [31:0] sum = acc ^ (word + product);  // dot.c:6
  always @(posedge clock) begin
    word <= table_[i];
    table_[acc[7:0]] <= acc;
    acc <= sum;
  end
  assign result = acc;
endmodule
`;

test('the figures for xc7 are those of the yardstick', async () => {
  const { area, pathNs, path: steps, clockMet } = await synthesize(ACCUMULATOR, 'top', DEFAULT_GOALS);
  const yardstick = await withScratchFolder((folder) => {
    writeFileSync(path.join(folder, 'my top; 2.v'), ACCUMULATOR);
    return execa(packageFile('scripts/measure-hardware'), ['my top; 2.v', 'top'], { cwd: folder });
  });
  const ours = `lut=${area.lut} ff=${area.ff} dsp=${area.dsp} bram18=${area.bram} path_ns=${pathNs.toFixed(2)}`;
  expect(ours).toBe(yardstick.stdout);
  expect(steps).toContainEqual(expect.objectContaining({ signal: 'product', source: 'dot.c:5' }));
  // The path ends in the multiplier too: its input register holds a copy of `acc`.
  expect(steps.map(({ signal }) => signal)).toEqual(['table_', 'word', 'product', 'sum', 'product']);
  expect(clockMet).toBe(true);
});

test('on iCE40, a design with more ports than pins is timed through its ports', async () => {
  const verilog = `module top (input wire clock, input wire [99:0] a, input wire [99:0] b, output wire [99:0] sum);
  assign sum = a + b;  // wide.c:2
endmodule
`;
  const synthesis = await synthesize(verilog, 'top', { ...DEFAULT_GOALS, target: 'ice40', clockPeriod: 5 });
  expect(synthesis).toMatchObject({ area: { lut: 100, ff: 0 }, routed: true, clockMet: false });
  expect(synthesis.path.map(({ source }) => source)).toContain('wide.c:2');
});

test('a net inside an instance is traced to the C', () => {
  const verilog = `module top_unit (input wire clock);
  reg [3:0] count;  // unit.c:9
  reg [3:0] inner;
endmodule
module top (input wire clock);
  top_unit #(
    .WIDTH(4)
  ) unit (.clock(clock));
  top_unit other (  // top.c:2
    .clock(clock)
  );
endmodule`;
  const arrivals = ['unit.count', '$abc$1$n5', 'other.inner[2]'].map((name, time) => ({
    time,
    names: [name],
    lines: [],
  }));
  expect(describePath(arrivals, verilog, 'top')).toEqual([
    { signal: 'count', source: 'unit.c:9', arrivalNs: 0 },
    { signal: 'other.inner', source: 'top.c:2', arrivalNs: 2 },
  ]);
});
