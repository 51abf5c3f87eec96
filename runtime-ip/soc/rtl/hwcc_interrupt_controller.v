// Joins the system's interrupts into the processor's one. Each source is a level, which the handler lowers at the
// device that raised it, so there is nothing to acknowledge here.
//
//   0  PENDING  the sources' levels
//   4  ENABLE   1 lets the source interrupt
//   8  NEXT     the number of the lowest source that is pending and enabled, or -1
module hwcc_interrupt_controller #(
  parameter SOURCES = 4 // 1 to 32
) (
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

  input wire [SOURCES-1:0] sources,
  output wire irq
);
  localparam [2:0] PENDING = 0, ENABLE = 1, NEXT = 2;

  function [31:0] lowest(input [SOURCES-1:0] bits);
    integer source;
    begin
      lowest = -1;
      for (source = SOURCES - 1; source >= 0; source = source - 1) if (bits[source]) lowest = source;
    end
  endfunction

  reg [SOURCES-1:0] enable = 0;
  wire [31:0] next = lowest(sources & enable);
  assign irq = |(sources & enable);

  wire [2:0] register = adr[4:2];
  assign ack = cyc && stb && register <= NEXT;
  assign err = cyc && stb && register > NEXT;

  always @* begin
    rdata = 32'd0;
    case (register)
      PENDING: rdata[SOURCES-1:0] = sources;
      ENABLE: rdata[SOURCES-1:0] = enable;
      default: rdata = next;
    endcase
  end

  wire [31:0] lanes = {{8{sel[3]}}, {8{sel[2]}}, {8{sel[1]}}, {8{sel[0]}}};

  always @(posedge clock)
    if (reset) enable <= 0;
    else if (cyc && stb && we && register == ENABLE)
      enable <= enable & ~lanes[SOURCES-1:0] | wdata[SOURCES-1:0] & lanes[SOURCES-1:0];

  wire unused = &{adr, wdata, lanes};
endmodule
