// The smallest division with remainder: one subtractor, and no shifter. The divisor climbs a place in each cycle for
// as long as it fits into the dividend, and gives a bit of the quotient for each place on its way down.
// x / 0 is all ones, or 1 for a negative signed x; x % 0 is x.
module hwcc_serial_divider #(
  parameter WIDTH = 32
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
  localparam PLACE_BITS = WIDTH > 2 ? $clog2(WIDTH) : 2;
  localparam LAST = WIDTH - 1;

  reg climbing = 1'b0;
  reg descending = 1'b0;
  reg wants_quotient = 1'b0;
  reg wants_remainder = 1'b0;
  reg negative = 1'b0;
  reg [PLACE_BITS-1:0] place = {PLACE_BITS{1'b0}};
  reg [WIDTH-1:0] remainder = {WIDTH{1'b0}};
  reg [WIDTH-1:0] quotient = {WIDTH{1'b0}};
  reg [WIDTH-1:0] divisor = {WIDTH{1'b0}};

  wire a_negative = operation[1] & a[WIDTH-1];
  wire b_negative = operation[1] & b[WIDTH-1];
  wire [WIDTH-1:0] a_size, b_size;
  hwcc_negator #(WIDTH) a_negator (a_negative, a, a_size);
  hwcc_negator #(WIDTH) b_negator (b_negative, b, b_size);

  wire [WIDTH:0] difference = {1'b0, remainder} - {1'b0, divisor};
  wire fits = !difference[WIDTH];
  wire [WIDTH:0] extended = {quotient, fits};
  // Only a divisor of zero gets to the last place with its top bit clear.
  wire climbs = climbing && fits && !divisor[WIDTH-1] && place != LAST[PLACE_BITS-1:0];
  wire last = place == {PLACE_BITS{1'b0}};

  always @(posedge clock) begin
    climbing <= !reset && (start || climbs);
    descending <= !reset && (climbing && !climbs || descending && !last);
    done <= !reset && descending && last;
    if (start) begin
      wants_quotient <= !operation[0];
      wants_remainder <= operation[0];
      negative <= a_negative ^ (b_negative & !operation[0]);
      place <= {PLACE_BITS{1'b0}};
      remainder <= a_size;
      quotient <= {WIDTH{1'b0}};
      divisor <= b_size;
    end else begin
      if (climbs || descending) begin
        place <= place + {{PLACE_BITS-1{descending}}, 1'b1};
        divisor <= descending ? divisor >> 1 : divisor << 1;
      end
      if (descending) quotient <= extended[WIDTH-1:0];
      if (descending && fits) remainder <= difference[WIDTH-1:0];
    end
  end

  // With a flag for each, synthesis drops the half that a design never asks for.
  wire [WIDTH-1:0] size = quotient & {WIDTH{wants_quotient}} | remainder & {WIDTH{wants_remainder}};
  hwcc_negator #(WIDTH) result_negator (negative, size, result);
endmodule
