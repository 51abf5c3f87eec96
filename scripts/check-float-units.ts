/**
 * Checks the Verilog of each floating-point unit against the host's arithmetic, bit for bit, under Verilator.
 * Usage: npx tsx scripts/check-float-units.ts [--cases N] [--seed N] [--clock-period NS] [--only PATTERN]
 */
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { DEFAULT_GOALS } from '../compiler/support/goals.js';
import { packageFile } from '../compiler/support/package-files.js';
import { runTool, withScratchFolder } from '../compiler/support/tools.js';
import { FLOAT_SOURCES, type FloatUnit, floatUnits, wrapperOf } from './float/units.js';

const { values: flags } = parseArgs({
  options: {
    cases: { type: 'string', default: '10000000' },
    seed: { type: 'string', default: '1' },
    'clock-period': { type: 'string', default: String(DEFAULT_GOALS.clockPeriod) },
    only: { type: 'string', default: '' },
  },
});

/** Each unit has a clock of its own, so that one build serves all and only the unit under test takes time. */
function benchOf(units: readonly FloatUnit[]): string {
  const instances = units.map(
    ({ name }, unit) => `${name} unit${unit} (clocks[${unit}], go, operation, a, b, dones[${unit}], results[${unit}]);`,
  );
  return `module units (input [31:0] clocks, input [4:0] unit, input go, input [1:0] operation, input [63:0] a, b,
    output done, output [63:0] result);
  wire dones [0:31];
  wire [63:0] results [0:31];
  ${instances.join('\n  ')}
  assign {done, result} = {dones[unit], results[unit]};
endmodule
${units.map(wrapperOf).join('')}`;
}

const goals = { ...DEFAULT_GOALS, clockPeriod: Number(flags['clock-period']) };
const units = floatUnits(goals).filter(({ name }) => new RegExp(flags.only).test(name));
if (units.length === 0) throw new Error(`no unit's name matches ${flags.only}`);

await withScratchFolder(async (folder) => {
  writeFileSync(path.join(folder, 'units.v'), benchOf(units));
  const sources = ['units.v', ...FLOAT_SOURCES, packageFile('scripts/float/campaign.cpp')];
  const speed = ['-O3', '--output-split', '0', '-MAKEFLAGS', 'OPT_FAST=-O1 OPT_GLOBAL=-O1'];
  await runTool('verilator', ['--cc', '--exe', '--build', '--top-module', 'units', ...speed, ...sources], folder);
  console.log(`${'unit'.padEnd(26)}     cases   wrong      cycles`);
  for (const [unit, { name, operators, operandWidths, resultWidth, latency }] of units.entries()) {
    const numbers = [
      flags.cases,
      flags.seed,
      operandWidths[0],
      resultWidth,
      unit,
      latency === 'blocking' ? -1 : latency,
    ];
    const output = await runTool(path.join(folder, 'obj_dir/Vunits'), [...numbers.map(String), ...operators], folder);
    const [counts, ...faults] = output.trimEnd().split('\n');
    const [cases, wrong, cycles] = counts.split(' ');
    console.log(
      [name.padEnd(26) + cases.padStart(10) + wrong.padStart(8) + cycles.padStart(12), ...faults].join('\n  '),
    );
    if (wrong !== '0') process.exitCode = 1;
  }
});
