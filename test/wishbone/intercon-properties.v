// What the intercon promises, whatever its masters and slaves do. Slave i has the 256 addresses from 256 × i on.
module properties #(parameter M = 1, S = 1) (
  input wire clock, reset,
  input wire [M-1:0] cyc, stb, we,
  input wire [32*M-1:0] adr, wdata,
  input wire [4*M-1:0] sel,
  input wire [32*S-1:0] slave_rdata,
  input wire [S-1:0] slave_ack, slave_err
);
  localparam [32*8-1:0] BASES = {32'h700, 32'h600, 32'h500, 32'h400, 32'h300, 32'h200, 32'h100, 32'h0};
  wire [M-1:0] grant, ack, err;
  wire [S-1:0] slave_cyc, slave_stb;
  wire slave_we;
  wire [31:0] rdata, slave_adr, slave_wdata;
  wire [3:0] slave_sel;
  hwcc_wishbone_intercon #(M, S, BASES[32*S-1:0], {S{32'hffffff00}}) intercon (
    clock, reset, grant, cyc, stb, we, adr, sel, wdata, rdata, ack, err,
    slave_cyc, slave_stb, slave_we, slave_adr, slave_sel, slave_wdata, slave_rdata, slave_ack, slave_err
  );

  reg has_past = 0;
  reg [M-1:0] past_grant, past_cyc;
  always @(posedge clock) {has_past, past_grant, past_cyc} <= {!reset, grant, cyc};

  integer m, s, step;
  reg [M-1:0] next;
  always @* begin
    // One master at a time.
    assert (grant != 0 && (grant & grant - 1) == 0);

    // Only the master that asked is answered: by the slave that it addressed, which sees its request.
    assert (((ack | err) & ~(grant & cyc & stb)) == 0);
    for (m = 0; m < M; m = m + 1) if (grant[m]) begin
      assert ({slave_we, slave_adr, slave_sel, slave_wdata} == {we[m], adr[32*m +: 32], sel[4*m +: 4], wdata[32*m +: 32]});
      if (cyc[m] && stb[m] && slave_adr[31:8] >= S) assert (err[m] && !ack[m]);
      for (s = 0; s < S; s = s + 1) begin
        assert (slave_cyc[s] == (cyc[m] && slave_adr[31:8] == s));
        assert (slave_stb[s] == (slave_cyc[s] && stb[m]));
        if (slave_stb[s]) assert ({ack[m], err[m], rdata} == {slave_ack[s], slave_err[s], slave_rdata[32*s +: 32]});
      end
    end

    // The owner keeps the bus while it holds CYC. Then the nearest one after it in the ring that asks gets it.
    next = past_grant;
    for (m = 0; m < M; m = m + 1) if (past_grant[m] && !past_cyc[m])
      for (step = M - 1; step > 0; step = step - 1) if (past_cyc[(m + step) % M]) next = 1 << (m + step) % M;
    if (has_past) assert (grant == next);
  end
endmodule
