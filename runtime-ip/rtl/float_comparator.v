// IEEE 754 comparison, without a clock. The two zeros are equal, and nothing holds of a NaN.
module hwcc_float_comparator #(
  parameter EXPONENT = 8,
  parameter FRACTION = 23
) (
  input wire [1:0] operation, // 0: a == b; 1: a < b; 2: a <= b
  input wire [EXPONENT+FRACTION:0] a,
  input wire [EXPONENT+FRACTION:0] b,
  output wire result
);
  localparam SIGN = EXPONENT + FRACTION;

  wire a_sign, a_zero, a_nan, b_sign, b_zero, b_nan;
  hwcc_float_unpacker #(EXPONENT, FRACTION) a_parts (a, a_sign, , , a_zero, , a_nan);
  hwcc_float_unpacker #(EXPONENT, FRACTION) b_parts (b, b_sign, , , b_zero, , b_nan);

  // Magnitudes order as their bits do. Negative numbers order the other way, and an extra low bit settles a tie.
  wire or_equal = operation[1];
  wire smaller = {a[SIGN-1:0], 1'b0} < {b[SIGN-1:0], or_equal ^ a_sign};
  wire below = a_sign == b_sign ? smaller ^ a_sign : a_sign;
  wire holds = a_zero && b_zero ? !operation[0] : operation == 2'd0 ? a == b : below;
  assign result = holds && !a_nan && !b_nan;
endmodule
