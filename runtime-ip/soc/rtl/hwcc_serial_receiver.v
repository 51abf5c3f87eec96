// Receives frames of a start bit, eight data bits and a stop bit, sampling each bit in its middle. A frame that is low
// throughout, stop bit too, is a break. Any other frame without a stop bit is dropped.
module hwcc_serial_receiver #(
  parameter CLOCKS_PER_BIT = 4 // at least 4
) (
  input wire clock,
  input wire reset,
  input wire rx,
  output reg [7:0] data = 8'd0,
  output reg valid = 1'b0, // for one cycle
  output reg line_break = 1'b0 // likewise
);
  localparam BITS = $clog2(CLOCKS_PER_BIT);
  localparam [31:0] WHOLE_BIT = CLOCKS_PER_BIT - 1, HALF_BIT = CLOCKS_PER_BIT / 2 - 1;
  localparam [3:0] START = 10, STOP = 1, IDLE = 0;

  reg sampled = 1'b1, level = 1'b1, previous = 1'b1;
  reg [3:0] bits_left = IDLE;
  reg [BITS-1:0] delay = 0;

  always @(posedge clock) begin
    {previous, level, sampled} <= {level, sampled, rx};
    {valid, line_break} <= 2'b00;
    if (reset) bits_left <= IDLE;
    else if (bits_left == IDLE) begin
      delay <= HALF_BIT[BITS-1:0];
      if (previous && !level) bits_left <= START;
    end else if (delay != 0) delay <= delay - 1'b1;
    else begin
      delay <= WHOLE_BIT[BITS-1:0];
      // A start bit that is over by its middle was a glitch.
      bits_left <= bits_left == START && level ? IDLE : bits_left - 4'd1;
      if (bits_left == STOP) {valid, line_break} <= {level, !level && data == 8'd0};
      else data <= {level, data[7:1]};
    end
  end
endmodule
