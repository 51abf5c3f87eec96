// The processor's data master: one bus cycle for each load or store, from the cycle after `start`. It moves bytes and
// halves to their lanes and back. A misaligned access does not start.
module hwcc_cpu_load_store (
  input wire clock,
  input wire reset,

  input wire start,
  input wire is_store,
  input wire [2:0] funct3,
  input wire [31:0] address,
  input wire [31:0] value,
  output wire misaligned,
  output wire done,
  output wire failed,
  output wire [31:0] loaded, // valid with done

  output reg cyc = 1'b0,
  output wire stb,
  output reg we = 1'b0,
  output reg [31:0] adr = 32'd0,
  output reg [3:0] sel = 4'd0,
  output reg [31:0] wdata = 32'd0,
  input wire [31:0] rdata,
  input wire ack,
  input wire err
);
  localparam [1:0] BYTE = 0, HALF = 1;

  reg [1:0] size = BYTE;
  reg is_unsigned = 1'b0;

  assign misaligned = funct3[1] ? address[1:0] != 2'd0 : funct3[0] && address[0];
  assign stb = cyc;
  assign done = cyc && ack;
  assign failed = cyc && err;

  always @(posedge clock) begin
    cyc <= !reset && (cyc ? !ack && !err : start && !misaligned);
    if (start) begin
      we <= is_store;
      adr <= address;
      {is_unsigned, size} <= funct3;
      case (funct3[1:0])
        BYTE: {sel, wdata} <= {4'b0001 << address[1:0], {4{value[7:0]}}};
        HALF: {sel, wdata} <= {address[1] ? 4'b1100 : 4'b0011, {2{value[15:0]}}};
        default: {sel, wdata} <= {4'b1111, value};
      endcase
    end
  end

  wire [15:0] half = adr[1] ? rdata[31:16] : rdata[15:0];
  wire [7:0] octet = adr[0] ? half[15:8] : half[7:0];
  wire sign = !is_unsigned && (size[0] ? half[15] : octet[7]);
  assign loaded = {size[1] ? rdata[31:16] : {16{sign}}, size == BYTE ? {8{sign}} : half[15:8], octet};
endmodule
