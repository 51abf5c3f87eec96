// An RV32IM processor with machine mode, in two stages: it fetches the next instruction while it executes this one.
// It never fetches past a jump, a branch or a system instruction, so there is nothing to predict and nothing to undo.
//
//   cycle     0     1     2     3     4     5     6     7     8     9
//   fetch     add   add   lw    lw    bne   bne               sub   sub    (from a RAM with one wait state)
//   execute               add         lw    lw    lw    bne
//
// `pc` is the address of the oldest instruction that has not retired, which makes every trap precise.
module hwcc_cpu #(
  parameter [31:0] RESET_ADDRESS = 0,
  parameter SERIAL_MULTIPLIER = 0, // 1 for parts that have no multipliers
  parameter TRAP_MISALIGNED = 0 // 1 makes a misaligned load or store an exception
) (
  input wire clock,
  input wire reset,
  input wire irq, // a level: mip.MEIP

  input wire halt, // stops the processor between two instructions, for as long as it is high
  output wire halted,
  output reg [31:0] pc = RESET_ADDRESS,

  output wire fetch_cyc,
  output wire fetch_stb,
  output wire [31:0] fetch_adr,
  input wire [31:0] fetch_rdata,
  input wire fetch_ack,
  input wire fetch_err,

  output wire data_cyc,
  output wire data_stb,
  output wire data_we,
  output wire [31:0] data_adr,
  output wire [3:0] data_sel,
  output wire [31:0] data_wdata,
  input wire [31:0] data_rdata,
  input wire data_ack,
  input wire data_err
);
  localparam [2:0]
    STARTING = 0, // Wishbone allows no request in the first cycle after reset
    FETCHING = 1, // drops what was fetched ahead, and fetches from pc; a halted processor stays here
    EXECUTING = 2,
    WAITING = 3, // for a load, a store, a product or a quotient
    SLEEPING = 4; // after wfi

  localparam [3:0]
    MISALIGNED_JUMP = 0, FETCH_FAULT = 1, ILLEGAL_INSTRUCTION = 2, BREAKPOINT = 3,
    MISALIGNED_LOAD = 4, LOAD_FAULT = 5, MISALIGNED_STORE = 6, STORE_FAULT = 7,
    ENVIRONMENT_CALL = 11, EXTERNAL_INTERRUPT = 11;

  reg [2:0] state = STARTING;

  // The instruction, and its operands.
  wire [31:0] instruction, incoming, immediate, rs1, rs2;
  wire fetch_busy, fetch_failed, operands_stale;
  wire is_alu, is_lui, is_auipc, is_jump, is_branch, is_load, is_store, is_multiply, is_divide;
  wire is_csr, is_ecall, is_ebreak, is_mret, is_wfi, is_known;
  wire falls_through, uses_immediate, is_pc_relative, alternate;
  wire [2:0] funct3 = instruction[14:12];
  wire [4:0] rd = instruction[11:7];

  hwcc_cpu_decoder decoder (
    .instruction(instruction), .immediate(immediate),
    .is_alu(is_alu), .is_lui(is_lui), .is_auipc(is_auipc), .is_jump(is_jump), .is_branch(is_branch),
    .is_load(is_load), .is_store(is_store), .is_multiply(is_multiply), .is_divide(is_divide),
    .is_csr(is_csr), .is_ecall(is_ecall), .is_ebreak(is_ebreak), .is_mret(is_mret), .is_wfi(is_wfi),
    .is_known(is_known), .falls_through(falls_through), .uses_immediate(uses_immediate),
    .is_pc_relative(is_pc_relative), .alternate(alternate)
  );

  wire [31:0] alu_result;
  wire condition;
  hwcc_cpu_alu alu (
    .funct3(funct3), .alternate(alternate), .is_branch(is_branch),
    .a(rs1), .b(uses_immediate ? immediate : rs2), .result(alu_result), .condition(condition)
  );

  wire [31:0] following = pc + 32'd4;
  wire [31:0] address = (is_pc_relative ? pc : rs1) + immediate;
  wire [31:0] target = {address[31:1], address[0] && !is_jump};
  wire jumps = is_jump || is_branch && condition;

  // What happens in this cycle. Each signal waits only for the checks that concern it: the slow ones are `condition`
  // and `address`.
  wire wants_interrupt, wants_wake, csr_allowed;
  wire ready = state == EXECUTING && !fetch_busy && !operands_stale && !halt;
  wire interrupted = ready && wants_interrupt;
  wire issue = ready && !wants_interrupt;
  wire illegal = !is_known || is_csr && !csr_allowed;
  wire execute = issue && !fetch_failed && !illegal;
  wire is_access = is_load || is_store;
  wire is_slow = is_access || is_multiply || is_divide;
  wire misaligned = TRAP_MISALIGNED != 0 && (funct3[1] ? address[1:0] != 2'd0 : funct3[0] && address[0]);
  wire refused = is_ecall || is_ebreak || is_access && misaligned || jumps && address[1];

  wire access_done, access_failed, product_done, quotient_done;
  wire finish = access_done || product_done || quotient_done;
  wire trap = interrupted || issue && (!execute || refused) || access_failed;
  wire retire = execute && !refused && !is_slow || finish;
  wire restart = state == FETCHING && !fetch_busy && !halt;
  assign halted = state == FETCHING && !fetch_busy && halt;

  reg [3:0] cause;
  reg [31:0] trap_value;
  always @*
    if (state == WAITING) {cause, trap_value} = {data_we ? STORE_FAULT : LOAD_FAULT, data_adr};
    else if (wants_interrupt) {cause, trap_value} = {EXTERNAL_INTERRUPT, 32'd0};
    else if (fetch_failed) {cause, trap_value} = {FETCH_FAULT, pc};
    else if (illegal) {cause, trap_value} = {ILLEGAL_INSTRUCTION, instruction};
    else if (is_ecall) {cause, trap_value} = {ENVIRONMENT_CALL, 32'd0};
    else if (is_ebreak) {cause, trap_value} = {BREAKPOINT, pc};
    else {cause, trap_value} = {is_load ? MISALIGNED_LOAD : is_store ? MISALIGNED_STORE : MISALIGNED_JUMP, target};

  wire [31:0] csr_value, mtvec, mepc;
  hwcc_cpu_csrs csrs (
    .clock(clock), .reset(reset), .counting(!halted),
    .number(instruction[31:20]), .funct3(funct3), .source(instruction[19:15]), .rs1(rs1),
    .allowed(csr_allowed), .value(csr_value), .access(execute && is_csr),
    .irq(irq), .wants_interrupt(wants_interrupt), .wants_wake(wants_wake),
    .trap(trap), .trap_is_interrupt(interrupted), .trap_cause(cause), .trap_pc(pc[31:2]), .trap_value(trap_value),
    .trap_return(execute && is_mret), .mtvec(mtvec), .mepc(mepc)
  );

  always @(posedge clock)
    if (reset) pc <= RESET_ADDRESS;
    else if (trap) pc <= mtvec;
    else if (retire) pc <= state == WAITING ? following : jumps ? {address[31:2], 2'b00} : is_mret ? mepc : following;

  always @(posedge clock)
    if (reset) state <= STARTING;
    else if (trap) state <= FETCHING;
    else
      case (state)
        FETCHING: if (restart) state <= EXECUTING;
        EXECUTING:
          if (halt) state <= FETCHING;
          else if (issue) state <= is_slow ? WAITING : falls_through ? EXECUTING : is_wfi ? SLEEPING : FETCHING;
        WAITING: if (finish) state <= EXECUTING;
        SLEEPING: if (wants_wake || halt) state <= FETCHING;
        default: state <= FETCHING;
      endcase

  hwcc_cpu_fetch fetch (
    .clock(clock), .reset(reset),
    .start(restart || issue && falls_through), .address(state == FETCHING ? pc : following), .busy(fetch_busy),
    .instruction(instruction), .incoming(incoming), .failed(fetch_failed),
    .cyc(fetch_cyc), .stb(fetch_stb), .adr(fetch_adr), .rdata(fetch_rdata), .ack(fetch_ack), .err(fetch_err)
  );

  // The slow units keep their own operands, for the next instruction arrives while they work.
  wire [31:0] loaded, product, quotient;
  hwcc_cpu_load_store load_store (
    .clock(clock), .reset(reset),
    .start(execute && is_access && !misaligned), .is_store(is_store), .funct3(funct3), .address(address), .value(rs2),
    .done(access_done), .failed(access_failed), .loaded(loaded),
    .cyc(data_cyc), .stb(data_stb), .we(data_we), .adr(data_adr), .sel(data_sel), .wdata(data_wdata),
    .rdata(data_rdata), .ack(data_ack), .err(data_err)
  );
  hwcc_cpu_multiplier #(.SERIAL(SERIAL_MULTIPLIER)) multiplier (
    .clock(clock), .reset(reset), .start(execute && is_multiply), .operation(funct3[1:0]), .a(rs1), .b(rs2),
    .done(product_done), .result(product)
  );
  hwcc_cpu_divider divider (
    .clock(clock), .reset(reset), .start(execute && is_divide), .operation(funct3[1:0]), .a(rs1), .b(rs2),
    .done(quotient_done), .result(quotient)
  );

  reg [4:0] awaited_rd = 5'd0;
  always @(posedge clock) if (issue) awaited_rd <= is_store ? 5'd0 : rd;

  wire [31:0] quick_result =
    is_alu ? alu_result : is_auipc ? address : is_lui ? immediate : is_csr ? csr_value : following;
  wire [31:0] slow_result = data_cyc ? loaded : product_done ? product : quotient;
  wire writes_at_once = is_alu || is_auipc || is_lui || is_csr || is_jump && !address[1];

  hwcc_cpu_register_file register_file (
    .clock(clock), .rs1_number(incoming[19:15]), .rs2_number(incoming[24:20]),
    .rs1(rs1), .rs2(rs2), .stale(operands_stale),
    .write(execute && writes_at_once || finish),
    .rd_number(state == WAITING ? awaited_rd : rd), .rd(state == WAITING ? slow_result : quick_result)
  );

  wire unused = &{incoming[31:25], incoming[14:0]};
endmodule
