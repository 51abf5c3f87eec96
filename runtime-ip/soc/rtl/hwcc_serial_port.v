// One serial line, shared by the firmware's UART and the debug master. While a host is attached to the debug master,
// the UART receives nothing and waits with what it has to send, so the firmware's text is delayed but not lost.
//
// `reset` is the power-on reset. The rest of the system takes `system_reset`, which the host can raise too.
module hwcc_serial_port #(
  parameter CLOCKS_PER_BIT = 4 // at least 4
) (
  input wire clock,
  input wire reset,
  output wire system_reset,

  input wire rx,
  output wire tx,

  input wire cyc,
  input wire stb,
  input wire we,
  input wire [31:0] adr,
  input wire [3:0] sel,
  input wire [31:0] wdata,
  output wire [31:0] rdata,
  output wire ack,
  output wire err,
  output wire irq,

  output wire halt,
  input wire halted,
  input wire [31:0] pc,

  output wire debug_cyc,
  output wire debug_stb,
  output wire debug_we,
  output wire [31:0] debug_adr,
  output wire [3:0] debug_sel,
  output wire [31:0] debug_wdata,
  input wire [31:0] debug_rdata,
  input wire debug_ack,
  input wire debug_err
);
  wire [7:0] rx_data, uart_data, debug_data;
  wire rx_valid, line_break, uart_valid, debug_valid, tx_ready, takes_rx, attached, reset_request;

  assign system_reset = reset || reset_request;

  hwcc_serial_receiver #(.CLOCKS_PER_BIT(CLOCKS_PER_BIT)) receiver (
    .clock(clock), .reset(reset), .rx(rx), .data(rx_data), .valid(rx_valid), .line_break(line_break)
  );

  hwcc_serial_transmitter #(.CLOCKS_PER_BIT(CLOCKS_PER_BIT)) transmitter (
    .clock(clock), .reset(reset), .tx(tx),
    .data(attached ? debug_data : uart_data), .valid(attached ? debug_valid : uart_valid), .ready(tx_ready)
  );

  hwcc_uart uart (
    .clock(clock), .reset(system_reset),
    .cyc(cyc), .stb(stb), .we(we), .adr(adr), .sel(sel), .wdata(wdata), .rdata(rdata), .ack(ack), .err(err),
    .irq(irq), .rx_data(rx_data), .rx_valid(rx_valid && !takes_rx),
    .tx_data(uart_data), .tx_valid(uart_valid), .tx_ready(tx_ready && !attached)
  );

  hwcc_debug_master debug_master (
    .clock(clock), .reset(reset),
    .rx_data(rx_data), .rx_valid(rx_valid), .line_break(line_break), .takes_rx(takes_rx),
    .tx_data(debug_data), .tx_valid(debug_valid), .tx_ready(tx_ready), .attached(attached),
    .halt(halt), .halted(halted), .pc(pc[31:2]), .reset_request(reset_request),
    .cyc(debug_cyc), .stb(debug_stb), .we(debug_we), .adr(debug_adr), .sel(debug_sel), .wdata(debug_wdata),
    .rdata(debug_rdata), .ack(debug_ack), .err(debug_err)
  );

  wire unused = &pc[1:0];
endmodule
