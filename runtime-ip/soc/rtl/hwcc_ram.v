// On-chip RAM with two Wishbone slave ports: one for the bus, and one from which the processor fetches. They share one
// port of block RAM, and the bus goes first. A read needs it for one of its two cycles, so two streams of reads
// interleave at full speed. A write takes one cycle.
//
// The bus port decodes its window, SIZE rounded up to a power of two. The fetch port decodes the whole address, for no
// intercon stands before it. Both answer ERR outside the RAM.
module hwcc_ram #(
  parameter [31:0] BASE = 0, // a multiple of the window
  parameter SIZE = 4096, // in bytes: a multiple of 4, and at least 8
  parameter IMAGE = "" // a file for $readmemh, with every word; without one the RAM starts as zeros
) (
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

  input wire fetch_cyc,
  input wire fetch_stb,
  input wire [31:0] fetch_adr,
  output wire [31:0] fetch_rdata,
  output wire fetch_ack,
  output wire fetch_err
);
  localparam WORDS = SIZE / 4;
  localparam BITS = $clog2(SIZE);
  localparam [31:0] LIMIT = SIZE;

  reg [31:0] words [0:WORDS-1];

  generate
    if (IMAGE != "") begin : loaded
      initial $readmemh(IMAGE, words);
    end else begin : cleared
      integer at;
      initial for (at = 0; at < WORDS; at = at + 1) words[at] = 32'd0;
    end
  endgenerate

  function exists(input [BITS-1:0] offset);
    exists = {1'b0, offset} < LIMIT[BITS:0];
  endfunction

  reg has_read = 1'b0, has_fetched = 1'b0, fetch_missed = 1'b0;
  reg [31:0] word;

  wire asks = cyc && stb;
  wire hits = exists(adr[BITS-1:0]);
  wire serves = asks && !has_read;
  wire writes = serves && we && hits;
  wire fetch_asks = fetch_cyc && fetch_stb;
  wire [BITS-3:0] index = serves ? adr[BITS-1:2] : fetch_adr[BITS-1:2];

  always @(posedge clock) begin
    has_read <= !reset && serves && !we;
    has_fetched <= !reset && fetch_asks && !has_fetched && !serves;
    fetch_missed <= fetch_adr[31:BITS] != BASE[31:BITS] || !exists(fetch_adr[BITS-1:0]);
  end

  always @(posedge clock)
    if (writes) begin
      if (sel[0]) words[index][7:0] <= wdata[7:0];
      if (sel[1]) words[index][15:8] <= wdata[15:8];
      if (sel[2]) words[index][23:16] <= wdata[23:16];
      if (sel[3]) words[index][31:24] <= wdata[31:24];
    end else word <= words[index];

  wire answers = asks && (we || has_read);
  assign rdata = word;
  assign ack = answers && hits;
  assign err = answers && !hits;
  assign fetch_rdata = word;
  assign fetch_ack = fetch_asks && has_fetched && !fetch_missed;
  assign fetch_err = fetch_asks && has_fetched && fetch_missed;

  wire unused = &adr[31:BITS];
endmodule
