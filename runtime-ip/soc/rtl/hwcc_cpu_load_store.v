// The processor's data master: one bus cycle for each load or store, from the cycle after `start`. It rotates bytes to
// their lanes and back. An access that crosses into the next word takes a second transfer, within the same bus cycle.
module hwcc_cpu_load_store (
  input wire clock,
  input wire reset,

  input wire start,
  input wire is_store,
  input wire [2:0] funct3,
  input wire [31:0] address,
  input wire [31:0] value,
  output wire done,
  output wire failed,
  output wire [31:0] loaded, // valid with done

  output reg cyc = 1'b0,
  output wire stb,
  output reg we = 1'b0,
  output reg [31:0] adr = 32'd0,
  output reg [3:0] sel = 4'd0,
  output reg [31:0] wdata = 32'd0, // in a load, what the first transfer read
  input wire [31:0] rdata,
  input wire ack,
  input wire err
);
  localparam [1:0] BYTE = 0;

  function [31:0] rotated_right(input [31:0] word, input [1:0] bytes);
    reg [31:0] halfway;
    begin
      halfway = bytes[1] ? {word[15:0], word[31:16]} : word;
      rotated_right = bytes[0] ? {halfway[7:0], halfway[31:8]} : halfway;
    end
  endfunction

  reg [2:0] second_sel = 3'd0;
  reg [1:0] offset = 2'd0, size = BYTE;
  reg is_unsigned = 1'b0;

  assign stb = cyc;
  assign done = cyc && ack && !second_sel[0];
  assign failed = cyc && err;

  always @(posedge clock) begin
    cyc <= !reset && (start || cyc && !done && !failed);
    if (start) begin
      {we, is_unsigned, size, offset} <= {is_store, funct3, address[1:0]};
      adr <= address;
      {second_sel, sel} <= {3'd0, {2{funct3[1]}}, |funct3[1:0], 1'b1} << address[1:0];
      wdata <= rotated_right(value, -address[1:0]);
    end else if (ack && second_sel[0]) begin
      adr <= {adr[31:2] + 30'd1, 2'b00};
      {second_sel, sel} <= {4'd0, second_sel};
      if (!we) wdata <= rdata;
    end
  end

  wire [31:0] lanes = {{8{sel[3]}}, {8{sel[2]}}, {8{sel[1]}}, 8'hff};
  wire [31:0] word = rotated_right(rdata & lanes | wdata & ~lanes, offset);
  wire sign = !is_unsigned && (size[0] ? word[15] : word[7]);
  assign loaded = {size[1] ? word[31:16] : {16{sign}}, size == BYTE ? {8{sign}} : word[15:8], word[7:0]};
endmodule
