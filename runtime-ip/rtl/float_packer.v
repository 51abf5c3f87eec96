// The last steps of a floating-point unit: makes the nearest IEEE 754 number of a magnitude and an exponent.
//
//   limits -CUTS[0]- find the leading one -CUTS[1]- shift -CUTS[2]- round
//
// Places are counted up from bit LOWEST of the magnitude, the lowest at which the leading one of a normal result can
// be. One shift, by the place of that one, normalises; a result that is subnormal is shifted by the place at which
// the exponent would be 1 instead. A magnitude that may overflow must have a one in its top two bits.
module hwcc_float_packer #(
  parameter EXPONENT = 8,
  parameter FRACTION = 23,
  parameter WIDTH = 48,
  parameter LOWEST = 23,
  parameter RANGE = EXPONENT + 2, // the bits of `exponent`
  parameter integer OFFSET = 0, // exponent + OFFSET is the biased exponent of place 0
  parameter UNDERFLOWS = 1, // 0 promises that the exponent of the top place is at least 1
  parameter CUTS = 0
) (
  input wire clock,
  input wire enable,
  input wire sign,
  input wire special, // the result is infinite or NaN
  input wire nan,
  input wire [RANGE-1:0] exponent, // signed
  input wire [WIDTH-1:0] magnitude,
  output wire [EXPONENT+FRACTION:0] result
);
  localparam PLACES = WIDTH - LOWEST;
  localparam LEVELS = $clog2(UNDERFLOWS != 0 ? PLACES + FRACTION + 2 : PLACES);
  localparam integer TOP_OFFSET = OFFSET + PLACES - 1;
  localparam integer SPARE_OFFSET = OFFSET - 2;

  // The place of the highest one, by a tournament. After round r, bit i of `any` tells whether there is a one in the
  // 2 ** (r + 1) places from i up, and bit i of `winner` is the wanted digit of the highest one's place among them.
  function [LEVELS-1:0] leading_place(input [PLACES-1:0] number);
    integer digit, round;
    reg [PLACES-1:0] any, upper, winner;
    for (digit = 0; digit < LEVELS; digit = digit + 1) begin
      {any, winner} = {number, {PLACES{1'b0}}};
      for (round = 0; round < LEVELS; round = round + 1) begin
        upper = any >> (1 << round);
        winner = round == digit ? upper : upper & (winner >> (1 << round)) | ~upper & winner;
        any = any | upper;
      end
      leading_place[digit] = winner[0];
    end
  endfunction

  // Digit by digit from the top, which is the order in which the shifter needs them; a carry chain would be slower.
  function [LEVELS-1:0] larger(input [LEVELS-1:0] x, input [LEVELS-1:0] y);
    integer digit;
    reg x_lost, y_lost;
    begin
      {x_lost, y_lost} = 2'b00;
      for (digit = LEVELS - 1; digit >= 0; digit = digit - 1) begin
        larger[digit] = x[digit] & !x_lost | y[digit] & !y_lost;
        x_lost = x_lost | larger[digit] & !x[digit];
        y_lost = y_lost | larger[digit] & !y[digit];
      end
    end
  endfunction

  // Limits: what the exponent alone says about the ends of the range.
  wire [RANGE-1:0] bottom = exponent + OFFSET[RANGE-1:0];
  wire [RANGE-1:0] top = exponent + TOP_OFFSET[RANGE-1:0];
  wire [RANGE-1:0] shortfall = ~(exponent + SPARE_OFFSET[RANGE-1:0]); // 1 - bottom
  wire too_large = special || !top[RANGE-1] && |top[RANGE-2:EXPONENT];
  wire on_brink = !top[RANGE-1] && &top[EXPONENT-1:0];
  wire vanishes = UNDERFLOWS != 0 && |shortfall[RANGE-2:LEVELS];
  wire [LEVELS-1:0] least = shortfall[RANGE-1] ? {LEVELS{1'b0}} : shortfall[LEVELS-1:0] | {LEVELS{vanishes}};

  wire sign_1, nan_1, too_large_1, on_brink_1;
  wire [EXPONENT-1:0] exponent_1;
  wire [LEVELS-1:0] least_1;
  wire [WIDTH-1:0] magnitude_1;
  hwcc_float_stage #(4 + EXPONENT + LEVELS + WIDTH, CUTS & 1) limited (clock, enable,
    {sign && !nan, nan, too_large, on_brink, bottom[EXPONENT-1:0], least, magnitude},
    {sign_1, nan_1, too_large_1, on_brink_1, exponent_1, least_1, magnitude_1});

  // Find the leading one.
  wire [LEVELS-1:0] leading = leading_place(magnitude_1[WIDTH-1:LOWEST]);
  wire special_1 = too_large_1 || on_brink_1 && magnitude_1[WIDTH-1];

  wire sign_2, nan_2, special_2;
  wire [EXPONENT-1:0] exponent_2;
  wire [LEVELS-1:0] leading_2, least_2;
  wire [WIDTH-1:0] magnitude_2;
  hwcc_float_stage #(3 + EXPONENT + 2 * LEVELS + WIDTH, CUTS & 2) found (clock, enable,
    {sign_1, nan_1, special_1, exponent_1, leading, least_1 | {LEVELS{UNDERFLOWS != 0 && special_1}}, magnitude_1},
    {sign_2, nan_2, special_2, exponent_2, leading_2, least_2, magnitude_2});

  // Shift, until the leading one is the hidden bit.
  wire [LEVELS-1:0] place = larger(leading_2, least_2);
  wire [WIDTH+FRACTION+1:0] padded = {magnitude_2, {FRACTION+2{1'b0}}};
  wire hidden, lost;
  wire [FRACTION:0] moved;
  hwcc_float_shifter #(PLACES + FRACTION + 1, FRACTION + 2, LEVELS) shifter (
    padded[WIDTH+FRACTION+1:LOWEST+1], place, {hidden, moved}, lost);

  // An infinity has no fraction. A shifter that is long enough for underflow has already moved it all out.
  wire guard;
  wire [FRACTION-1:0] fraction;
  assign {fraction, guard} = moved & {FRACTION+1{UNDERFLOWS != 0 || !special_2}};
  wire sticky = lost || |padded[LOWEST:0];
  wire [EXPONENT-1:0] field = exponent_2 + {{EXPONENT-LEVELS{1'b0}}, place};
  wire [EXPONENT+FRACTION-1:0] truncated =
    {field & {EXPONENT{hidden}}, fraction} | {{EXPONENT{special_2}}, nan_2, {FRACTION-1{1'b0}}};
  wire up = guard && (sticky || fraction[0]);

  wire sign_3, up_3;
  wire [EXPONENT+FRACTION-1:0] truncated_3;
  hwcc_float_stage #(2 + EXPONENT + FRACTION, CUTS & 4) shifted (clock, enable,
    {sign_2, up, truncated},
    {sign_3, up_3, truncated_3});

  // Round. A carry out of the fraction rightly makes a subnormal normal, or the largest number infinite.
  assign result = {sign_3, truncated_3 + {{EXPONENT+FRACTION-1{1'b0}}, up_3}};
endmodule
