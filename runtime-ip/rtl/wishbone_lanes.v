// Between the minimal interface, which has its data in the low bits, and the byte lanes of a word.
module hwcc_wishbone_lanes (
  input wire [1:0] byte_offset,
  input wire [5:4] size, // in bits: 8, 16 or 32
  input wire [31:0] data,
  output wire [31:0] answer,

  output wire [3:0] sel,
  output wire [31:0] wdata,
  input wire [31:0] rdata
);
  wire [15:0] half = byte_offset[1] ? rdata[31:16] : rdata[15:0];

  assign sel = size[5] ? 4'b1111 : size[4] ? 4'b0011 << {byte_offset[1], 1'b0} : 4'b0001 << byte_offset;
  assign wdata = size[5] ? data : size[4] ? {2{data[15:0]}} : {4{data[7:0]}};
  assign answer = {rdata[31:16], half[15:8], byte_offset[0] ? half[15:8] : half[7:0]};
endmodule
