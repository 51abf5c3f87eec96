import { describe, expect, test } from 'vitest';
import { checkRoom, chooseRam, peripheralDevice } from '../../compiler/soc/address-map.js';
import { BOARDS, clockFor } from '../../compiler/soc/boards.js';
import { blamePeripheral, findModule, readPeripherals } from '../../compiler/soc/peripherals.js';
import { type Instance, instanceOf } from '../../compiler/soc/wiring.js';
import { ToolError } from '../../compiler/support/diagnostics.js';
import { packageFile } from '../../compiler/support/package-files.js';

function wire(verilog: string): Instance {
  return instanceOf(findModule(verilog, 'pwm.v'), peripheralDevice('pwm', 0));
}

describe('a peripheral is wired', () => {
  test('from ports declared in its header, in any spelling', () => {
    const { connections, ties, pins } = wire(`module helper(input a); endmodule
      module pwm #(parameter W = 32) (
        input i_clk, i_reset, // output nothing,
        input wire i_wb_stb, input wire [3:2] i_wb_addr, input wire [W-1:0] i_wb_data,
        output reg o_wb_ack = 0, output reg [7:0] data_o = {4'd0, 4'd1}, output [31:0] o_wb_data);
        function f(input x); f = x; endfunction
      endmodule`);
    expect(Object.fromEntries(connections)).toEqual({
      ...{ i_clk: 'clock', i_reset: 'system_reset', i_wb_stb: 'pwm_stb', i_wb_addr: 'adr[3:2]' },
      ...{ i_wb_data: 'wdata[31:0]', o_wb_ack: 'pwm_ack', data_o: 'pwm_data_o', o_wb_data: 'pwm_rdata' },
    });
    expect(Object.fromEntries(ties)).toEqual({ pwm_irq: "1'b0", pwm_err: "1'b0" });
    expect(pins).toEqual([{ name: 'pwm_data_o', direction: 'output', width: 8, range: '[7:0] ' }]);
  });

  test('from ports declared in its body', () => {
    const { connections } = wire(`module pwm(CLK_I, rst_n, STB_I, ACK_O, INT_O);
      input CLK_I, rst_n; input STB_I; output ACK_O, INT_O; endmodule`);
    expect(connections.map(([, net]) => net)).toEqual(['clock', '!system_reset', 'pwm_stb', 'pwm_ack', 'pwm_irq']);
  });

  test.each([
    ['rst_ni', '!system_reset'],
    ['wb_reset_ni', '!system_reset'],
    ['nrst', '!system_reset'],
    ['burst', 'pwm_burst'],
    ['phy_rst, rst', 'pwm_phy_rst'],
  ])('with %s on %s, whatever conditions lie around the module or in its logic', (ports, net) => {
    const { connections } = wire(`\`ifndef GUARD
      module pwm(input ${ports}, clk, stb, output [\`W:0] dat_o, output ack); \`ifdef A wire x; \`endif endmodule
      \`endif`);
    expect(connections[0][1]).toBe(net);
  });

  test.each([
    ['#(parameter BASE_ADDR = 0)', '', true],
    ['#(parameter W = (8), BASE_ADDR = 0)', '', true],
    ['', 'parameter [$clog2(4):0] W = 1, BASE_ADDR = 0;', true],
    ['#(parameter W = 1)', 'localparam BASE_ADDR = 0;', false],
  ])('with its address, if %j or %j has a parameter for it', (header, body, hasBase) => {
    expect(wire(`module pwm ${header} (input clk, stb, output ack); ${body} endmodule`).hasBase).toBe(hasBase);
  });

  test.each([
    ['wire x;', /holds no Verilog module/],
    ['\nmodule pwm(input clk, input stb); endmodule', /pwm\.v:2:1: the module 'pwm' has no port like 'wb_ack_o'/],
    ['module pwm(input clk, stb, output ack, wbm_cyc_o); endmodule', /no port like 'wbm_stb_o'/],
    ['module pwm(input clk, stb, output ack, output [N-1:0] led); endmodule', /'led' becomes a pin/],
    [
      'module pwm(input clk, stb,\n`ifdef A\n input we,\n`endif\n output ack); endmodule',
      /pwm\.v:2:1: .* depend on `ifdef/,
    ],
    ['module pwm(input clk, stb `ifndef A , we `endif , output ack); endmodule', /pwm\.v:1:27: .* depend on `ifndef/],
    [
      '`ifdef A module pwm(input clk); `else module pwm(input stb); `endif endmodule',
      /pwm\.v:1:33: .* depend on `else/,
    ],
    ['`ifdef A module pwm; endmodule `else\nmodule pwm; endmodule `endif', /pwm\.v:2:1: .* defined twice/],
    ['module pwm(input clk, stb, `BUS, output ack); endmodule', /pwm\.v:1:28: .* depend on `BUS/],
    ['module pwm(input clk, stb, sys_rst_n, output ack); endmodule', /pwm\.v:1:1: .*'sys_rst_n' is the reset/],
  ])('but not from %j', (verilog, message) => {
    expect(() => wire(verilog)).toThrow(message);
  });
});

test.each([
  ['iverilog failed\nperipherals/tick.v:2: syntax error', /timer\.v:2:1: syntax error$/],
  ['verilator failed\n%Error: peripherals/tick.v:2:15: syntax error', /timer\.v:2:15: syntax error$/],
  ['yosys failed\nperipherals/tick.v:7: ERROR: syntax error', /timer\.v:7:1: syntax error$/],
  ['iverilog failed\nperipherals/tick.v:2: warning: odd\nsoc.v:9: error: no', /^iverilog failed/],
])("a fault in a peripheral's copy has its place in the user's file: %j", (report, message) => {
  const peripherals = readPeripherals([`tick=${packageFile('examples/soc/timer.v')}`]);
  expect(() => blamePeripheral(new ToolError(report), peripherals)).toThrow(message);
});

test("a board's clock is the fastest that the period allows", () => {
  const board = BOARDS['hx8k-breakout'];
  expect(clockFor(board, board.clockPeriod)).toEqual({ hertz: 30e6, pll: { feedback: 79, shift: 5 } });
  expect(clockFor(board, 40).hertz).toBe(24.75e6);
  expect(clockFor(board, 80)).toEqual({ hertz: 12e6 });
  expect(() => clockFor(board, 100)).toThrow('no clock as slow');
});

test('the RAM grows with the firmware, unless its size is given', () => {
  expect(chooseRam({}, 20_000)).toEqual({ size: 0x20000, stack: 0x8000 });
  expect(chooseRam({}, 200_000)).toEqual({ size: 0x80000, stack: 0x20000 });
  expect(chooseRam({ stack: 0x40000 }, 20_000)).toEqual({ size: 0x80000, stack: 0x40000 });
  expect(chooseRam({ size: 6000 }, 200_000)).toEqual({ size: 6000, stack: 1504 });
  expect(() => chooseRam({ stack: 2 ** 32 }, 0)).toThrow('does not fit in a RAM of 67108864');
});

test('the firmware and the stack may fill the RAM, but no more', () => {
  expect(() => checkRoom({ size: 1024, stack: 256 }, 768, 'it')).not.toThrow();
  expect(() => checkRoom({ size: 1024, stack: 256 }, 772, 'it')).toThrow('it takes 772 bytes and the stack 256');
});
