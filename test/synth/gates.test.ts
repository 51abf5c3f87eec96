/** What Yosys makes of our Verilog must still do what the Verilog does. Its DSP inference is where that has failed. */
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { runTool, withScratchFolder } from '../../compiler/support/tools.js';
import { build } from '../rtl/support.js';

const PRODUCTS = `unsigned f(unsigned x, unsigned y) {
  unsigned char a = x, b = x >> 8;
  signed char c = x >> 16, d = x >> 24;
  unsigned s = 0;
  for (unsigned char k = 0; k != 9; k++) s ^= k * (unsigned char)y << (s & 7); // a counter as a factor
  s += (unsigned char)(a + b) * (short)y;      // a sum that wraps before a product
  s ^= x + (short)((short)y * (short)(y >> 16)); // a product that wraps before a sum
  s += (unsigned short)(x + y) * ((unsigned long long)x << 32 | y) >> 19; // a sum that wraps before a unit
  return s ^ (a * c + b * d);                    // a sum that a block may take
}`;

const BENCH = `module bench;
  reg clock = 0, reset = 1, start = 0; reg [31:0] x, y; wire [1:0] done; wire [31:0] wanted, got; integer call;
  f written (clock, reset, start, x, y, done[0], wanted);
  gates mapped (.clock(clock), .reset(reset), .start_port(start), .x(x), .y(y), .done_port(done[1]), .return_port(got));
  task tick; begin #5 clock = 1; #5 clock = 0; end endtask
  initial for (call = 0; call < 8; call = call + 1) begin
    tick; reset = 0; x = $random; y = $random; start = 1; tick; start = 0;
    while (!done[0]) tick;
    $display("%b %h", done, wanted ^ got);
  end
endmodule`;

test('the cells of xc7 compute the products that were written', async () => {
  const { verilog } = await build(PRODUCTS);
  const { log, lines } = await withScratchFolder(async (folder) => {
    writeFileSync(path.join(folder, 'f.v'), verilog);
    writeFileSync(path.join(folder, 'bench.v'), BENCH);
    const synthesis = 'read_verilog f.v; synth_xilinx -flatten -noiopad -noclkbuf -top f; rename f gates';
    const script = `${synthesis}; write_verilog -noattr gates.v; write_file cells.v +/xilinx/cells_sim.v`;
    const printed = await runTool('yosys', ['-p', script], folder);
    await runTool('iverilog', ['-g2012', '-s', 'bench', '-o', 'bench', 'bench.v', 'f.v', 'gates.v', 'cells.v'], folder);
    return { log: printed, lines: (await runTool('vvp', ['bench'], folder)).trim().split('\n') };
  });
  expect(lines).toEqual(new Array<string>(8).fill('11 00000000'));
  expect(log).toContain('postadder');
});
