/** Gathers all that the page shows. It draws nothing: that is left to the browser, and only for what is looked at. */
import type { Compilation } from '../driver/compile.js';
import type { CompileOptions } from '../driver/options.js';
import type { Report } from '../driver/report.js';
import { BUS_BYTES } from '../ir/cluster.js';
import type { Simulation } from '../sim/simulate.js';
import type { Target } from '../support/goals.js';
import type { Synthesis } from '../synth/index.js';
import { areaOfMemory, NO_AREA, sumOf } from './area.js';
import type { Area, Machine, Memory, PageData, Simulated } from './data.js';
import { machinesOf } from './machines.js';
import { memoriesOf } from './memories.js';
import { Places } from './places.js';
import { stepsOf } from './steps.js';

/** What was learnt of the design after it was compiled. */
export interface Findings {
  readonly simulation?: Simulation;
  readonly synthesis?: Synthesis;
}

/** The registers and the bus logic around one core. */
const WRAPPER: Area = { ...NO_AREA, lut: 160, ff: 110 };

export async function gatherPage(
  compilation: Compilation,
  options: CompileOptions,
  findings: Findings,
): Promise<PageData> {
  const { report, cores, changes, verilog, goals, filesRead } = compilation;
  const { simulation, synthesis } = findings;
  const { optimization, clockPeriod, target } = goals;
  const { proved, provedTo, assumptions, wishbone: bus } = report;
  const places = new Places();
  let machines: Machine[] = [];
  let memories: Memory[] = [];
  for (const [position, core] of cores.entries()) {
    const positions = new Map(
      core.schedules.toReversed().map(({ machine }, at) => [machine.name, machines.length + at]),
    );
    const setting = {
      target,
      isBehindBus: bus !== undefined,
      places,
      positions,
      cycles: simulation?.stateCycles?.[position],
    };
    machines = machines.concat(machinesOf(core, setting));
    memories = memories.concat(memoriesOf(core, setting));
  }
  return {
    top: report.top,
    flags: `-O${optimization} --clock-period ${clockPeriod} --target ${target}${bus ? ' --interface wishbone' : ''}`,
    target,
    clockPeriod,
    proof: { validated: options.validate !== false, proved, provedTo, assumptions, trusted: trustedIn(report) },
    latency: machines[0].latency,
    area: sumOf([...[...machines, ...memories].map(({ area }) => area), ...areasOfBus(report, target)]),
    simulation: simulation && summarise(simulation, places),
    synthesis: synthesis && {
      area: synthesis.area,
      pathNs: synthesis.pathNs,
      routed: synthesis.routed,
      clockMet: synthesis.clockMet,
    },
    verilog,
    machines,
    memories,
    bus,
    ...(await stepsOf(changes, places)),
    // Last, when every place has been cited.
    files: places.files(filesRead, options.sources),
  };
}

function trustedIn({ provedTo, wishbone }: Report): string[] {
  return [
    'the C front end, up to the first SSA form',
    'the reading of SSA and netlists as state machines',
    ...(provedTo === 'verilog' ? ["Yosys's reading of the Verilog"] : ['the printing of the netlist as Verilog']),
    'the library modules, such as dividers',
    ...(wishbone ? ['the bus logic around the cores'] : []),
    'the validator and Z3',
  ];
}

function areasOfBus({ wishbone }: Report, target: Target): Area[] {
  return (wishbone?.accelerators ?? []).flatMap(({ objects }) => {
    const words = objects.reduce((sum, { size }) => sum + Math.ceil(size / BUS_BYTES), 0);
    const shape = { words, width: 8 * BUS_BYTES, ports: 1, writers: 1, inBlockRam: words > 16 };
    return words > 0 ? [WRAPPER, areaOfMemory(shape, target)] : WRAPPER;
  });
}

function summarise({ result: { calls, mismatch, profile } }: Simulation, places: Places): Simulated {
  const counts = calls.map(({ cycles }) => cycles).sort((a, b) => a - b);
  return {
    calls: calls.length,
    cycles: {
      least: counts.at(0) ?? 0,
      most: counts.at(-1) ?? 0,
      total: counts.reduce((sum, count) => sum + count, 0),
    },
    mismatch: mismatch?.message,
    lines: profile?.lines.map(({ cycles, active, ...location }) => ({ place: places.of(location), cycles, active })),
  };
}
