// Every part of the system on one bus, with a monitor on each master, a host on the serial line, and a probe through
// which a program talks to the test. system.s has the memory map.
//
//   +image=FILE   the RAM's words
//   +host=FILE    what the host does; the run ends with it
//   +tohost=HEX   a write here ends the run, as one to the probe's EXIT does
//   +noise=SEED   random wait states, halts and interrupts
//   +instant      fetches are answered in the cycle of the request
module bench;
  parameter SERIAL_MULTIPLIER = 0, TRAP_MISALIGNED = 0;
  localparam [31:0] RAM = 32'h8000_0000, UART = 32'h100, GPIO = 32'h120, CONTROLLER = 32'h140, PROBE = 32'h160;
  localparam RAM_SIZE = 48 * 1024, CLOCKS_PER_BIT = 4, CYCLE_LIMIT = 400_000;

  reg clock = 0, power_on = 1;
  always #1 clock = !clock;

  reg [8*256-1:0] image;
  reg [31:0] tohost, noise = 0;
  reg noisy, instant;
  integer seed, cycles = 0, retired = 0;
  initial begin
    noisy = $value$plusargs("noise=%d", seed);
    instant = $test$plusargs("instant");
    if (!$value$plusargs("tohost=%h", tohost)) tohost = PROBE + 4;
    #2 if ($value$plusargs("image=%s", image)) $readmemh(image, ram.words);
    #2 power_on = 0;
  end

  wire reset, rx, tx, irq, uart_irq, gpio_irq, halt, halted;
  wire fetch_stb, fetch_cyc, ram_fetch_ack, ram_fetch_err;
  wire [31:0] pc, fetch_adr, ram_fetch_rdata, rdata, adr, wdata;
  wire [1:0] master_cyc, master_stb, master_we, master_ack, master_err;
  wire [63:0] master_adr, master_wdata;
  wire [7:0] master_sel;
  wire [4:0] cyc, stb, ack, err;
  wire [159:0] slave_rdata;
  wire [3:0] sel;
  wire we;
  wire [11:0] pins_out, pins_drive;
  reg [11:0] pins_in = 0;
  reg [1:0] probe_irqs = 0;

  // A request reaches its slave only once its gate has opened.
  reg fetch_gate = 1, data_gate = 1, random_halt = 0;
  wire fetch_ack = instant ? fetch_stb && fetch_gate : ram_fetch_ack;
  wire [31:0] fetch_rdata = !fetch_ack ? 32'bx : instant ? ram.words[fetch_adr[15:2]] : ram_fetch_rdata;
  always @(posedge clock)
    if (noisy) begin
      noise <= $random(seed);
      fetch_gate <= fetch_gate && !fetch_ack && !ram_fetch_err || noise[0];
      data_gate <= data_gate && !master_ack[0] && !master_err[0] || noise[1];
      random_halt <= random_halt ? noise[3:2] != 0 : noise[9:4] == 0;
    end

  hwcc_cpu #(.RESET_ADDRESS(RAM), .SERIAL_MULTIPLIER(SERIAL_MULTIPLIER), .TRAP_MISALIGNED(TRAP_MISALIGNED)) cpu (
    clock, reset, irq, halt || random_halt, halted, pc,
    fetch_cyc, fetch_stb, fetch_adr, fetch_rdata, fetch_ack, ram_fetch_err,
    master_cyc[0], master_stb[0], master_we[0], master_adr[31:0], master_sel[3:0], master_wdata[31:0],
    master_ack[0] ? rdata : 32'bx, master_ack[0], master_err[0]
  );
  hwcc_wishbone_intercon #(
    .MASTERS(2), .SLAVES(5), .BASES({PROBE, CONTROLLER, GPIO, UART, RAM}), .MASKS({{4{~32'h1f}}, ~32'hffff})
  ) intercon (
    clock, reset, , master_cyc, master_stb & {1'b1, data_gate}, master_we, master_adr, master_sel, master_wdata,
    rdata, master_ack, master_err, cyc, stb, we, adr, sel, wdata, slave_rdata, ack, err
  );
  hwcc_ram #(.BASE(RAM), .SIZE(RAM_SIZE)) ram (
    clock, reset, cyc[0], stb[0], we, adr, sel, wdata, slave_rdata[0 +: 32], ack[0], err[0],
    fetch_cyc, fetch_stb && fetch_gate && !instant, fetch_adr, ram_fetch_rdata, ram_fetch_ack, ram_fetch_err
  );
  hwcc_serial_port #(.CLOCKS_PER_BIT(CLOCKS_PER_BIT)) serial_port (
    clock, power_on, reset, rx, tx, cyc[1], stb[1], we, adr, sel, wdata, slave_rdata[32 +: 32], ack[1], err[1],
    uart_irq, halt, halted, pc,
    master_cyc[1], master_stb[1], master_we[1], master_adr[63:32], master_sel[7:4], master_wdata[63:32],
    rdata, master_ack[1], master_err[1]
  );
  hwcc_gpio #(.PINS(12)) gpio (
    clock, reset, cyc[2], stb[2], we, adr, sel, wdata, slave_rdata[64 +: 32], ack[2], err[2],
    pins_out & pins_drive | pins_in & ~pins_drive, pins_out, pins_drive, gpio_irq
  );
  hwcc_interrupt_controller #(.SOURCES(4)) controller (
    clock, reset, cyc[3], stb[3], we, adr, sel, wdata, slave_rdata[96 +: 32], ack[3], err[3],
    {probe_irqs, gpio_irq, uart_irq}, irq
  );
  serial_host #(.CLOCKS_PER_BIT(CLOCKS_PER_BIT)) host (clock, tx, rx);

  wire [8:0] fetch_breach;
  wire [17:0] breaches;
  hwcc_wishbone_monitor fetch_monitor (
    clock, reset, fetch_cyc, fetch_stb, 1'b0, fetch_adr, 4'hf, 32'd0, fetch_rdata, fetch_ack, ram_fetch_err,
    fetch_breach
  );
  hwcc_wishbone_monitor monitors [1:0] (
    clock, reset, master_cyc, master_stb, master_we, master_adr, master_sel, master_wdata, rdata, master_ack,
    master_err, breaches
  );

  // The probe never answers at its last word.
  assign {slave_rdata[128 +: 32], ack[4], err[4]} = {32'd0, stb[4] && adr != PROBE + 28, 1'b0};

  always @(posedge clock) begin
    cycles <= cycles + 1;
    if (!reset && cpu.retire) retired <= retired + 1;
    if (noisy && noise[16:10] == 0) probe_irqs[0] <= 1;
    if (stb[4] && we)
      case (adr - PROBE)
        0: $display("word %h", wdata);
        8: probe_irqs <= wdata;
        12: pins_in <= wdata;
        default: ;
      endcase

    if (|stb && we && adr == tohost) begin
      $display("exit %0d %0d %0d", wdata, cycles, retired);
      $finish;
    end
    if (|{fetch_breach, breaches} || cycles == CYCLE_LIMIT) begin
      $display("fault at cycle %0d, pc %h: rules %0d %0d %0d", cycles, pc, fetch_breach, breaches[8:0], breaches[17:9]);
      $finish;
    end
  end
endmodule
