// Division with remainder, a digit of the quotient in each cycle. The divisor is first moved up under the dividend's
// top digit, so the time goes with the length of the quotient, not with WIDTH.
// x / 0 is all ones, or 1 for a negative signed x; x % 0 is x.
module hwcc_divider #(
  parameter WIDTH = 32,
  parameter DIGIT_BITS = 2, // 1 or 2
  parameter BUFFERED = 0 // 1 gives the alignment a cycle of its own
) (
  input wire clock,
  input wire reset,
  input wire start, // the operands and the operation are taken in this cycle
  input wire [1:0] operation, // bit 0: the remainder; bit 1: signed
  input wire [WIDTH-1:0] a,
  input wire [WIDTH-1:0] b,
  output reg done = 1'b0,
  output wire [WIDTH-1:0] result // valid with done
);
  localparam DIGITS = WIDTH / DIGIT_BITS + 1; // one to spare, so that padding is never empty
  localparam PADDED = DIGITS * DIGIT_BITS;
  localparam LAST = (WIDTH - 1) / DIGIT_BITS;
  localparam PLACE_BITS = LAST > 0 ? $clog2(LAST + 1) : 1;

  // The place of the highest digit that is not zero.
  function [PLACE_BITS-1:0] top_place(input [PADDED-1:0] number);
    integer place;
    begin
      top_place = {PLACE_BITS{1'b0}};
      for (place = 1; place <= LAST; place = place + 1)
        if (|number[place*DIGIT_BITS +: DIGIT_BITS]) top_place = place[PLACE_BITS-1:0];
    end
  endfunction

  // The operands' magnitudes.
  wire a_negative = operation[1] & a[WIDTH-1];
  wire b_negative = operation[1] & b[WIDTH-1];
  wire [PADDED-1:0] a_size, b_size;
  hwcc_negator #(WIDTH) a_negator (a_negative, a, a_size[WIDTH-1:0]);
  hwcc_negator #(WIDTH) b_negator (b_negative, b, b_size[WIDTH-1:0]);
  assign {a_size[PADDED-1:WIDTH], b_size[PADDED-1:WIDTH]} = {2*(PADDED-WIDTH){1'b0}};
  reg [PADDED-1:0] a_held = {PADDED{1'b0}};
  reg [PADDED-1:0] b_held = {PADDED{1'b0}};
  reg started = 1'b0;
  wire align = BUFFERED != 0 ? started : start;
  wire [PADDED-1:0] dividend = BUFFERED != 0 ? a_held : a_size;
  wire [PADDED-1:0] unaligned = BUFFERED != 0 ? b_held : b_size;

  wire [PLACE_BITS:0] gap = {1'b0, top_place(dividend)} - {1'b0, top_place(unaligned)};
  wire by_zero = unaligned == {PADDED{1'b0}};
  wire at_once = gap[PLACE_BITS] || by_zero;
  wire [PADDED-1:0] aligned = unaligned << (gap[PLACE_BITS-1:0] * DIGIT_BITS);

  reg busy = 1'b0;
  reg wants_quotient = 1'b0;
  reg wants_remainder = 1'b0;
  reg negative = 1'b0;
  reg infinite = 1'b0;
  reg [PLACE_BITS-1:0] place = {PLACE_BITS{1'b0}};
  reg [WIDTH-1:0] remainder = {WIDTH{1'b0}};
  reg [WIDTH-1:0] quotient = {WIDTH{1'b0}};
  reg [PADDED-1:0] divisor = {PADDED{1'b0}};

  // One digit: subtract twice the divisor if it fits, then the divisor if that fits.
  wire [PADDED+1:0] less_double = {{PADDED-WIDTH+2{1'b0}}, remainder} - {1'b0, divisor, 1'b0};
  wire high_bit = DIGIT_BITS == 2 && !less_double[PADDED+1];
  wire [WIDTH-1:0] halfway = high_bit ? less_double[WIDTH-1:0] : remainder;
  wire [PADDED:0] less_single = {{PADDED-WIDTH+1{1'b0}}, halfway} - {1'b0, divisor};
  wire low_bit = !less_single[PADDED];
  wire [WIDTH+1:0] extended = DIGIT_BITS == 2 ? {quotient, high_bit, low_bit} : {1'b0, quotient, low_bit};
  wire last = place == {PLACE_BITS{1'b0}};

  always @(posedge clock) begin
    started <= !reset && start;
    busy <= !reset && (align ? !at_once : busy && !last);
    done <= !reset && (align ? at_once : busy && last);
    if (start) begin
      {a_held, b_held} <= {a_size, b_size};
      wants_quotient <= !operation[0];
      wants_remainder <= operation[0];
      negative <= a_negative ^ (b_negative & !operation[0]);
    end
    if (align) begin
      place <= gap[PLACE_BITS-1:0];
      infinite <= by_zero;
      remainder <= dividend[WIDTH-1:0];
      quotient <= {WIDTH{1'b0}};
      divisor <= aligned;
    end else if (busy) begin
      place <= place - 1'b1;
      remainder <= low_bit ? less_single[WIDTH-1:0] : halfway;
      quotient <= extended[WIDTH-1:0];
      divisor <= divisor >> DIGIT_BITS;
    end
  end

  // With a flag for each, synthesis drops the half that a design never asks for.
  wire [WIDTH-1:0] size = (quotient | {WIDTH{infinite}}) & {WIDTH{wants_quotient}} | remainder & {WIDTH{wants_remainder}};
  hwcc_negator #(WIDTH) result_negator (negative, size, result);
endmodule
