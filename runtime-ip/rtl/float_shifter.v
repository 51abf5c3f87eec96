// A shift to the right that remembers whether any ones fell out. The longest moves come first, so that each level is
// narrower than the one before, and the low bits of the distance are needed last.
module hwcc_float_shifter #(
  parameter WIDTH = 26,
  parameter KEPT = 26, // how many low bits of the result are wanted
  parameter LEVELS = 5
) (
  input wire [WIDTH-1:0] in,
  input wire [LEVELS-1:0] distance,
  output wire [KEPT-1:0] out,
  output wire sticky
);
  function [KEPT:0] shifted(input [WIDTH-1:0] number, input [LEVELS-1:0] by);
    integer level;
    reg [WIDTH-1:0] moved;
    reg lost;
    begin
      {moved, lost} = {number, 1'b0};
      for (level = LEVELS - 1; level >= 0; level = level - 1) begin
        lost = lost | by[level] & |(moved & ~({WIDTH{1'b1}} << (1 << level)));
        moved = by[level] ? moved >> (1 << level) : moved;
      end
      shifted = {moved[KEPT-1:0], lost};
    end
  endfunction

  assign {out, sticky} = shifted(in, distance);
endmodule
