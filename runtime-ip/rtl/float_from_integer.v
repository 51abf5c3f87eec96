// The IEEE 754 number nearest to an integer, one in each cycle. The latency is the number of ones in CUTS, which is
// the packer's.
module hwcc_float_from_integer #(
  parameter WIDTH = 32,
  parameter EXPONENT = 8,
  parameter FRACTION = 23,
  parameter CUTS = 'b010
) (
  input wire clock,
  input wire enable,
  input wire operation, // 0: a is unsigned; 1: signed
  input wire [WIDTH-1:0] a,
  output wire [EXPONENT+FRACTION:0] result
);
  localparam BIAS = (1 << (EXPONENT - 1)) - 1;

  wire negative = operation && a[WIDTH-1];
  wire [WIDTH-1:0] magnitude = (a ^ {WIDTH{negative}}) + {{WIDTH-1{1'b0}}, negative};

  hwcc_float_packer #(
    .EXPONENT(EXPONENT), .FRACTION(FRACTION), .WIDTH(WIDTH), .LOWEST(0), .OFFSET(BIAS), .UNDERFLOWS(0), .CUTS(CUTS)
  ) packer (
    .clock(clock), .enable(enable), .sign(negative), .special(1'b0), .nan(1'b0),
    .exponent({EXPONENT+2{1'b0}}), .magnitude(magnitude), .result(result)
  );
endmodule
