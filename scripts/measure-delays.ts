/**
 * Measures the delay of each kind of logic with Yosys, for each target, and rewrites compiler/schedule/delay-table.ts.
 * Usage: npx tsx scripts/measure-delays.ts
 *
 * Each probe is a module whose inputs and output are ports, so its longest path is the logic alone. The probes of a
 * target are synthesised in one run, unflattened, and `sta` reports each.
 */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lookup } from '../compiler/support/collections.js';
import type { Target } from '../compiler/support/goals.js';
import { packageFile } from '../compiler/support/package-files.js';
import { runTool, withScratchFolder } from '../compiler/support/tools.js';

interface Probe {
  /** Widths in bits, or for a multiplexer its numbers of arms. */
  readonly sizes: readonly number[];
  /** Drives `y` from `a`, `b` and `clock`. */
  readonly body: (size: number) => string;
}

const WIDTHS = [4, 8, 16, 32, 64];
const low = (port: string, width: number): string => `${port}[${width - 1}:0]`;
const binary = (symbol: string, resultWidth = (width: number): number => width): Probe => ({
  sizes: WIDTHS,
  body: (width) =>
    `wire [${resultWidth(width) - 1}:0] r = ${low('a', width)} ${symbol} ${low('b', width)}; assign y = r;`,
});

const PROBES: Readonly<Record<string, Probe>> = {
  lookupTable: { sizes: [4], body: () => 'assign y = ^a[3:0];' },
  register: { sizes: [1], body: () => 'reg r; always @(posedge clock) r <= a[0]; assign y = r;' },
  memory: {
    sizes: [16],
    body: () => `reg [15:0] m [0:1023]; reg [15:0] r; assign y = r;
      always @(posedge clock) if (b[16]) m[a[9:0]] <= b[15:0]; else r <= m[a[19:10]];`,
  },
  add: binary('+'),
  equal: binary('==', () => 1),
  less: binary('<', () => 1),
  shift: { sizes: WIDTHS, body: (width) => `wire [${width - 1}:0] r = ${low('a', width)} >> b[7:0]; assign y = r;` },
  multiply: binary('*'),
  multiplyLong: { ...binary('*', (width) => 2 * width), sizes: [4, 8, 16, 24, 32] },
  multiplexer: {
    sizes: [2, 4, 8, 16, 64],
    body: (arms) => `assign y = |(${low('a', arms)} & ${low('b', arms)});`,
  },
};

const FLOWS: Readonly<Record<Target, string>> = {
  xc7: 'synth_xilinx -noiopad -noclkbuf -top probes; read_verilog -overwrite -lib -specify +/xilinx/cells_sim.v',
  ice40: 'synth_ice40 -noflatten -top probes; read_verilog -overwrite -lib -specify -D ICE40_HX +/ice40/cells_sim.v',
};

function probesAsVerilog(): string {
  const modules = Object.entries(PROBES).flatMap(([kind, { sizes, body }]) =>
    sizes.map((size) => ({ name: `${kind}_${size}`, body: body(size) })),
  );
  const inputs = 'input clock, input [63:0] a, input [63:0] b';
  return [
    ...modules.map(({ name, body }) => `module ${name}(${inputs}, output [63:0] y); ${body} endmodule`),
    `module probes(${inputs}, output [${64 * modules.length - 1}:0] y);`,
    ...modules.map(({ name }, index) => `${name} probe${index}(clock, a, b, y[${64 * index} +: 64]);`),
    'endmodule',
  ].join('\n');
}

async function measure(flow: string, folder: string): Promise<Record<string, number[][]>> {
  const stdout = await runTool('yosys', ['-p', `read_verilog probes.v; ${flow}; sta *_*`], folder);
  const arrivals = stdout.matchAll(/^Latest arrival time in '(\w+)' is (\d+)/gm);
  const delays = new Map([...arrivals].map(([, name, picoseconds]) => [name, Math.round(+picoseconds / 10) / 100]));
  return Object.fromEntries(
    Object.entries(PROBES).map(([kind, { sizes }]) => [kind, sizes.map((n) => [n, lookup(delays, `${kind}_${n}`)])]),
  );
}

function tableAsSource(table: Record<Target, Record<string, number[][]>>): string {
  const targets = Object.entries(table).flatMap(([target, curves]) => [
    `  ${target}: {`,
    ...Object.entries(curves).map(([kind, points]) => `    ${kind}: ${JSON.stringify(points).replaceAll(',', ', ')},`),
    '  },',
  ]);
  return [
    '/** Pairs of a size and a delay in nanoseconds, without routing. Written by scripts/measure-delays.ts. */',
    '// prettier-ignore',
    'export const DELAY_TABLE = {',
    ...targets,
    '} as const;\n',
  ].join('\n');
}

await withScratchFolder(async (folder) => {
  writeFileSync(join(folder, 'probes.v'), probesAsVerilog());
  const table = { xc7: await measure(FLOWS.xc7, folder), ice40: await measure(FLOWS.ice40, folder) };
  writeFileSync(packageFile('compiler/schedule/delay-table.ts'), tableAsSource(table));
});
