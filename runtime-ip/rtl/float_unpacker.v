// The parts of an IEEE 754 number. A finite one is significand * 2 ** (exponent - bias - FRACTION).
module hwcc_float_unpacker #(
  parameter EXPONENT = 8,
  parameter FRACTION = 23
) (
  input wire [EXPONENT+FRACTION:0] number,
  output wire sign,
  output wire [EXPONENT-1:0] exponent, // 1 for zero and the subnormals
  output wire [FRACTION:0] significand,
  output wire zero,
  output wire special, // infinite or NaN
  output wire nan
);
  wire [EXPONENT-1:0] field = number[FRACTION +: EXPONENT];
  wire [FRACTION-1:0] fraction = number[FRACTION-1:0];
  wire normal = |field;

  assign sign = number[EXPONENT+FRACTION];
  assign exponent = {field[EXPONENT-1:1], field[0] | !normal};
  assign significand = {normal, fraction};
  assign zero = !normal && !(|fraction);
  assign special = &field;
  assign nan = special && |fraction;
endmodule
