// The IEEE 754 square root, STEPS bits in each cycle, without restoring. A subnormal is first normalised, two bits in
// each cycle; zeros, infinities, NaNs and negative numbers need no steps. A root is never subnormal, too large, or
// halfway between two numbers, so one guard bit decides the rounding.
module hwcc_float_square_root #(
  parameter EXPONENT = 8,
  parameter FRACTION = 23,
  parameter STEPS = 3
) (
  input wire clock,
  input wire reset,
  input wire start, // the operand is taken in this cycle
  input wire operation, // there is only one
  input wire [EXPONENT+FRACTION:0] a,
  output reg done = 1'b0,
  output wire [EXPONENT+FRACTION:0] result // valid with done
);
  localparam DIGITS = FRACTION + 2; // of the radicand, which has two before its point
  localparam BITS = (FRACTION + 2 + STEPS - 1) / STEPS * STEPS;
  localparam integer BIAS = (1 << (EXPONENT - 1)) - 1;

  wire a_sign, a_zero, a_special, a_nan;
  wire [EXPONENT-1:0] a_exponent;
  wire [FRACTION:0] a_digits;
  hwcc_float_unpacker #(EXPONENT, FRACTION) a_parts (a, a_sign, a_exponent, a_digits, a_zero, a_special, a_nan);
  wire at_once = a_sign || a_zero || a_special;
  wire nan = a_nan || a_sign && !a_zero;
  wire [EXPONENT:0] twice_exponent = {1'b0, a_exponent} + BIAS[EXPONENT:0];

  reg busy = 1'b0;
  reg sign = 1'b0;
  reg [EXPONENT-1:0] exponent = {EXPONENT{1'b0}};
  reg [DIGITS-1:0] radicand = {DIGITS{1'b0}}; // the digits that are still to be brought down
  reg [BITS+1:0] remainder = {BITS+2{1'b0}}; // signed
  reg [BITS-1:0] root = {BITS{1'b0}};

  // The remainder and the root, STEPS steps on: each takes away 4 * root + 1, or gives back 4 * root + 3.
  function [2*BITS+1:0] stepped(input [BITS+1:0] rest, input [BITS-1:0] bits, input [DIGITS-1:0] digits);
    integer step;
    reg [BITS+1:0] trial;
    reg negative;
    begin
      stepped = {rest, bits};
      for (step = 0; step < STEPS; step = step + 1) begin
        negative = stepped[2*BITS+1];
        trial = {stepped[BITS +: BITS], digits[DIGITS-1-2*step -: 2]} - {stepped[BITS-1:0] ^ {BITS{negative}}, 2'b01};
        stepped = {trial, stepped[BITS-2:0], !trial[BITS+1]};
      end
    end
  endfunction

  // The first bit of a normalised root is a one, so the root itself shows how far the work has come.
  wire normalising = root == {BITS{1'b0}} && radicand[DIGITS-1 -: 2] == 2'b00;
  wire last = root[BITS-STEPS-1];

  always @(posedge clock) begin
    busy <= !reset && (start ? !at_once : busy && !last);
    done <= !reset && (start ? at_once : busy && last);
    if (start) begin
      sign <= a_sign && a_zero;
      exponent <= at_once ? {EXPONENT{!a_zero}} : twice_exponent[EXPONENT:1];
      radicand <= a_exponent[0] ? {1'b0, a_digits} : {a_digits, 1'b0};
      remainder <= {BITS+2{1'b0}};
      root <= {1'b0, nan, {BITS-2{1'b0}}};
    end else if (busy && normalising) begin
      exponent <= exponent - 1'b1;
      radicand <= radicand << 2;
    end else if (busy) begin
      {remainder, root} <= stepped(remainder, root, radicand);
      radicand <= radicand << 2 * STEPS;
    end
  end

  wire guard = root[BITS-FRACTION-2];
  assign result = {sign, {exponent, root[BITS-2 -: FRACTION]} + {{EXPONENT+FRACTION-1{1'b0}}, guard}};
endmodule
