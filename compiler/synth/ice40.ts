/** Area and timing on an iCE40 HX8K: Yosys maps the design, and nextpnr places and routes it. */
import { readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { runTool } from '../support/tools.js';
import { InputError } from '../support/diagnostics.js';
import { enclosePorts } from './enclose-ports.js';
import type { Area, Arrival, Measurement } from './measurement.js';
import { linesOfCell, type MappedModule, namesOfRegister } from './netlist.js';
import { runYosys } from './yosys.js';

const DEVICE = { name: 'iCE40 HX8K', flags: ['--hx8k', '--package', 'ct256'], cells: 7680, blockRams: 32 };

interface PathSegment {
  readonly delay: number;
  readonly net?: string;
  readonly to: { readonly cell: string };
}

interface TimingReport {
  readonly critical_paths: readonly { readonly from: string; readonly to: string; readonly path: PathSegment[] }[];
}

export async function measureIce40(folder: string, verilog: string, top: string, period: number): Promise<Measurement> {
  // The last part of `synth_ice40` renames every cell after its neighbours, which would hide where it came from.
  const { module, count } = await runYosys(folder, verilog, top, 'synth_ice40 -run :check');
  const area = { lut: count(/^SB_LUT4$/), ff: count(/^SB_DFF/), dsp: count(/^SB_MAC16$/), bram: count(/^SB_RAM40/) };
  checkFit(area);

  await writeFile(path.join(folder, 'netlist.json'), JSON.stringify({ modules: { [top]: enclosePorts(module) } }));
  const goal = ['--freq', String(1000 / period), '--timing-allow-fail', '--seed', '1'];
  const files = ['--json', 'netlist.json', '--report', 'timing.json'];
  await runTool('nextpnr-ice40', ['--quiet', ...DEVICE.flags, ...goal, ...files], folder);

  const report = JSON.parse(await readFile(path.join(folder, 'timing.json'), 'utf8')) as TimingReport;
  // iCE40 has no latch cell: a latch would be a loop through a LUT, which nextpnr refuses.
  return { device: DEVICE.name, area, latches: 0, routed: true, longestPath: longestPath(report, module) };
}

function checkFit({ lut, ff, bram }: Area): void {
  if (Math.max(lut, ff) <= DEVICE.cells && bram <= DEVICE.blockRams) return;
  throw new InputError(
    `the design needs ${lut} LUTs, ${ff} flip-flops and ${bram} block RAMs, ` +
      `but the ${DEVICE.name} has ${DEVICE.cells} logic cells and ${DEVICE.blockRams} block RAMs`,
    undefined,
    'try -Os, smaller arrays, or --target xc7',
  );
}

function longestPath(report: TimingReport, module: MappedModule): Arrival[] {
  const segments = report.critical_paths.find(({ from, to }) => from !== '<async>' && to !== '<async>')?.path ?? [];
  let time = 0;
  return segments.map(({ delay, net, to }, position) => {
    time += delay;
    if (net !== undefined) return { time, names: [net], lines: [] };
    // nextpnr names a packed cell after one of its parts.
    const cell = to.cell.replace(/(_LC|_DFFLC|_RAM|\$CARRY)$/, '');
    const register = position === segments.length - 1 ? namesOfRegister(module, cell) : [];
    return { time, names: [...register, cell], lines: linesOfCell(module, cell) };
  });
}
