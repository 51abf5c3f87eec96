/** Runs Icarus or Verilator on `design.v` and `bench.v` in a folder. */
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { runTool, VERILATOR_IN_ANY_FOLDER } from '../../support/tools.js';

export type Simulator = 'icarus' | 'verilator';

interface SimulatorJob {
  readonly folder: string;
  readonly benchModule: string;
  readonly waves: boolean;
  /** How long it is expected to run, and so how much effort its compilation repays. */
  readonly cycles: number;
}

const SOURCES = ['bench.v', 'design.v'];

/** Gives what the simulation printed, one byte in each character. */
export function runSimulator(simulator: Simulator, job: SimulatorJob): Promise<string> {
  return simulator === 'icarus' ? runIcarus(job) : runVerilator(job);
}

async function runIcarus({ folder, benchModule }: SimulatorJob): Promise<string> {
  await runTool('iverilog', ['-g2005', '-s', benchModule, '-o', 'bench.vvp', ...SOURCES], folder);
  return runTool('vvp', ['-n', 'bench.vvp'], folder);
}

async function runVerilator({ folder, benchModule, waves, cycles }: SimulatorJob): Promise<string> {
  const optimisation = cycles > 4_000_000 ? '-O1' : '-O0';
  const flags = [
    ['--binary', '--top-module', benchModule, '--prefix', 'Vbench', '--Mdir', 'build'],
    ['--default-language', '1364-2005', '-Wno-fatal', '-Wno-lint', '-Wno-style'],
    ['--x-assign', 'fast', '--x-initial', 'fast', ...(waves ? ['--trace'] : [])],
    ['-j', String(availableParallelism()), '-MAKEFLAGS', `OPT_FAST=${optimisation} OPT_GLOBAL=${optimisation}`],
  ];
  await runTool('verilator', [...flags.flat(), ...VERILATOR_IN_ANY_FOLDER, ...SOURCES], folder);
  return runTool(path.join(folder, 'build', 'Vbench'), [], folder);
}

/** The simulator that should finish first, and when: Icarus starts at once, and Verilator must first compile C++. */
export function fasterSimulator(cycles: number, verilog: string): { simulator: Simulator; seconds: number } {
  const kilobytes = verilog.length / 1000;
  const icarus = cycles * (7 + 0.15 * kilobytes) * 1e-6;
  // Verilator's own passes take more than linear time, which shows from about a megabyte on.
  const verilator = 7 + 0.02 * kilobytes + (kilobytes / 300) ** 2;
  return { simulator: icarus > verilator ? 'verilator' : 'icarus', seconds: Math.min(icarus, verilator) };
}
