// The low WIDTH bits of a product, in STAGES cycles. Each stage multiplies by CHUNK more bits of b and adds.
module hwcc_multiplier #(
  parameter WIDTH = 64,
  parameter CHUNK = 17,
  parameter STAGES = 4 // WIDTH / CHUNK, rounded up
) (
  input wire clock,
  input wire enable,
  input wire operation, // there is only one
  input wire [WIDTH-1:0] a,
  input wire [WIDTH-1:0] b,
  output wire [WIDTH-1:0] result
);
  genvar s;
  generate
    for (s = 0; s < STAGES; s = s + 1) begin : stage
      localparam LOW = s * CHUNK;
      localparam BITS = WIDTH - LOW < CHUNK ? WIDTH - LOW : CHUNK;
      localparam [WIDTH-1:0] CHUNK_MASK = {WIDTH{1'b1}} >> (WIDTH - BITS);
      wire [WIDTH-1:0] a_in, b_in, sum_in;
      reg [WIDTH-1:0] a_out = {WIDTH{1'b0}};
      reg [WIDTH-1:0] b_out = {WIDTH{1'b0}};
      reg [WIDTH-1:0] sum = {WIDTH{1'b0}};
      wire [WIDTH-1:0] chunk = (b_in >> LOW) & CHUNK_MASK;
      wire [WIDTH-LOW-1:0] upper = sum_in[WIDTH-1:LOW] + a_in[WIDTH-LOW-1:0] * chunk[WIDTH-LOW-1:0];

      if (s == 0) begin : first
        assign {a_in, b_in, sum_in} = {a, b, {WIDTH{1'b0}}};
        always @(posedge clock) if (enable) sum <= upper;
      end else begin : later
        assign {a_in, b_in, sum_in} = {stage[s-1].a_out, stage[s-1].b_out, stage[s-1].sum};
        always @(posedge clock) if (enable) sum <= {upper, sum_in[LOW-1:0]};
      end
      always @(posedge clock) if (enable) {a_out, b_out} <= {a_in, b_in};
    end
  endgenerate

  assign result = stage[STAGES-1].sum;
endmodule
