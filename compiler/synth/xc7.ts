/**
 * Area and timing on Xilinx 7-series cells, from Yosys alone. The script and the counting are those of
 * scripts/measure-hardware: LUTs include the ones inside distributed RAM and shift registers, and delays leave
 * routing out.
 */
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import type { Arrival, Measurement } from './measurement.js';
import { linesOfCell, type MappedModule, namesOfRegister } from './netlist.js';
import { runYosys } from './yosys.js';

export async function measureXc7(folder: string, verilog: string, top: string): Promise<Measurement> {
  const { module, count } = await runYosys(folder, verilog, top, 'synth_xilinx -flatten -noiopad -noclkbuf', [
    'read_verilog -overwrite -lib -specify +/xilinx/cells_sim.v',
    'tee -o timing.txt sta',
  ]);
  return {
    device: 'xc7',
    area: {
      lut:
        count(/^(LUT[1-6]|INV|SRL16E|SRLC32E|RAM(32|64)X1S)$/) +
        2 * count(/^(RAM(32|64)X1D|RAM128X1S)$/) +
        4 * count(/^(RAM(32|64)M|RAM128X1D|RAM256X1S)$/),
      ff: count(/^FD[RSCP]E(_1)?$/),
      dsp: count(/^DSP48E1$/),
      bram: count(/^RAMB18E1$/) + 2 * count(/^RAMB36E1$/),
    },
    latches: count(/^LD[CP]+E$/),
    routed: false,
    longestPath: parseTiming(await readFile(path.join(folder, 'timing.txt'), 'utf8'), module),
  };
}

/** `sta` lists the path backwards: a cell with its time in picoseconds, then the net that feeds it, and so on. */
function parseTiming(log: string, module: MappedModule): Arrival[] {
  const [, latest, listing] = /^Latest arrival time.* is (\d+):\n((?:.+\n)*)/m.exec(log) ?? [];
  if (listing === undefined) return [];
  const arrivals: Arrival[] = [];
  let time = 0;
  let name = '';
  for (const line of listing.split('\n').reverse()) {
    const entry = /^ +(?:(\d+) +)?\\?(\S+)/.exec(line);
    if (!entry || line.includes('\\clock ')) continue;
    name = entry[2];
    if (entry[1] !== undefined) time = Number(entry[1]) / 1000;
    arrivals.push({ time, names: [name], lines: linesOfCell(module, name) });
  }
  return [...arrivals, { time: Number(latest) / 1000, names: namesOfRegister(module, name), lines: [] }];
}
