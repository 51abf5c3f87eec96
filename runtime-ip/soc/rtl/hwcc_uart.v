// The firmware's side of the serial line, with room for one byte in each direction.
//
//   0  DATA              a read takes the byte received; a write sends a byte, and is lost unless TX_READY
//   4  STATUS            bit 0 RX_READY, 1 TX_READY, 2 TX_IDLE (all has left), 3 OVERRUN (until DATA is read)
//   8  INTERRUPT_ENABLE  bit 0 interrupts while RX_READY, and bit 1 while TX_READY
module hwcc_uart (
  input wire clock,
  input wire reset,

  input wire cyc,
  input wire stb,
  input wire we,
  input wire [31:0] adr,
  input wire [3:0] sel,
  input wire [31:0] wdata,
  output reg [31:0] rdata,
  output wire ack,
  output wire err,
  output wire irq,

  input wire [7:0] rx_data,
  input wire rx_valid,
  output reg [7:0] tx_data = 8'd0,
  output reg tx_valid = 1'b0,
  input wire tx_ready
);
  localparam [2:0] DATA = 0, STATUS = 1, INTERRUPT_ENABLE = 2;

  reg [7:0] received = 8'd0;
  reg has_received = 1'b0, overrun = 1'b0;
  reg [1:0] interrupt_enable = 2'b00;

  wire [3:0] status = {overrun, !tx_valid && tx_ready, !tx_valid, has_received};
  assign irq = |(status[1:0] & interrupt_enable);

  wire [2:0] register = adr[4:2];
  assign ack = cyc && stb && register <= INTERRUPT_ENABLE;
  assign err = cyc && stb && register > INTERRUPT_ENABLE;

  always @*
    case (register)
      DATA: rdata = {24'd0, received};
      STATUS: rdata = {28'd0, status};
      default: rdata = {30'd0, interrupt_enable};
    endcase

  wire writes = cyc && stb && sel[0] && we;
  wire takes = cyc && stb && sel[0] && !we && register == DATA;

  always @(posedge clock) begin
    if (takes) {has_received, overrun} <= 2'b00;
    if (rx_valid) begin
      if (has_received && !takes) overrun <= 1'b1;
      else {received, has_received} <= {rx_data, 1'b1};
    end

    if (tx_valid) tx_valid <= !tx_ready;
    else if (writes && register == DATA) {tx_data, tx_valid} <= {wdata[7:0], 1'b1};

    if (writes && register == INTERRUPT_ENABLE) interrupt_enable <= wdata[1:0];
    if (reset) {has_received, overrun, tx_valid, interrupt_enable} <= 5'd0;
  end

  wire unused = &{adr, sel, wdata};
endmodule
