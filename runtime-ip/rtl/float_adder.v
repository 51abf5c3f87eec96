// IEEE 754 addition and subtraction, one in each cycle. The latency is the number of ones in CUTS.
//
//   order -CUTS[0]- align -CUTS[1]- add -CUTS[2]- the packer, with CUTS[4:3]
module hwcc_float_adder #(
  parameter EXPONENT = 8,
  parameter FRACTION = 23,
  parameter CUTS = 'b00100
) (
  input wire clock,
  input wire enable,
  input wire operation, // 0: a + b; 1: a - b
  input wire [EXPONENT+FRACTION:0] a,
  input wire [EXPONENT+FRACTION:0] b,
  output wire [EXPONENT+FRACTION:0] result
);
  localparam SIGN = EXPONENT + FRACTION;
  localparam PRECISION = FRACTION + 1;
  localparam LEVELS = $clog2(PRECISION + 2);

  // Order the operands by magnitude. Of equals the positive one is the major, so that x - x is +0.
  wire b_sign = b[SIGN] ^ operation;
  wire [SIGN+1:0] comparison = {1'b0, a[SIGN-1:0], 1'b0} - {1'b0, b[SIGN-1:0], a[SIGN]};
  wire swap = comparison[SIGN+1];
  wire [SIGN:0] major = swap ? {b_sign, b[SIGN-1:0]} : a;
  wire [FRACTION-1:0] minor_fraction = swap ? a[FRACTION-1:0] : b[FRACTION-1:0];

  // A subnormal's exponent is one more than its field. To double it is quicker than to correct the gap.
  wire [EXPONENT-1:0] a_field = a[FRACTION +: EXPONENT];
  wire [EXPONENT-1:0] b_field = b[FRACTION +: EXPONENT];
  wire [EXPONENT-1:0] gap = swap ? b_field - a_field : a_field - b_field;
  wire [FRACTION:0] minor = |a_field != |b_field ? {minor_fraction, 1'b0} : {|a_field, minor_fraction};
  wire subtract = a[SIGN] != b_sign;
  wire clash = subtract && &a_field && &b_field;

  wire subtract_1, clash_1;
  wire [SIGN:0] major_1;
  wire [FRACTION:0] minor_1;
  wire [EXPONENT-1:0] gap_1;
  hwcc_float_stage #(3 + SIGN + PRECISION + EXPONENT, CUTS & 1) ordered (clock, enable,
    {subtract, clash, major, minor, gap},
    {subtract_1, clash_1, major_1, minor_1, gap_1});

  // Align the minor operand, keeping a guard, a round and a sticky bit. From further away it cannot change the result.
  wire [FRACTION:0] near = |gap_1[EXPONENT-1:LEVELS] ? {PRECISION{1'b0}} : minor_1;
  wire [PRECISION+2:0] aligned;
  hwcc_float_shifter #(PRECISION + 2, PRECISION + 2, LEVELS) shifter (
    {near, 2'b00}, gap_1[LEVELS-1:0], aligned[PRECISION+2:1], aligned[0]);

  wire subtract_2, clash_2;
  wire [SIGN:0] major_2;
  wire [PRECISION+2:0] aligned_2;
  hwcc_float_stage #(6 + SIGN + PRECISION, CUTS & 2) lined_up (clock, enable,
    {subtract_1, clash_1, major_1, aligned},
    {subtract_2, clash_2, major_2, aligned_2});

  // Add. One subtracter does both, with a borrow below the sticky bit: x + y is x - ~y - 1.
  wire sign, special, nan;
  wire [EXPONENT-1:0] exponent;
  wire [FRACTION:0] significand;
  hwcc_float_unpacker #(EXPONENT, FRACTION) unpacker (major_2, sign, exponent, significand, , special, nan);
  wire [PRECISION+4:0] sum = {1'b0, significand, 4'b0000} - ({1'b0, aligned_2, 1'b0} ^ {PRECISION+5{!subtract_2}});

  // Only operands at most one place apart can cancel, so the leading one is never below the guard bit.
  hwcc_float_packer #(
    .EXPONENT(EXPONENT), .FRACTION(FRACTION), .WIDTH(PRECISION + 4), .LOWEST(2), .OFFSET(-PRECISION),
    .UNDERFLOWS(0), .CUTS(CUTS >> 2)
  ) packer (
    .clock(clock), .enable(enable), .sign(sign), .special(special), .nan(nan || clash_2),
    .exponent({2'b00, exponent}), .magnitude(sum[PRECISION+4:1]), .result(result)
  );
endmodule
