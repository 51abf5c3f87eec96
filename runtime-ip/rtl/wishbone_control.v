// The control register of an accelerator, and notify_caller: the write that tells the caller how the call ended.
// A caller that polls may start the next call before that write is through. So the notice has registers of its own,
// and the function waits for it.
module hwcc_wishbone_control (
  input wire clock,
  input wire reset,

  input wire write, // only while idle
  input wire read,
  input wire [3:0] sel,
  input wire [31:2] wdata,
  output wire [31:0] rdata,
  output wire idle,
  output wire irq,

  output wire start,
  input wire finished,
  input wire trapped,

  output reg notifying = 1'b0,
  output reg [31:2] notice_address = 30'd0,
  output reg [1:0] notice = 2'd0,
  input wire notice_taken
);
  localparam [1:0] IDLE = 2'd0, RUNNING = 2'd1;

  reg [1:0] state = IDLE;
  reg [31:2] address = 30'd0;
  reg starting = 1'b0;
  wire has_address = |address;
  wire writes = write & |sel;
  // With one condition for each byte, the flip-flops' own reset does the work.
  wire [3:0] clears = {4{reset}} | {4{writes}} & ~sel;

  assign rdata = {address, state};
  assign idle = state == IDLE;
  assign irq = state[1] & !has_address;
  assign start = starting & !notifying;

  always @(posedge clock) begin
    if (start) starting <= 1'b0;
    if (notice_taken) notifying <= 1'b0;
    if (read & sel[0] & state[1]) state <= IDLE;
    if (writes) begin
      state <= RUNNING;
      starting <= 1'b1;
      address <= wdata;
    end
    if (clears[0]) address[7:2] <= 6'd0;
    if (clears[1]) address[15:8] <= 8'd0;
    if (clears[2]) address[23:16] <= 8'd0;
    if (clears[3]) address[31:24] <= 8'd0;
    if (finished) begin
      state <= {1'b1, trapped};
      notice <= {1'b1, trapped};
      notice_address <= address;
      notifying <= has_address;
    end
    if (reset) begin
      state <= IDLE;
      starting <= 1'b0;
      notifying <= 1'b0;
    end
  end
endmodule
