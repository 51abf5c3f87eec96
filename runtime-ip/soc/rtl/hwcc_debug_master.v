// Lets a host on the serial line stop the processor, and read and write the bus. A line break and then the byte `A`
// attach it. From there until `D` it owns the line, and answers each command; words go low byte first.
//
//   A                     ff 68 77 01 K      attach; the last of the four bytes is the protocol's version
//   H                     K                  halt
//   X                     K                  reset the system, and halt before the first instruction
//   G                     K                  go on
//   P                     word K             the program counter, plus 1 if halted
//   R address count       words K            read count + 1 words; E for K after a bus error
//   W address count words K                  write them, likewise
//   D                     K                  detach
//
// Any other command gets `?`. A break ends whatever was going on, even a bus cycle that nobody answers.
module hwcc_debug_master (
  input wire clock,
  input wire reset,

  input wire [7:0] rx_data,
  input wire rx_valid,
  input wire line_break,
  output wire takes_rx, // the byte is not for the firmware
  output wire [7:0] tx_data,
  output wire tx_valid,
  input wire tx_ready,
  output wire attached,

  output reg halt = 1'b0,
  input wire halted,
  input wire [31:2] pc,
  output reg reset_request = 1'b0,

  output wire cyc,
  output wire stb,
  output reg we = 1'b0,
  output wire [31:0] adr,
  output wire [3:0] sel,
  output wire [31:0] wdata,
  input wire [31:0] rdata,
  input wire ack,
  input wire err
);
  localparam [31:0] GREETING = 32'h0177_68ff;
  localparam [3:0]
    DETACHED = 0, ALERTED = 1, COMMAND = 2, HALTING = 3, ADDRESS = 4, COUNT = 5,
    RECEIVING = 6, ACCESSING = 7, SENDING = 8, CONCLUDING = 9, DETACHING = 10;
  localparam [1:0] GOOD = 0, BUS_ERROR = 1, UNKNOWN = 2;

  reg [3:0] state = DETACHED;
  reg [1:0] outcome = GOOD;
  reg [1:0] byte_count = 2'd0;
  reg [7:0] words_left = 8'd0; // after this one
  reg [31:2] address = 30'd0;
  reg [31:0] word = 32'd0;

  wire attaches = state == ALERTED && rx_data == "A";
  assign attached = state != DETACHED && state != ALERTED;
  assign takes_rx = attached || attaches;
  assign tx_valid = state == SENDING || state == CONCLUDING || state == DETACHING;
  assign tx_data = state == SENDING ? word[7:0] : outcome == GOOD ? "K" : outcome == BUS_ERROR ? "E" : "?";

  assign cyc = state == ACCESSING;
  assign stb = cyc;
  assign adr = {address, 2'b00};
  assign sel = 4'b1111;
  assign wdata = word;

  wire shifts = state == SENDING ? tx_ready : rx_valid && (state == ADDRESS || state == RECEIVING);
  wire word_ends = shifts && &byte_count;
  wire answered = cyc && (ack || err);
  wire advances = answered && we || word_ends && state == SENDING;
  wire is_last = words_left == 8'd0;

  always @(posedge clock) begin
    if (shifts) word <= {rx_data, word[31:8]};
    else if (state == ALERTED) word <= GREETING;
    else if (state == COMMAND) word <= {pc, 1'b0, halted};
    else if (answered) word <= ack ? rdata : 32'd0;

    if (state == COUNT) {address, words_left} <= {word[31:2], rx_data};
    else if (advances) {address, words_left} <= {address + 30'd1, words_left - 8'd1};
    else if (state == ALERTED || state == COMMAND) words_left <= 8'd0;

    if (state == ALERTED) byte_count <= 2'd0;
    else if (shifts) byte_count <= byte_count + 2'd1;
  end

  always @(posedge clock) begin
    reset_request <= 1'b0;
    case (state)
      ALERTED: begin
        outcome <= GOOD;
        if (rx_valid) state <= attaches ? SENDING : DETACHED;
      end
      COMMAND:
        if (rx_valid) begin
          outcome <= GOOD;
          we <= rx_data == "W";
          case (rx_data)
            "H": {halt, state} <= {1'b1, HALTING};
            "X": {halt, reset_request, state} <= {2'b11, HALTING};
            "G": {halt, state} <= {1'b0, CONCLUDING};
            "P": state <= SENDING;
            "R", "W": state <= ADDRESS;
            "D": state <= DETACHING;
            default: {outcome, state} <= {UNKNOWN, CONCLUDING};
          endcase
        end
      HALTING: if (halted) state <= CONCLUDING;
      ADDRESS: if (word_ends) state <= COUNT;
      COUNT: if (rx_valid) state <= we ? RECEIVING : ACCESSING;
      RECEIVING: if (word_ends) state <= ACCESSING;
      ACCESSING: begin
        if (err) outcome <= BUS_ERROR;
        if (answered) state <= !we ? SENDING : is_last ? CONCLUDING : RECEIVING;
      end
      SENDING: if (word_ends) state <= is_last ? CONCLUDING : ACCESSING;
      CONCLUDING: if (tx_ready) state <= COMMAND;
      DETACHING: if (tx_ready) state <= DETACHED;
      default: ;
    endcase
    if (line_break) state <= ALERTED;
    if (reset) {halt, state} <= {1'b0, DETACHED};
  end
endmodule
