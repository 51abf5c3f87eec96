// Sends frames of a start bit, eight data bits and a stop bit. It takes `data` in a cycle with `valid` and `ready`.
module hwcc_serial_transmitter #(
  parameter CLOCKS_PER_BIT = 4 // at least 4
) (
  input wire clock,
  input wire reset,
  input wire [7:0] data,
  input wire valid,
  output wire ready,
  output wire tx
);
  localparam BITS = $clog2(CLOCKS_PER_BIT);
  localparam [31:0] WHOLE_BIT = CLOCKS_PER_BIT - 1;

  reg [8:0] frame = 9'h1ff;
  reg [3:0] bits_left = 4'd0;
  reg [BITS-1:0] delay = 0;

  assign ready = bits_left == 4'd0;
  assign tx = frame[0];

  always @(posedge clock)
    if (reset) {frame, bits_left} <= {9'h1ff, 4'd0};
    else if (ready) begin
      delay <= WHOLE_BIT[BITS-1:0];
      if (valid) {frame, bits_left} <= {data, 1'b0, 4'd10};
    end else if (delay != 0) delay <= delay - 1'b1;
    else begin
      delay <= WHOLE_BIT[BITS-1:0];
      {frame, bits_left} <= {1'b1, frame[8:1], bits_left - 4'd1};
    end
endmodule
