// Tells which instruction of RV32IM, Zicsr or Zifencei a word is. The `is_` outputs look at as few bits as they can,
// and mean nothing unless `is_known` holds.
module hwcc_cpu_decoder (
  input wire [31:0] instruction,
  output reg [31:0] immediate,

  output wire is_alu,
  output wire is_lui,
  output wire is_auipc,
  output wire is_jump,
  output wire is_branch,
  output wire is_load,
  output wire is_store,
  output wire is_multiply,
  output wire is_divide,
  output wire is_csr,
  output wire is_ecall,
  output wire is_ebreak,
  output wire is_mret,
  output wire is_wfi,
  output wire is_known,

  output wire falls_through, // the next word may be fetched at once
  output wire uses_immediate, // as the ALU's second operand
  output wire is_pc_relative,
  output wire alternate // sub for add, or sra for srl
);
  localparam [4:0]
    LOAD = 5'b00000, FENCE = 5'b00011, OP_IMM = 5'b00100, AUIPC = 5'b00101, STORE = 5'b01000, OP = 5'b01100,
    LUI = 5'b01101, BRANCH = 5'b11000, JALR = 5'b11001, JAL = 5'b11011, SYSTEM = 5'b11100;

  wire [4:0] opcode = instruction[6:2];
  wire [2:0] funct3 = instruction[14:12];
  wire [6:0] funct7 = instruction[31:25];
  wire [11:0] funct12 = instruction[31:20];
  wire sign = instruction[31];

  always @*
    case (opcode)
      LUI, AUIPC: immediate = {instruction[31:12], 12'd0};
      JAL: immediate = {{12{sign}}, instruction[19:12], instruction[20], instruction[30:21], 1'b0};
      BRANCH: immediate = {{20{sign}}, instruction[7], instruction[30:25], instruction[11:8], 1'b0};
      STORE: immediate = {{20{sign}}, funct7, instruction[11:7]};
      default: immediate = {{20{sign}}, funct12};
    endcase

  wire is_privileged = opcode == SYSTEM && instruction[19:7] == 13'd0;
  assign is_alu = opcode == OP_IMM || opcode == OP && !funct7[0];
  assign is_lui = opcode == LUI;
  assign is_auipc = opcode == AUIPC;
  assign is_jump = opcode == JAL || opcode == JALR;
  assign is_branch = opcode == BRANCH;
  assign is_load = opcode == LOAD;
  assign is_store = opcode == STORE;
  assign is_multiply = opcode == OP && funct7[0] && !funct3[2];
  assign is_divide = opcode == OP && funct7[0] && funct3[2];
  assign is_csr = opcode == SYSTEM && funct3[1:0] != 2'd0;
  assign is_ecall = is_privileged && funct12 == 12'h000;
  assign is_ebreak = is_privileged && funct12 == 12'h001;
  assign is_mret = is_privileged && funct12 == 12'h302;
  assign is_wfi = is_privileged && funct12 == 12'h105;

  // fence and fence.i have nothing to do: the word after them is not fetched until every earlier access has ended.
  assign falls_through = !opcode[4];
  assign uses_immediate = !opcode[3];
  assign is_pc_relative = opcode == AUIPC || opcode == JAL || opcode == BRANCH;
  assign alternate = funct7[5] && (opcode[3] || funct3 == 3'd5);

  wire has_valid_funct7 = funct7 == 7'h00 || funct7 == 7'h20 && (funct3 == 3'd0 || funct3 == 3'd5);
  reg has_valid_fields;
  always @*
    case (opcode)
      LUI, AUIPC, JAL: has_valid_fields = 1'b1;
      JALR: has_valid_fields = funct3 == 3'd0;
      BRANCH: has_valid_fields = funct3[2:1] != 2'b01;
      LOAD: has_valid_fields = funct3[1:0] != 2'b11 && funct3[2:1] != 2'b11;
      STORE: has_valid_fields = funct3[1:0] != 2'b11 && !funct3[2];
      OP_IMM: has_valid_fields = funct3[1:0] != 2'b01 || has_valid_funct7;
      OP: has_valid_fields = has_valid_funct7 || funct7 == 7'h01;
      FENCE: has_valid_fields = funct3[2:1] == 2'b00;
      SYSTEM: has_valid_fields = is_csr || is_ecall || is_ebreak || is_mret || is_wfi;
      default: has_valid_fields = 1'b0;
    endcase
  assign is_known = instruction[1:0] == 2'b11 && has_valid_fields;
endmodule
