// The low WIDTH bits of a product, in STAGES cycles. The first cycle multiplies every A_BITS of a by every B_BITS of b,
// and a tree adds these tiles. Its first level starts from registers, and the other stages are spread over the rest.
module hwcc_multiplier #(
  parameter WIDTH = 64,
  parameter A_BITS = 32,
  parameter B_BITS = 32,
  parameter STAGES = 1
) (
  input wire clock,
  input wire enable,
  input wire operation, // there is only one
  input wire [WIDTH-1:0] a,
  input wire [WIDTH-1:0] b,
  output wire [WIDTH-1:0] result
);
  localparam COLUMNS = (WIDTH + A_BITS - 1) / A_BITS, ROWS = (WIDTH + B_BITS - 1) / B_BITS;
  localparam LEVELS = $clog2(COLUMNS * ROWS) > STAGES ? $clog2(COLUMNS * ROWS) : STAGES;
  localparam LEAVES = 1 << LEVELS;

  // Node n is the sum of nodes 2n and 2n + 1. Each ~(~x) keeps synthesis from moving a sum into a DSP block.
  genvar n;
  generate
    for (n = 2 * LEAVES - 1; n > 0; n = n - 1) begin : node
      localparam LEVEL = LEVELS + 1 - $clog2(n + 1);
      localparam A_LOW = (n - LEAVES) % COLUMNS * A_BITS, B_LOW = (n - LEAVES) / COLUMNS * B_BITS;
      localparam ROOM = WIDTH - A_LOW - B_LOW;
      wire [WIDTH-1:0] made, given;

      if (LEVEL > 0) begin : sum
        assign made = ~(~node[2*n].given) + ~(~node[2*n+1].given);
      end else if (ROOM > 0) begin : tile
        localparam A_USED = A_BITS < ROOM ? A_BITS : ROOM, B_USED = B_BITS < ROOM ? B_BITS : ROOM;
        wire [A_USED-1:0] a_part = ~(~a[A_LOW +: A_USED]);
        wire [B_USED-1:0] b_part = ~(~b[B_LOW +: B_USED]);
        wire [WIDTH-1:0] product = a_part * b_part;
        assign made = product << (A_LOW + B_LOW);
      end else begin : beyond
        assign made = {WIDTH{1'b0}};
      end

      if (LEVEL < LEVELS && LEVEL * STAGES % LEVELS < STAGES) begin : cut
        reg [WIDTH-1:0] held = {WIDTH{1'b0}};
        always @(posedge clock) if (enable) held <= made;
        assign given = held;
      end else begin : uncut
        assign given = made;
      end
    end
  endgenerate

  assign result = node[1].given;
endmodule
