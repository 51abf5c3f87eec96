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
  // Levels go in pairs, as one lookup table chooses among four. So what falls out is judged before each pair, never
  // between its two levels.
  function [KEPT:0] shifted(input [WIDTH-1:0] number, input [LEVELS:0] by);
    integer level;
    reg [WIDTH-1:0] moved, band;
    reg lost, far, near;
    begin
      {moved, lost} = {number, 1'b0};
      for (level = (LEVELS - 1) / 2 * 2; level >= 0; level = level - 2) begin
        {far, near} = by[level +: 2];
        band = ~({WIDTH{1'b1}} << (1 << level));
        lost = lost | far & |(moved & (band << (1 << level) | band));
        lost = lost | near & (|(moved & band) | far & |(moved >> (2 << level) & band));
        moved = far ? moved >> (2 << level) : moved;
        moved = near ? moved >> (1 << level) : moved;
      end
      shifted = {moved[KEPT-1:0], lost};
    end
  endfunction

  assign {out, sticky} = shifted(in, {1'b0, distance});
endmodule
