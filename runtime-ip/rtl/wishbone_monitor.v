// For simulation: watches one Wishbone B4 classic port, and holds in `breach` the number of the first rule that it
// sees broken (325 for rule 3.25), or 0. Rule 3.60 and 3.65 say when the other signals are valid, so an X there, or a
// change while the master waits, counts against them. A master may give a cycle up, by dropping CYC.
module hwcc_wishbone_monitor (
  input wire clock,
  input wire reset,
  input wire cyc,
  input wire stb,
  input wire we,
  input wire [31:0] adr,
  input wire [3:0] sel,
  input wire [31:0] wdata,
  input wire [31:0] rdata,
  input wire ack,
  input wire err,
  output reg [8:0] breach = 9'd0
);
  wire [31:0] lanes = {{8{sel[3]}}, {8{sel[2]}}, {8{sel[1]}}, {8{sel[0]}}};
  wire [68:0] request = {we, adr, sel, we ? wdata & lanes : 32'd0};
  reg [68:0] held = 69'd0;
  reg has_been_reset = 1'b0, resetting = 1'b0, waiting = 1'b0;

  always @(posedge clock) begin
    if (has_been_reset && breach == 9'd0) begin
      if (resetting && {cyc, stb} !== 2'b00) breach <= 9'd320; // reset ends every cycle
      else if (^{cyc, stb} === 1'bx || stb && !cyc) breach <= 9'd325; // CYC covers every strobe
      else if (!cyc && {ack, err} !== 2'b00) breach <= 9'd330; // no answer outside a cycle
      else if (^{ack, err} === 1'bx) breach <= 9'd335; // an answer is made of CYC and STB
      else if (ack && err) breach <= 9'd345; // one answer at a time
      else if (!stb && (ack || err)) breach <= 9'd350; // the answer ends with the strobe
      else if (stb && ^request === 1'bx || waiting && cyc && (!stb || request !== held)) breach <= 9'd360;
      else if (ack && !we && ^(rdata & lanes) === 1'bx) breach <= 9'd365;
    end
    if (reset) has_been_reset <= 1'b1;
    resetting <= reset;
    waiting <= stb && !ack && !err && !reset;
    held <= request;
  end
endmodule
