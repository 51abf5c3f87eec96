// Does the steps in the file that +host names, and prints each byte that it hears. A step is a line with two
// hexadecimal numbers: its kind and its argument.
module serial_host #(parameter CLOCKS_PER_BIT = 4) (input wire clock, input wire heard, output reg line = 1);
  localparam SEND = 1, HOLD_LOW = 2, WAIT = 3, AWAIT_SILENCE = 4;

  task hold(input level, input integer cycles);
    begin
      line <= level;
      repeat (cycles) @(posedge clock);
    end
  endtask

  reg [8*256-1:0] name;
  reg [7:0] kind, received;
  reg [23:0] argument;
  integer file, sent, taken, silence;

  initial
    if ($value$plusargs("host=%s", name)) begin
      file = $fopen(name, "r");
      hold(1, 8);
      while ($fscanf(file, "%h %h", kind, argument) == 2)
        case (kind)
          SEND: for (sent = 0; sent < 10; sent = sent + 1) hold({1'b1, argument[7:0], 1'b0} >> sent, CLOCKS_PER_BIT);
          HOLD_LOW: begin
            hold(0, argument);
            hold(1, CLOCKS_PER_BIT);
          end
          WAIT: hold(1, argument);
          AWAIT_SILENCE: begin
            for (silence = 0; silence < 20 * CLOCKS_PER_BIT; silence = heard ? silence + 1 : 0) @(posedge clock);
            $display("silence");
          end
        endcase
      $finish;
    end

  always @(negedge heard) begin
    repeat (CLOCKS_PER_BIT / 2) @(posedge clock);
    for (taken = 0; taken < 8; taken = taken + 1) begin
      repeat (CLOCKS_PER_BIT) @(posedge clock);
      received[taken] = heard;
    end
    repeat (CLOCKS_PER_BIT) @(posedge clock);
    if (heard) $display("byte %h", received);
    else $display("fault: a frame has no stop bit");
  end
endmodule
