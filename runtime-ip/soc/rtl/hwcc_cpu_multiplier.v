// mul, mulh, mulhsu and mulhu. The result comes in the cycle after `start`, or with SERIAL 32 cycles later, from a
// shift and an addition for each bit of b. The top bit of a signed b weighs -2^31, so there the last step subtracts.
module hwcc_cpu_multiplier #(
  parameter SERIAL = 0
) (
  input wire clock,
  input wire reset,
  input wire start, // the operands and the operation are taken in this cycle
  input wire [1:0] operation,
  input wire [31:0] a,
  input wire [31:0] b,
  output reg done = 1'b0,
  output wire [31:0] result // valid with done
);
  localparam [1:0] MUL = 0, MULH = 1, MULHU = 3;

  reg wants_low = 1'b0;
  reg signed [32:0] multiplicand = 33'd0;
  wire [63:0] product;
  assign result = wants_low ? product[31:0] : product[63:32];

  always @(posedge clock)
    if (start) begin
      wants_low <= operation == MUL;
      multiplicand <= {operation != MULHU && a[31], a};
    end

  generate
    if (SERIAL != 0) begin : serial
      reg busy = 1'b0;
      reg b_is_signed = 1'b0;
      reg [4:0] step = 5'd0;
      reg [32:0] high = 33'd0;
      reg [31:0] low = 32'd0; // the bits of b leave as those of the product come in
      wire last = &step;
      wire subtracts = last && b_is_signed;
      wire [33:0] addend = low[0] ? {multiplicand[32], multiplicand} : 34'd0;
      wire [33:0] sum = {high[32], high} + (addend ^ {34{subtracts}}) + {33'd0, subtracts};
      assign product = {high[31:0], low};

      always @(posedge clock) begin
        busy <= !reset && (start || busy && !last);
        done <= !reset && busy && last;
        if (start) {b_is_signed, step, high, low} <= {operation == MULH, 5'd0, 33'd0, b};
        else if (busy) {step, high, low} <= {step + 5'd1, sum, low[31:1]};
      end
    end else begin : parallel
      reg signed [32:0] factor = 33'd0;
      assign product = multiplicand * factor;

      always @(posedge clock) begin
        done <= !reset && start;
        if (start) factor <= {operation == MULH && b[31], b};
      end
    end
  endgenerate
endmodule
