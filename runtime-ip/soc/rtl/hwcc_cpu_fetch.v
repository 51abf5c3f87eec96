// The processor's instruction master, and the register that holds what it fetched. The request goes out in the cycle
// of `start`.
module hwcc_cpu_fetch (
  input wire clock,
  input wire reset,

  input wire start, // not while busy
  input wire [31:0] address,
  output reg busy = 1'b0,

  output reg [31:0] instruction = 32'd0,
  output wire [31:0] incoming, // what `instruction` will be in the next cycle
  output reg failed = 1'b0, // the bus answered ERR

  output wire cyc,
  output wire stb,
  output wire [31:0] adr,
  input wire [31:0] rdata,
  input wire ack,
  input wire err
);
  reg [31:0] held_address = 32'd0;

  assign cyc = start || busy;
  assign stb = cyc;
  assign adr = busy ? held_address : address;
  assign incoming = ack ? rdata : instruction;

  always @(posedge clock) begin
    busy <= !reset && cyc && !ack && !err;
    if (!busy) held_address <= address;
    instruction <= incoming;
    if (ack || err) failed <= err;
  end
endmodule
