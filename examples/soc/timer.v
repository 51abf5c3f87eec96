// A Wishbone peripheral: writing a number of cycles starts it, and when they have passed it interrupts until it is read.
module timer (
  input wire wb_clk_i,
  input wire wb_rst_i,
  input wire wb_cyc_i,
  input wire wb_stb_i,
  input wire wb_we_i,
  input wire [31:0] wb_dat_i,
  output wire [31:0] wb_dat_o,
  output wire wb_ack_o,
  output reg irq_o
);
  reg [31:0] left;

  assign wb_dat_o = left;
  assign wb_ack_o = wb_cyc_i && wb_stb_i;

  always @(posedge wb_clk_i) begin
    if (left != 0) left <= left - 1;
    if (wb_ack_o && wb_we_i) left <= wb_dat_i;
    if (wb_ack_o && !wb_we_i) irq_o <= 1'b0;
    if (left == 1) irq_o <= 1'b1;
    if (wb_rst_i) {left, irq_o} <= 33'd0;
  end
endmodule
