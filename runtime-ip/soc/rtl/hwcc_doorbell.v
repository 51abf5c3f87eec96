// Lets the masters of the bus interrupt the processor, one at a time.
//
//   0  CLAIM    a read gives 1 if the bell is claimed, and otherwise claims it
//   4  RINGING  interrupts while it is 1; writing 0 also ends the claim
module hwcc_doorbell (
  input wire clock,
  input wire reset,

  input wire cyc,
  input wire stb,
  input wire we,
  input wire [31:0] adr,
  input wire [3:0] sel,
  input wire [31:0] wdata,
  output wire [31:0] rdata,
  output wire ack,
  output wire err,

  output wire irq
);
  localparam [2:0] CLAIM = 0, RINGING = 1;

  reg claimed = 1'b0, ringing = 1'b0;
  assign irq = ringing;

  wire [2:0] register = adr[4:2];
  assign ack = cyc && stb && register <= RINGING;
  assign err = cyc && stb && register > RINGING;
  assign rdata = {31'd0, register == CLAIM ? claimed : ringing};

  always @(posedge clock)
    if (reset) {claimed, ringing} <= 2'b00;
    else if (ack && !we && register == CLAIM) claimed <= 1'b1;
    else if (ack && we && register == RINGING && sel[0]) {claimed, ringing} <= {2{wdata[0]}};

  wire unused = &{adr, sel, wdata};
endmodule
