// A place at which a floating-point pipeline may be cut: a register if CUT, and otherwise wires.
module hwcc_float_stage #(
  parameter WIDTH = 1,
  parameter CUT = 1
) (
  input wire clock,
  input wire enable,
  input wire [WIDTH-1:0] in,
  output wire [WIDTH-1:0] out
);
  generate
    if (CUT != 0) begin : cut
      reg [WIDTH-1:0] held = {WIDTH{1'b0}};
      always @(posedge clock) if (enable) held <= in;
      assign out = held;
    end else begin : uncut
      assign out = in;
    end
  endgenerate
endmodule
