// Converts between two IEEE 754 formats, one number in each cycle. The latency is the number of ones in CUTS, which
// is the packer's.
module hwcc_float_resizer #(
  parameter FROM_EXPONENT = 11,
  parameter FROM_FRACTION = 52,
  parameter EXPONENT = 8,
  parameter FRACTION = 23,
  parameter CUTS = 'b010
) (
  input wire clock,
  input wire enable,
  input wire operation, // there is only one
  input wire [FROM_EXPONENT+FROM_FRACTION:0] a,
  output wire [EXPONENT+FRACTION:0] result
);
  // A subnormal becomes normal in a wider format, and zero in a narrower one.
  localparam NARROWS = FROM_EXPONENT > EXPONENT;
  localparam LOWEST = NARROWS ? FROM_FRACTION : 0;
  localparam RANGE = (NARROWS ? FROM_EXPONENT : EXPONENT) + 2;
  localparam OFFSET = (1 << (EXPONENT - 1)) - (1 << (FROM_EXPONENT - 1)) - FROM_FRACTION + LOWEST;

  wire sign, special, nan;
  wire [FROM_EXPONENT-1:0] exponent;
  wire [FROM_FRACTION:0] significand;
  hwcc_float_unpacker #(FROM_EXPONENT, FROM_FRACTION) unpacker (a, sign, exponent, significand, , special, nan);

  hwcc_float_packer #(
    .EXPONENT(EXPONENT), .FRACTION(FRACTION), .WIDTH(FROM_FRACTION + 1), .LOWEST(LOWEST), .RANGE(RANGE),
    .OFFSET(OFFSET), .UNDERFLOWS(NARROWS), .CUTS(CUTS)
  ) packer (
    .clock(clock), .enable(enable), .sign(sign), .special(special), .nan(nan),
    .exponent({{RANGE-FROM_EXPONENT{1'b0}}, exponent}), .magnitude(significand), .result(result)
  );
endmodule
