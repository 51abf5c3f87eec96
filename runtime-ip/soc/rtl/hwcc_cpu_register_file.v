// x0 to x31, in block RAM: a value comes in the cycle after its number. Block RAM does not say what a read gives while
// the same word is written, so `stale` then asks the processor to wait for the next read.
module hwcc_cpu_register_file (
  input wire clock,

  input wire [4:0] rs1_number,
  input wire [4:0] rs2_number,
  output reg [31:0] rs1,
  output reg [31:0] rs2,
  output reg stale = 1'b0,

  input wire write,
  input wire [4:0] rd_number,
  input wire [31:0] rd
);
  (* no_rw_check *) reg [31:0] registers [0:31];

  integer number;
  initial for (number = 0; number < 32; number = number + 1) registers[number] = 32'd0;

  wire changes = write && rd_number != 5'd0;

  always @(posedge clock) begin
    if (changes) registers[rd_number] <= rd;
    rs1 <= registers[rs1_number];
    rs2 <= registers[rs2_number];
    stale <= changes && (rd_number == rs1_number || rd_number == rs2_number);
  end
endmodule
