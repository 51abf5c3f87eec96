/** Runs a system under templates/soc/bench.v.njk. One build of the simulator serves any number of memory images. */
import { copyFile, readFile, writeFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import type { Simulator } from '../sim/bench/simulators.js';
import { BudgetError, ToolError } from '../support/diagnostics.js';
import { runTool, VERILATOR_IN_ANY_FOLDER } from '../support/tools.js';
import type { SimulationOptions } from './options.js';

export interface Run {
  readonly hasExited: boolean;
  readonly exitCode: number;
  readonly cycles: number;
  readonly uart: Uint8Array;
  /** The UART's text, with what peripherals displayed in its place. */
  readonly stdout: Uint8Array;
  /** What the debug master said. */
  readonly replies: Uint8Array;
  readonly gpio: { readonly levels: number; readonly driven: number };
  readonly simulator: Simulator;
}

/** The top four bits of a word of the bench's script. */
export const COMMANDS = { send: 0, type: 1, break: 2, await: 3 };

export function command(kind: keyof typeof COMMANDS, operand = 0): number {
  return COMMANDS[kind] * 2 ** 28 + operand;
}

const DEFAULT_MAX_CYCLES = 100_000_000;
/** About what Icarus runs in half the time that Verilator takes to build. */
const CYCLES_FOR_ICARUS = 60_000;

/** For the Makefile too. `sources` are the design's. */
export function simulatorArguments(sources: readonly string[]): Record<Simulator, string[]> {
  const files = ['bench.v', ...sources];
  return {
    icarus: ['-g2005', '-s', 'tb', '-o', 'bench.vvp', ...files],
    verilator: [
      ...['--binary', '--top-module', 'tb', '--prefix', 'Vbench', '--default-language', '1364-2005'],
      ...['-Wno-fatal', '-Wno-lint', '-Wno-style', '--x-assign', 'fast', '--x-initial', 'fast'],
      ...['-MAKEFLAGS', 'OPT_FAST=-O1 OPT_GLOBAL=-O1', ...files],
    ],
  };
}

export class Bench {
  private readonly built = new Set<Simulator>();
  private readonly maxCycles: number;
  private choice: Simulator | 'auto';

  constructor(
    private readonly root: string,
    private readonly sources: readonly string[],
    private readonly options: SimulationOptions,
  ) {
    this.maxCycles = options.maxCycles ?? DEFAULT_MAX_CYCLES;
    this.choice = options.simulator ?? 'auto';
  }

  /** `folder` holds the image, `firmware.hex`. Only the waves of the bench's own folder are kept. */
  async run(script: readonly number[], folder = this.root): Promise<Run> {
    await writeFile(path.join(folder, 'script.hex'), script.map((word) => `${word.toString(16)}\n`).join(''));
    if (this.choice !== 'auto') return this.runIn(this.choice, this.maxCycles, folder);

    // Nothing says how long a program runs but to run it. So Icarus, which starts at once, has the first try.
    const first = await unlessMissing(this.runIn('icarus', Math.min(this.maxCycles, CYCLES_FOR_ICARUS), folder));
    if (first && (first.hasExited || first.cycles >= this.maxCycles)) return first;
    const second = await unlessMissing(this.runIn('verilator', this.maxCycles, folder));
    this.choice = second ? 'verilator' : 'icarus';
    return second ?? this.runIn('icarus', this.maxCycles, folder);
  }

  private async runIn(simulator: Simulator, maxCycles: number, folder: string): Promise<Run> {
    await this.build(simulator);
    const vcd = folder === this.root ? this.options.vcd : undefined;
    const settings = [`+max_cycles=${maxCycles}`, '+script=script.hex', '+record=record.txt', ...(vcd ? ['+vcd'] : [])];
    const stdout = await (simulator === 'icarus'
      ? runTool('vvp', ['-n', path.join(this.root, 'bench.vvp'), ...settings], folder)
      : runTool(path.join(this.root, 'verilated', 'Vbench'), settings, folder));
    if (vcd) await copyFile(path.join(folder, 'waves.vcd'), vcd);
    const printed = stdout.replace(/^(VCD info: .*\n|-Info: .*\n)+/, '');
    const record = await readFile(path.join(folder, 'record.txt'), 'latin1');
    return { ...readRecord(record), stdout: Buffer.from(printed, 'latin1'), simulator };
  }

  private async build(simulator: Simulator): Promise<void> {
    if (this.built.has(simulator)) return;
    const args = simulatorArguments(this.sources)[simulator];
    const own = ['--Mdir', 'verilated', '-j', String(availableParallelism()), ...(this.options.vcd ? ['--trace'] : [])];
    await (simulator === 'icarus'
      ? runTool('iverilog', args, this.root)
      : runTool('verilator', [...own, ...VERILATOR_IN_ANY_FOLDER, ...args], this.root));
    this.built.add(simulator);
  }
}

async function unlessMissing(run: Promise<Run>): Promise<Run | undefined> {
  try {
    return await run;
  } catch (error) {
    if (error instanceof ToolError && /^\S+ (was not found|failed; on Debian)/.test(error.message)) return undefined;
    throw error;
  }
}

function readRecord(record: string): Omit<Run, 'stdout' | 'simulator'> {
  const lines = record.split('\n').map((line) => line.split(' '));
  const bytesOf = (wanted: string): Uint8Array =>
    Uint8Array.from(lines.flatMap(([kind, byte]) => (kind === wanted ? Number(byte) : [])));
  const end = lines.find(([kind]) => kind === 'end');
  if (!end) throw new ToolError('the simulation stopped before the program did');
  const [exited, exitCode, cycles, levels, driven] = end.slice(1).map(Number);
  const [uart, replies] = [bytesOf('text'), bytesOf('reply')];
  return { hasExited: exited === 1, exitCode, cycles, uart, replies, gpio: { levels, driven } };
}

export function requireExit({ hasExited, cycles }: Run, subject: string): void {
  if (!hasExited)
    throw new BudgetError(
      `${subject} has not ended after ${cycles.toLocaleString('en-US')} cycles; --max-cycles allows more`,
    );
}
