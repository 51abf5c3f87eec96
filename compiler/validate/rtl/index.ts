/** The last step of the proof: does the Verilog, as Yosys reads it, do what the bound machines do, cycle for cycle? */
import type { System } from '../../fsmd/fsmd.js';
import type { Legend } from '../../fsmd/legend.js';
import { verdictOf } from '../index.js';
import { type Effort, Prover } from '../prover/prover.js';
import { Terms } from '../terms/terms.js';
import { Unproved } from '../unproved.js';
import type { Verdict } from '../verdict.js';
import { withAddressPorts } from './addresses.js';
import { withoutBlocks } from './blocks.js';
import type { Cycle } from './cycle.js';
import { Design } from './design.js';
import { proveHostAccess } from './host.js';
import { Obligations } from './obligations.js';
import { provePowerUp, proveReset } from './power-up.js';
import { idleCycle, StateProver } from './states.js';
import { readVerilog } from './yosys.js';

const EFFORT: Effort = {
  thorough: true,
  conjectures: false,
  mostFailures: 0,
  solverBudget: 8_000_000,
  mostQueries: 100_000,
  mostTimeouts: 2,
};

/** The Verilog is proved once every function is. The top function's proof also covers what belongs to no function. */
export class VerilogValidator {
  /** The top function first. */
  readonly functions: readonly string[];
  private reading?: Promise<{ design: Design; idle: Cycle }>;

  constructor(
    private readonly system: System,
    private readonly verilog: string,
    private readonly legend: Legend,
  ) {
    this.functions = [...new Set([system.top, ...system.machines.map(({ name }) => name)])];
  }

  async validate(name: string): Promise<Verdict> {
    try {
      const { design, idle } = await (this.reading ??= this.read());
      return await verdictOf(() => {
        const prover = new Prover(design.circuit.terms, EFFORT);
        if (name === this.system.top) {
          provePowerUp(design);
          proveReset(design);
          // Every other cycle is compared with the idle one, so the proofs of all functions rest on this.
          new Obligations(design, prover, idle, 'while the design is idle').prove({});
          proveHostAccess(design, prover, idle);
        }
        new StateProver(design, prover, idle, design.controller(name)).proveStates();
      });
    } catch (error) {
      if (error instanceof Unproved) return { verdict: 'unknown', reason: error.message };
      throw error;
    }
  }

  private async read(): Promise<{ design: Design; idle: Cycle }> {
    const { system, verilog, legend } = this;
    const text = withAddressPorts(withoutBlocks(verilog, legend.library), system.externals, legend);
    const netlist = await readVerilog(text, legend.module);
    const design = new Design(new Terms(), netlist, system, legend);
    return { design, idle: idleCycle(design) };
  }
}
