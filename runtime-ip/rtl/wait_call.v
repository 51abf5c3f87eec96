// __builtin_wait_call: calls the accelerator whose control register is at `callee`. In one bus cycle it writes the
// parameters and then the mailbox's address to control. It waits, off the bus, for a write to the mailbox. In a second
// bus cycle it reads the result and then control. `callee` and `words` must stay as they are until `done` or `failed`.
module hwcc_wait_call #(
  parameter PARAMETER_WORDS = 0,
  parameter RESULT_WORDS = 0,
  parameter [31:0] TIMEOUT = 0 // for how many cycles a busy callee is tried again
) (
  input wire clock,
  input wire reset,

  input wire start,
  input wire [31:0] callee,
  input wire [32*PARAMETER_WORDS+31:0] words, // the parameters, above the address of the mailbox
  output wire done,
  output wire failed,
  output reg [32*(RESULT_WORDS > 0 ? RESULT_WORDS : 1)-1:0] result = 0,

  output wire expecting,
  input wire notice,

  output wire cyc,
  output wire we,
  output wire [31:2] adr,
  output wire [3:0] sel,
  output wire [31:0] wdata,
  input wire [31:0] rdata,
  input wire ack,
  input wire err
);
  localparam [2:0] IDLE = 3'd0, YIELDING = 3'd1, WAITING = 3'd2, WRITING = 3'd4, PROBING = 3'd5, READING = 3'd6;
  localparam [1:0] RETURNED = 2'd2;
  localparam BITS = $clog2(PARAMETER_WORDS + RESULT_WORDS + 2);
  localparam TIME_BITS = $clog2({1'b0, TIMEOUT} + 33'd2);
  localparam [31:0] LAST_PARAMETER = PARAMETER_WORDS, LAST_RESULT = PARAMETER_WORDS + RESULT_WORDS;
  localparam [31:0] FIRST_WRITE = PARAMETER_WORDS > 0 ? 1 : 0, FIRST_READ = RESULT_WORDS > 0 ? PARAMETER_WORDS + 1 : 0;

  reg [2:0] phase = IDLE;
  reg [BITS-1:0] word = 0; // of the callee's registers
  reg [TIME_BITS-1:0] patience = 0;
  reg notified = 1'b0, spoiled = 1'b0;

  wire [31:0] position = {{32 - BITS{1'b0}}, word};
  wire at_control = word == 0;
  wire is_callable = callee != 32'd0 && callee[1:0] == 2'd0;
  wire answered = cyc & (ack | err);
  wire ending = phase == READING & at_control & answered;

  assign cyc = phase[2];
  assign we = phase == WRITING;
  assign adr = callee[31:2] + position[29:0];
  assign sel = {3'b111, phase != PROBING};
  assign wdata = position > LAST_PARAMETER ? words[31:0] : words[32*position +: 32];
  assign expecting = phase == WAITING | we & at_control;
  assign done = ending & ack & rdata[1:0] == RETURNED & !spoiled;
  assign failed = start & !is_callable
      | we & err & position != FIRST_WRITE
      | phase == PROBING & (err | ack & patience == 0)
      | ending & !done;

  integer i;
  always @(posedge clock) begin
    if (patience != 0 && phase != WAITING) patience <= patience - 1'b1;
    if (notice) notified <= 1'b1;
    case (phase)
      IDLE: begin
        if (start) phase <= WRITING;
        word <= FIRST_WRITE[BITS-1:0];
        patience <= TIMEOUT[TIME_BITS-1:0];
        notified <= 1'b0;
        spoiled <= 1'b0;
      end
      WRITING:
        if (err) begin
          phase <= PROBING;
          word <= 0;
        end else if (ack & at_control) begin
          phase <= WAITING;
          word <= FIRST_READ[BITS-1:0];
        end else if (ack) word <= position == LAST_PARAMETER ? 0 : word + 1'b1;
      PROBING: if (ack) phase <= YIELDING;
      YIELDING: begin
        phase <= WRITING;
        word <= FIRST_WRITE[BITS-1:0];
      end
      WAITING: if (notice | notified) phase <= READING;
      // Control is read even after an error, so that the callee is free for others.
      default: if (answered) begin
        for (i = 0; i < RESULT_WORDS; i = i + 1) if (position == FIRST_READ + i) result[32*i +: 32] <= rdata;
        if (err) spoiled <= 1'b1;
        word <= position == LAST_RESULT ? 0 : word + 1'b1;
      end
    endcase
    if (reset | done | failed) phase <= IDLE;
  end
endmodule
