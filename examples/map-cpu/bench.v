// Runs program.h on the processor of runtime-ip/soc/rtl/, and writes its waves to cpu.vcd.
module bench;
  localparam [31:0] WFI = 32'h10500073;

  reg clock = 0, reset = 1;
  wire [31:0] pc;
  wire fetch_cyc, fetch_stb, fetch_ack, fetch_err, cyc, stb, we, ack, err;
  wire [31:0] fetch_adr, fetch_rdata, adr, wdata, rdata;
  wire [3:0] sel;

  hwcc_cpu cpu (
    .clock(clock), .reset(reset), .irq(1'b0), .halt(1'b0), .halted(), .pc(pc),
    .fetch_cyc(fetch_cyc), .fetch_stb(fetch_stb), .fetch_adr(fetch_adr),
    .fetch_rdata(fetch_rdata), .fetch_ack(fetch_ack), .fetch_err(fetch_err),
    .data_cyc(cyc), .data_stb(stb), .data_we(we), .data_adr(adr), .data_sel(sel), .data_wdata(wdata),
    .data_rdata(rdata), .data_ack(ack), .data_err(err)
  );
  hwcc_ram ram (
    .clock(clock), .reset(reset),
    .cyc(cyc), .stb(stb), .we(we), .adr(adr), .sel(sel), .wdata(wdata), .rdata(rdata), .ack(ack), .err(err),
    .fetch_cyc(fetch_cyc), .fetch_stb(fetch_stb), .fetch_adr(fetch_adr),
    .fetch_rdata(fetch_rdata), .fetch_ack(fetch_ack), .fetch_err(fetch_err)
  );

  integer file, at = 0, number;
  reg [8*128-1:0] line;
  reg [31:0] word;

  initial begin
    $dumpfile("cpu.vcd");
    $dumpvars(0, cpu);
    // Icarus dumps the words of an array only when each is named.
    for (number = 0; number < 32; number = number + 1) $dumpvars(0, cpu.register_file.registers[number]);

    #1 file = $fopen("program.h", "r");
    while ($fgets(line, file) != 0)
      if ($sscanf(line, "0x%h", word) == 1) begin
        ram.words[at] = word;
        at = at + 1;
      end

    repeat (4) #5 clock = !clock;
    reset = 0;
    while (ram.words[pc[11:2]] != WFI && $time < 1000000) #5 clock = !clock;
  end
endmodule
