// General-purpose pins, each with a direction and an interrupt on either edge. Inputs pass two flip-flops, since they
// may change at any time.
//
//    0  IN           the pins' levels
//    4  OUT          what the driven pins show
//    8  DIRECTION    1 drives the pin
//   12  RISE_ENABLE  1 lets a rising edge set the pin's bit of PENDING
//   16  FALL_ENABLE  likewise a falling edge
//   20  PENDING      writing 1 clears a bit; `irq` is high while any is set
module hwcc_gpio #(
  parameter PINS = 8 // 1 to 32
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

  input wire [PINS-1:0] pins_in,
  output reg [PINS-1:0] pins_out = 0,
  output reg [PINS-1:0] pins_drive = 0,
  output wire irq
);
  localparam [2:0] IN = 0, OUT = 1, DIRECTION = 2, RISE_ENABLE = 3, FALL_ENABLE = 4, PENDING = 5;

  reg [PINS-1:0] sampled = 0, levels = 0, previous = 0;
  reg [PINS-1:0] rise_enable = 0, fall_enable = 0, pending = 0;

  wire [2:0] register = adr[4:2];
  assign ack = cyc && stb && register <= PENDING;
  assign err = cyc && stb && register > PENDING;
  assign irq = |pending;

  always @* begin
    rdata = 32'd0;
    case (register)
      IN: rdata[PINS-1:0] = levels;
      OUT: rdata[PINS-1:0] = pins_out;
      DIRECTION: rdata[PINS-1:0] = pins_drive;
      RISE_ENABLE: rdata[PINS-1:0] = rise_enable;
      FALL_ENABLE: rdata[PINS-1:0] = fall_enable;
      default: rdata[PINS-1:0] = pending;
    endcase
  end

  wire writes = cyc && stb && we;
  wire [31:0] lanes = {{8{sel[3]}}, {8{sel[2]}}, {8{sel[1]}}, {8{sel[0]}}};
  wire [PINS-1:0] ones = wdata[PINS-1:0] & lanes[PINS-1:0];
  wire [PINS-1:0] kept = ~lanes[PINS-1:0];
  wire [PINS-1:0] edges = levels & ~previous & rise_enable | ~levels & previous & fall_enable;

  always @(posedge clock) begin
    {previous, levels, sampled} <= {levels, sampled, pins_in};
    pending <= (writes && register == PENDING ? pending & ~ones : pending) | edges;
    if (writes)
      case (register)
        OUT: pins_out <= pins_out & kept | ones;
        DIRECTION: pins_drive <= pins_drive & kept | ones;
        RISE_ENABLE: rise_enable <= rise_enable & kept | ones;
        FALL_ENABLE: fall_enable <= fall_enable & kept | ones;
        default: ;
      endcase
    if (reset) {pins_out, pins_drive, rise_enable, fall_enable, pending} <= 0;
  end

  wire unused = &{adr, wdata, lanes};
endmodule
