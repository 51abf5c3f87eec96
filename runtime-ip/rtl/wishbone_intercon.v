// A shared Wishbone bus for any number of masters and slaves. A master owns the bus for as long as it holds CYC; then
// the next one in the ring that asks gets it. While nobody asks, the last owner keeps it, and so need not wait again.
// Slave i answers the addresses that equal word i of BASES in the bits of word i of MASKS. These ranges must not
// overlap. Any other address ends with ERR.
module hwcc_wishbone_intercon #(
  parameter MASTERS = 1,
  parameter SLAVES = 1,
  parameter [32*SLAVES-1:0] BASES = 0,
  parameter [32*SLAVES-1:0] MASKS = 0
) (
  input wire clock,
  input wire reset,
  output wire [MASTERS-1:0] grant,

  input wire [MASTERS-1:0] master_cyc,
  input wire [MASTERS-1:0] master_stb,
  input wire [MASTERS-1:0] master_we,
  input wire [32*MASTERS-1:0] master_adr,
  input wire [4*MASTERS-1:0] master_sel,
  input wire [32*MASTERS-1:0] master_wdata,
  output wire [31:0] master_rdata,
  output wire [MASTERS-1:0] master_ack,
  output wire [MASTERS-1:0] master_err,

  output wire [SLAVES-1:0] slave_cyc,
  output wire [SLAVES-1:0] slave_stb,
  output wire slave_we,
  output wire [31:0] slave_adr,
  output wire [3:0] slave_sel,
  output wire [31:0] slave_wdata,
  input wire [32*SLAVES-1:0] slave_rdata,
  input wire [SLAVES-1:0] slave_ack,
  input wire [SLAVES-1:0] slave_err
);
  localparam [MASTERS-1:0] FIRST = 1;

  reg [MASTERS-1:0] owner = FIRST;
  assign grant = MASTERS == 1 ? FIRST : owner;
  wire cyc = |(grant & master_cyc);
  wire stb = |(grant & master_cyc & master_stb);
  wire [MASTERS-1:0] later = master_cyc & ~(owner | owner - FIRST);
  wire [MASTERS-1:0] candidates = |later ? later : master_cyc;

  always @(posedge clock)
    if (reset) owner <= FIRST;
    else if (!cyc && |master_cyc) owner <= candidates & -candidates;

  wire [SLAVES-1:0] selected;
  genvar i;
  generate
    for (i = 0; i < MASTERS; i = i + 1) begin : masters
      wire [68:0] own = {master_we[i], master_adr[32*i +: 32], master_sel[4*i +: 4], master_wdata[32*i +: 32]};
      wire [68:0] request;
      if (i == 0) assign request = own;
      else assign request = grant[i] ? own : masters[i-1].request;
    end
    for (i = 0; i < SLAVES; i = i + 1) begin : slaves
      wire [31:0] answer;
      assign selected[i] = ((slave_adr ^ BASES[32*i +: 32]) & MASKS[32*i +: 32]) == 32'd0;
      if (i == 0) assign answer = slave_rdata[31:0];
      else assign answer = selected[i] ? slave_rdata[32*i +: 32] : slaves[i-1].answer;
    end
  endgenerate

  assign {slave_we, slave_adr, slave_sel, slave_wdata} = masters[MASTERS-1].request;
  assign slave_cyc = selected & {SLAVES{cyc}};
  assign slave_stb = selected & {SLAVES{stb}};
  assign master_rdata = slaves[SLAVES-1].answer;
  assign master_ack = grant & {MASTERS{|(slave_stb & slave_ack)}};
  assign master_err = grant & {MASTERS{|(slave_stb & slave_err) | stb & ~|selected}};
endmodule
