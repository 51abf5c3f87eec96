// div, divu, rem and remu, by restoring division of the magnitudes: a bit of the quotient in each of 32 cycles. A
// negative divisor is added instead of being negated and subtracted. x / 0 is all ones, and x % 0 is x.
module hwcc_cpu_divider (
  input wire clock,
  input wire reset,
  input wire start, // the operands and the operation are taken in this cycle
  input wire [1:0] operation, // bit 0: unsigned; bit 1: the remainder
  input wire [31:0] a,
  input wire [31:0] b,
  output reg done = 1'b0,
  output wire [31:0] result // valid with done
);
  function [31:0] negated_if(input negate, input [31:0] number);
    negated_if = (number ^ {32{negate}}) + {31'd0, negate};
  endfunction

  wire a_negative = !operation[0] && a[31];
  wire b_negative = !operation[0] && b[31];

  reg busy = 1'b0;
  reg wants_remainder = 1'b0;
  reg negative = 1'b0;
  reg carry = 1'b0;
  reg [4:0] step = 5'd0;
  reg [31:0] addend = 32'd0; // with the carry, 2^32 less the divisor's magnitude
  reg [31:0] remainder = 32'd0;
  reg [31:0] quotient = 32'd0; // the bits of the dividend leave as those of the quotient come in

  wire [31:0] extended = {remainder[30:0], quotient[31]};
  wire [32:0] difference = {1'b0, extended} + {1'b0, addend} + {32'd0, carry};
  wire fits = difference[32];
  wire last = &step;

  always @(posedge clock) begin
    busy <= !reset && (start || busy && !last);
    done <= !reset && busy && last;
    if (start) begin
      wants_remainder <= operation[1];
      negative <= operation[1] ? a_negative : a_negative != b_negative && b != 32'd0;
      {addend, carry} <= b_negative ? {b, 1'b0} : {~b, 1'b1};
      step <= 5'd0;
      remainder <= 32'd0;
      quotient <= negated_if(a_negative, a);
    end else if (busy) begin
      step <= step + 5'd1;
      remainder <= fits ? difference[31:0] : extended;
      quotient <= {quotient[30:0], fits};
    end
  end

  assign result = negated_if(negative, wants_remainder ? remainder : quotient);
endmodule
