// The whole part of an IEEE 754 number, one in each cycle. What does not fit gives the nearest integer that does, and
// NaN gives 0. The latency is the number of ones in CUTS.
//
//   classify -CUTS[0]- shift -CUTS[1]- negate
module hwcc_float_to_integer #(
  parameter WIDTH = 32, // a power of two
  parameter EXPONENT = 8,
  parameter FRACTION = 23,
  parameter CUTS = 'b10
) (
  input wire clock,
  input wire enable,
  input wire operation, // 0: the result is unsigned; 1: signed
  input wire [EXPONENT+FRACTION:0] a,
  output wire [WIDTH-1:0] result
);
  localparam LEVELS = $clog2(WIDTH);
  localparam integer BIAS = (1 << (EXPONENT - 1)) - 1;

  // Classify, by the place of the leading one.
  wire sign, nan;
  hwcc_float_unpacker #(EXPONENT, FRACTION) unpacker (a, sign, , , , , nan);
  wire [EXPONENT:0] place = {1'b0, a[FRACTION +: EXPONENT]} - BIAS[EXPONENT:0];
  wire zero = place[EXPONENT] || nan || sign && !operation;
  wire too_large = |place[EXPONENT-1:LEVELS] || operation && &place[LEVELS-1:0];
  wire [WIDTH+FRACTION:0] padded = {1'b1, a[FRACTION-1:0], {WIDTH{1'b0}}};

  wire signed_1, sign_1, zero_1, too_large_1;
  wire [LEVELS-1:0] distance_1;
  wire [WIDTH-1:0] digits_1;
  hwcc_float_stage #(4 + LEVELS + WIDTH, CUTS & 1) classified (clock, enable,
    {operation, sign, zero, too_large, ~place[LEVELS-1:0], padded[WIDTH+FRACTION -: WIDTH]},
    {signed_1, sign_1, zero_1, too_large_1, distance_1, digits_1});

  // Shift. The least signed integer is the complement of the greatest, so it is not incremented.
  wire [WIDTH-1:0] whole = too_large_1 ? {!signed_1, {WIDTH-1{1'b1}}} : digits_1 >> distance_1;
  wire [WIDTH-1:0] complemented = zero_1 ? {WIDTH{1'b0}} : whole ^ {WIDTH{sign_1}};

  wire increment_2;
  wire [WIDTH-1:0] complemented_2;
  hwcc_float_stage #(1 + WIDTH, CUTS & 2) shifted (clock, enable,
    {sign_1 && !zero_1 && !too_large_1, complemented},
    {increment_2, complemented_2});

  // Negate.
  assign result = complemented_2 + {{WIDTH-1{1'b0}}, increment_2};
endmodule
