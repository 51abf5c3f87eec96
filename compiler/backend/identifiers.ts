/** Names that Verilog accepts, as close to the C's as they can be. */

/** The keywords of Verilog and SystemVerilog, and the few more that Icarus and Verilator do not take as names. */
const RESERVED = new Set(
  `accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin bind bins
  binsof bit break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking cmos config const
  constraint context continue cover covergroup coverpoint cross deassign default defparam design disable dist do edge
  else end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface endmodule
  endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event eventually expect
  export extends extern final first_match for force foreach forever fork forkjoin function generate genvar global highz0
  highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir include initial inout input inside
  instance int integer interconnect interface intersect join join_any join_none large let liblist library local
  localparam logic longint macromodule matches medium modport module nand negedge nettype new nexttime nmos nor
  noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge primitive priority program
  property protected pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase
  randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1
  s_always s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal showcancelled signed small
  soft solve specify specparam static string strong strong0 strong1 struct super supply0 supply1 sync_accept_on
  sync_reject_on table tagged task this throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand
  trior trireg type typedef union unique unique0 unsigned until until_with untyped use uwire var vectored virtual void
  wait wait_order wand weak weak0 weak1 while wildcard wire with within wor xnor xor
  bool wone wreal mailbox process semaphore`.split(/\s+/),
);

/** Longer names are cut, but for those that the interface fixes. */
const LONGEST = 48;

/** Hands out identifiers that differ from each other, and from those of the scope around. */
export class Identifiers {
  private readonly taken = new Set<string>();
  private readonly setAside = new Set<string>();
  private readonly counters = new Map<string, number>();

  constructor(private readonly outer?: Identifiers) {}

  /** For the name of the top module or one of its ports: it gains underscores until it is free. */
  exact(wish: string): string {
    let name = spellable(wish);
    while (!this.isFree(name)) name += '_';
    this.taken.add(name);
    return name;
  }

  /** Keeps a name for a later call of `exact`. */
  keep(wish: string): void {
    this.setAside.add(spellable(wish));
  }

  /** For any other name: it gains a number. */
  fresh(wish: string): string {
    const words = wish.replace(/[^A-Za-z0-9]+/g, '_').slice(-LONGEST);
    const stem = words.replace(/^_|_$/g, '').replace(/^(?=\d|$)/, 'v');
    let name = stem;
    let counter = this.counters.get(stem) ?? 0;
    while (!this.isFree(name) || this.setAside.has(name)) name = `${stem}_${++counter}`;
    this.counters.set(stem, counter);
    this.taken.add(name);
    return name;
  }

  private isFree(name: string): boolean {
    return !RESERVED.has(name) && !this.taken.has(name) && (this.outer?.isFree(name) ?? true);
  }
}

/** To Icarus, whatever starts with `PATHPULSE$` is a keyword. */
function spellable(name: string): string {
  return name.replace(/[^\w$]|(?<=^|^PATHPULSE)\$/g, '_') || '_';
}
