// IEEE 754 division, STEPS bits of the quotient in each cycle, without restoring: a remainder that has gone negative
// has the divisor added in the next step. Subnormal operands are first normalised, a bit in each cycle; zeros,
// infinities and NaNs need no steps. Each one in CUTS, which is the packer's, adds a cycle.
module hwcc_float_divider #(
  parameter EXPONENT = 8,
  parameter FRACTION = 23,
  parameter STEPS = 3,
  parameter CUTS = 'b000
) (
  input wire clock,
  input wire reset,
  input wire start, // the operands are taken in this cycle
  input wire operation, // there is only one
  input wire [EXPONENT+FRACTION:0] a,
  input wire [EXPONENT+FRACTION:0] b,
  output wire done,
  output wire [EXPONENT+FRACTION:0] result // valid with done
);
  localparam PRECISION = FRACTION + 1;
  localparam BITS = (PRECISION + 2 + STEPS - 1) / STEPS * STEPS; // the first may be zero, and one more is the guard
  localparam PACKING = (CUTS & 1) + (CUTS >> 1 & 1) + (CUTS >> 2 & 1);
  localparam BIAS = (1 << (EXPONENT - 1)) - 1;

  wire a_sign, a_zero, a_special, a_nan, b_sign, b_zero, b_special, b_nan;
  wire [EXPONENT-1:0] a_exponent, b_exponent;
  wire [FRACTION:0] a_digits, b_digits;
  hwcc_float_unpacker #(EXPONENT, FRACTION) a_parts (a, a_sign, a_exponent, a_digits, a_zero, a_special, a_nan);
  hwcc_float_unpacker #(EXPONENT, FRACTION) b_parts (b, b_sign, b_exponent, b_digits, b_zero, b_special, b_nan);
  wire at_once = a_zero || b_zero || a_special || b_special;
  wire both_normal = a_digits[FRACTION] && b_digits[FRACTION];

  reg normalising = 1'b0;
  reg dividing = 1'b0;
  reg [PACKING:0] finished = {PACKING+1{1'b0}};
  reg sign = 1'b0;
  reg special = 1'b0;
  reg nan = 1'b0;
  reg [EXPONENT+1:0] exponent = {EXPONENT+2{1'b0}};
  reg [FRACTION:0] divisor = {PRECISION{1'b0}};
  reg [PRECISION:0] remainder = {PRECISION+1{1'b0}}; // doubled; it is negative if the last bit of the quotient is 0
  reg [BITS-1:0] quotient = {BITS{1'b0}}; // led by a marker, which leaves at the top in the last cycle

  // The remainder and the quotient, STEPS steps on. One subtracter also adds: x + y is x - ~y - 1.
  function [PRECISION+BITS:0] stepped(input [PRECISION:0] rest, input [BITS-1:0] bits, input [FRACTION:0] by);
    integer step;
    reg [PRECISION+1:0] trial;
    begin
      stepped = {rest, bits};
      for (step = 0; step < STEPS; step = step + 1) begin
        trial = {stepped[BITS +: PRECISION+1], 1'b0} - ({1'b0, by, 1'b0} ^ {PRECISION+2{!stepped[0]}});
        stepped = {trial[PRECISION:1], 1'b0, stepped[BITS-2:0], !trial[PRECISION+1]};
      end
    end
  endfunction

  wire normalised = remainder[FRACTION] && divisor[FRACTION];
  wire last = quotient[BITS-STEPS];
  wire [PACKING+1:0] finishing = {finished, start ? at_once : dividing && last};

  always @(posedge clock) begin
    normalising <= !reset && (start ? !at_once && !both_normal : normalising && !normalised);
    dividing <= !reset && (start ? !at_once && both_normal : normalising ? normalised : dividing && !last);
    finished <= reset ? {PACKING+1{1'b0}} : finishing[PACKING:0];
    if (start) begin
      sign <= a_sign ^ b_sign;
      special <= a_special || b_zero || b_nan;
      nan <= a_nan || b_nan || a_special && b_special || a_zero && b_zero;
      exponent <= {2'b00, a_exponent} - {2'b00, b_exponent};
      {remainder, divisor} <= {1'b0, a_digits, b_digits};
      quotient <= {{BITS-1{1'b0}}, !at_once};
    end else if (dividing) begin
      {remainder, quotient} <= stepped(remainder, quotient, divisor);
    end else if (normalising && !normalised) begin
      if (remainder[FRACTION]) divisor <= divisor << 1;
      else remainder <= remainder << 1;
      exponent <= exponent + {{EXPONENT+1{!remainder[FRACTION]}}, 1'b1};
    end
  end

  // An exact quotient has no more bits than the dividend, so it ends in 0, with a remainder that wants restoring.
  wire inexact = quotient[0] || remainder[PRECISION:1] + divisor != {PRECISION{1'b0}};

  hwcc_float_packer #(
    .EXPONENT(EXPONENT), .FRACTION(FRACTION), .WIDTH(BITS + 1), .LOWEST(BITS - 1), .OFFSET(BIAS - 1), .CUTS(CUTS)
  ) packer (
    .clock(clock), .enable(1'b1), .sign(sign), .special(special), .nan(nan),
    .exponent(exponent), .magnitude({quotient, inexact}), .result(result)
  );
  assign done = finished[PACKING];
endmodule
