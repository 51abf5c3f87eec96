// __builtin_wait_call: calls the accelerator whose control register is at `callee`. In one bus cycle it writes the
// parameters and then the mailbox's address to control. It waits, off the bus, for a write to the mailbox. In a second
// bus cycle it reads the result and then control. `callee` and `words` must stay as they are until `done` or `failed`.
//
// The notice may be lost, if the bus answers it with ERR. So every 1,024 cycles of waiting it looks at control itself.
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
  output wire overdue, // the callee is seen to have ended, and no notice has come
  input wire wary, // a notice may be an earlier call's, and is believed only after a look at control

  output wire has_port, // known sooner than `cyc`, for the multiplexer behind these
  output wire cyc,
  output wire we,
  output wire [31:2] adr,
  output wire [3:0] sel,
  output wire [31:0] wdata,
  input wire [31:0] rdata,
  input wire ack,
  input wire err
);
  localparam [2:0] IDLE = 3'd0, YIELDING = 3'd1, WAITING = 3'd2; // off the bus
  localparam [2:0] WRITING = 3'd4, PROBING = 3'd5, READING = 3'd6, LOOKING = 3'd7;
  localparam [1:0] UNUSED = 2'd0, RETURNED = 2'd2;
  localparam BITS = $clog2(PARAMETER_WORDS + RESULT_WORDS + 2);
  localparam LOOK_BITS = 10, TIMEOUT_BITS = $clog2({1'b0, TIMEOUT} + 33'd1);
  localparam TIME_BITS = TIMEOUT_BITS > LOOK_BITS ? TIMEOUT_BITS : LOOK_BITS;
  localparam [31:0] LAST_PARAMETER = PARAMETER_WORDS, LAST_RESULT = PARAMETER_WORDS + RESULT_WORDS;
  localparam [31:0] FIRST_WRITE = PARAMETER_WORDS > 0 ? 1 : 0, FIRST_READ = RESULT_WORDS > 0 ? PARAMETER_WORDS + 1 : 0;

  reg [2:0] stored_phase = IDLE;
  wire [2:0] phase = start ? WRITING : stored_phase; // the first write is made in the cycle of `start`
  reg [BITS-1:0] word = FIRST_WRITE[BITS-1:0]; // of the callee's registers
  reg [TIME_BITS-1:0] elapsed = 0;
  reg timed_out = 1'b0, notified = 1'b0, spoiled = 1'b0;

  wire [31:0] position = {{32 - BITS{1'b0}}, word};
  wire at_control = word == 0;
  wire is_callable = callee != 32'd0 && callee[1:0] == 2'd0;
  wire answered = cyc & (ack | err);
  wire ending = phase == READING & at_control & answered;
  wire has_notice = notice | notified;
  wire sees_end = phase == LOOKING & ack & rdata[1] & rdata[31:2] == words[31:2];

  // Parameter i is at place i modulo a power of two. Spare places repeat the last, so that the data are never X.
  localparam CHOICE_BITS = PARAMETER_WORDS > 1 ? $clog2(PARAMETER_WORDS) : 1;
  wire [32*2**CHOICE_BITS-1:0] choices;
  genvar place;
  generate
    for (place = 0; place < 2**CHOICE_BITS; place = place + 1) begin : places
      assign choices[32*place +: 32] = words[32*(place == 0 || place > PARAMETER_WORDS ? PARAMETER_WORDS : place) +: 32];
    end
  endgenerate

  assign has_port = phase[2];
  assign cyc = stored_phase[2] | start & is_callable;
  assign we = phase == WRITING;
  assign adr = callee[31:2] + position[29:0];
  assign sel = {3'b111, phase != PROBING & phase != LOOKING};
  assign wdata = at_control ? words[31:0] : choices[{word[CHOICE_BITS-1:0], 5'd0} +: 32];
  assign expecting = phase == WAITING | phase == LOOKING | we & at_control;
  assign overdue = sees_end & !has_notice;
  assign done = ending & ack & rdata[1:0] == RETURNED & !spoiled;
  assign failed = start & !is_callable
      | we & err & position != FIRST_WRITE
      | phase == PROBING & (err | ack & timed_out)
      | phase == LOOKING & (err | ack & rdata[1:0] == UNUSED)
      | ending & !done;

  integer i;
  always @(posedge clock) begin
    elapsed <= elapsed + 1'b1;
    if (elapsed == TIMEOUT[TIME_BITS-1:0]) timed_out <= 1'b1;
    if (stored_phase == IDLE) begin
      elapsed <= 0;
      timed_out <= 1'b0;
      spoiled <= 1'b0;
    end
    if (notice) notified <= 1'b1;
    if (start) stored_phase <= WRITING;
    case (phase)
      IDLE: ;
      WRITING:
        if (err) begin
          stored_phase <= PROBING;
          word <= 0;
        end else if (ack & at_control) stored_phase <= WAITING;
        else if (ack) word <= position == LAST_PARAMETER ? 0 : word + 1'b1;
      PROBING: if (ack) stored_phase <= YIELDING;
      YIELDING: begin
        stored_phase <= WRITING;
        word <= FIRST_WRITE[BITS-1:0];
      end
      WAITING:
        if (has_notice & !wary) begin
          stored_phase <= READING;
          word <= FIRST_READ[BITS-1:0];
        end else if (has_notice | &elapsed[LOOK_BITS-1:0]) begin
          stored_phase <= LOOKING;
          notified <= 1'b0;
        end
      LOOKING:
        if (sees_end) begin
          stored_phase <= READING;
          word <= FIRST_READ[BITS-1:0];
        end else if (ack) stored_phase <= WAITING;
      // Control is read even after an error, so that the callee is free for others.
      default: if (answered) begin
        for (i = 0; i < RESULT_WORDS; i = i + 1) if (position == FIRST_READ + i) result[32*i +: 32] <= rdata;
        if (err) spoiled <= 1'b1;
        word <= position == LAST_RESULT ? 0 : word + 1'b1;
      end
    endcase
    if (reset | done | failed) begin
      stored_phase <= IDLE;
      word <= FIRST_WRITE[BITS-1:0];
      notified <= 1'b0;
    end
  end
endmodule
