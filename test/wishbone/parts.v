// Lies between a master and the bus. It delays each transfer by 0 to MOST_WAITS cycles, and answers it with ERR itself
// where the transfer's bit of `errors` is set.
module obstacle #(parameter MOST_WAITS = 0, SEED = 1) (
  input wire clock, input wire stb, output wire passed, input wire ack, input wire bus_err, output wire err
);
  integer seed = SEED, waits = 0;
  reg [31:0] errors = 0;
  wire due = stb & waits == 0;
  assign passed = due & !errors[0];
  assign err = bus_err | due & errors[0];
  always @(posedge clock)
    if (ack | err) begin
      waits <= $random(seed) & 1 ? $unsigned($random(seed)) % (MOST_WAITS + 1) : 0;
      errors <= errors >> 1;
    end else if (stb && waits > 0) waits <= waits - 1;
endmodule

module ram (
  input wire clock, input wire stb, input wire we, input wire [31:0] adr, input wire [3:0] sel, input wire [31:0] wdata,
  output wire [31:0] rdata
);
  reg [31:0] words [0:255];
  integer at;
  initial for (at = 0; at < 256; at = at + 1) words[at] = 0;
  assign rdata = words[adr[9:2]];
  always @(posedge clock)
    if (stb & we) for (at = 0; at < 4; at = at + 1) if (sel[at]) words[adr[9:2]][8*at +: 8] <= wdata[8*at +: 8];
endmodule
