// A number or its negation, in one carry chain.
module hwcc_negator #(
  parameter WIDTH = 32
) (
  input wire negate,
  input wire [WIDTH-1:0] number,
  output wire [WIDTH-1:0] result
);
  wire [WIDTH:0] sum = {number ^ {WIDTH{negate}}, negate} + {{WIDTH{1'b0}}, 1'b1};
  assign result = sum[WIDTH:1];
endmodule
