// The control and status registers of machine mode, and what a trap and mret do to them. There is one source of
// interrupts, the external one, and mtvec has the direct mode only.
module hwcc_cpu_csrs (
  input wire clock,
  input wire reset,
  input wire counting,

  input wire [11:0] number,
  input wire [2:0] funct3,
  input wire [4:0] source, // the number of rs1, or an immediate
  input wire [31:0] rs1,
  output wire allowed,
  output reg [31:0] value,
  input wire access,

  input wire irq,
  output wire wants_interrupt,
  output wire wants_wake,

  input wire trap,
  input wire trap_is_interrupt,
  input wire [3:0] trap_cause,
  input wire [31:2] trap_pc,
  input wire [31:0] trap_value,
  input wire trap_return,
  output reg [31:0] mtvec = 32'd0,
  output reg [31:0] mepc = 32'd0
);
  localparam [11:0]
    MSTATUS = 12'h300, MISA = 12'h301, MIE = 12'h304, MTVEC = 12'h305, MSTATUSH = 12'h310,
    MSCRATCH = 12'h340, MEPC = 12'h341, MCAUSE = 12'h342, MTVAL = 12'h343, MIP = 12'h344,
    MCYCLE = 12'hb00, MCYCLEH = 12'hb80, CYCLE = 12'hc00, CYCLEH = 12'hc80,
    MVENDORID = 12'hf11, MARCHID = 12'hf12, MIMPID = 12'hf13, MHARTID = 12'hf14;
  localparam [31:0] RV32IM = 32'h4000_1100;
  localparam [1:0] MACHINE_MODE = 3;

  reg status_mie = 1'b0, status_mpie = 1'b0, meie = 1'b0, meip = 1'b0;
  reg cause_is_interrupt = 1'b0;
  reg [3:0] cause = 4'd0;
  reg [31:0] mscratch = 32'd0, mtval = 32'd0;
  reg [63:0] cycles = 64'd0;

  assign wants_wake = meip && meie;
  assign wants_interrupt = wants_wake && status_mie;

  reg exists;
  always @* begin
    exists = 1'b1;
    value = 32'd0;
    case (number)
      MSTATUS: value = {19'd0, MACHINE_MODE, 3'd0, status_mpie, 3'd0, status_mie, 3'd0};
      MISA: value = RV32IM;
      MIE: value[11] = meie;
      MIP: value[11] = meip;
      MTVEC: value = mtvec;
      MSCRATCH: value = mscratch;
      MEPC: value = mepc;
      MCAUSE: value = {cause_is_interrupt, 27'd0, cause};
      MTVAL: value = mtval;
      MCYCLE, CYCLE: value = cycles[31:0];
      MCYCLEH, CYCLEH: value = cycles[63:32];
      MSTATUSH, MVENDORID, MARCHID, MIMPID, MHARTID: value = 32'd0;
      default: exists = 1'b0;
    endcase
  end

  wire writes = !funct3[1] || source != 5'd0;
  wire is_read_only = number[11:10] == 2'b11;
  assign allowed = exists && !(writes && is_read_only);

  wire [31:0] operand = funct3[2] ? {27'd0, source} : rs1;
  wire [31:0] written = !funct3[1] ? operand : funct3[0] ? value & ~operand : value | operand;

  always @(posedge clock) begin
    meip <= irq;
    if (counting) cycles <= cycles + 64'd1;

    if (access && writes)
      case (number)
        MSTATUS: {status_mpie, status_mie} <= {written[7], written[3]};
        MIE: meie <= written[11];
        MTVEC: mtvec <= {written[31:2], 2'b00};
        MSCRATCH: mscratch <= written;
        MEPC: mepc <= {written[31:2], 2'b00};
        MCAUSE: {cause_is_interrupt, cause} <= {written[31], written[3:0]};
        MTVAL: mtval <= written;
        default: ;
      endcase
    else if (trap) begin
      {status_mpie, status_mie} <= {status_mie, 1'b0};
      {cause_is_interrupt, cause} <= {trap_is_interrupt, trap_cause};
      mepc <= {trap_pc, 2'b00};
      mtval <= trap_value;
    end else if (trap_return) {status_mpie, status_mie} <= {1'b1, status_mpie};

    if (reset) begin
      {status_mpie, status_mie, meie, cause_is_interrupt, cause} <= 8'd0;
      mtvec <= 32'd0;
      cycles <= 64'd0;
    end
  end
endmodule
