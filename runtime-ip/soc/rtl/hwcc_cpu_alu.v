// The operations of one cycle, and the conditions of branches. One adder serves sums, differences and comparisons, and
// one shifter both directions: a shift to the left is a shift to the right, seen in a mirror.
module hwcc_cpu_alu (
  input wire [2:0] funct3,
  input wire alternate, // sub for add, or sra for srl
  input wire is_branch,
  input wire [31:0] a,
  input wire [31:0] b,
  output reg [31:0] result,
  output wire condition
);
  localparam [2:0] ADD = 0, SLL = 1, SLT = 2, SLTU = 3, XOR = 4, SRL = 5, OR = 6, AND = 7;

  function [31:0] mirrored(input [31:0] word);
    mirrored = {
      word[0], word[1], word[2], word[3], word[4], word[5], word[6], word[7],
      word[8], word[9], word[10], word[11], word[12], word[13], word[14], word[15],
      word[16], word[17], word[18], word[19], word[20], word[21], word[22], word[23],
      word[24], word[25], word[26], word[27], word[28], word[29], word[30], word[31]
    };
  endfunction

  wire subtracts = is_branch || funct3[1] || alternate;
  wire is_signed = is_branch ? !funct3[1] : !funct3[0];
  wire [32:0] sum = {1'b0, a} + {1'b0, b ^ {32{subtracts}}} + {32'd0, subtracts};
  wire less = !sum[32] ^ (is_signed && a[31] != b[31]);
  assign condition = (funct3[2] ? less : a == b) ^ funct3[0];

  wire signed [32:0] unshifted = {alternate && a[31], funct3[2] ? a : mirrored(a)};
  wire [32:0] shifted = unshifted >>> b[4:0];

  always @*
    case (funct3)
      ADD: result = sum[31:0];
      SLL: result = mirrored(shifted[31:0]);
      SLT, SLTU: result = {31'd0, less};
      XOR: result = a ^ b;
      SRL: result = shifted[31:0];
      OR: result = a | b;
      AND: result = a & b;
    endcase

  wire unused = shifted[32];
endmodule
